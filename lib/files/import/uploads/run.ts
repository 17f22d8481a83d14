// Plans and applies in the background, so that closing the tab loses nothing.

import { type SQL, sql } from "drizzle-orm";
import { db, type Transaction } from "@/db/connection";
import { firstRow, json } from "@/db/sql";
import type { Access } from "@/lib/access/access";
import { mayImport } from "@/lib/access/policy";
import { inviteAddedBy } from "@/lib/auth/invitations";
import { logError } from "@/lib/base/log";
import { tidy } from "@/lib/base/normalize";
import { type ImportFile, importFile } from "@/lib/files/import/import";
import type { ImportOptions } from "@/lib/files/import/options";
import { withoutSecrets } from "@/lib/files/import/secrets";
import { refuse } from "@/lib/model/problems";
import type { Progress } from "@/lib/write/submit";
import { storePlan } from "./outcome";
import { fileOf, IS_CUT_OFF, insertJob, readJob, recallMatch, rememberMatch, storable, updateRun } from "./store";
import type { Job } from "./upload";

/** Stores a file, less any passwords in it. Nothing is planned until `planJob`. */
export async function uploadFile(access: Access, { name, bytes }: ImportFile): Promise<string> {
  if (access.actor.readOnly || access.actor.folderId) refuse("forbidden.token", {});
  if (!mayImport(access)) refuse("forbidden.import", {});
  const fileName =
    tidy(name)
      .replace(/\p{Cc}/gu, "")
      .slice(0, 200)
      .toWellFormed() || "Pasted text";
  return insertJob(access, { name: fileName, bytes: await withoutSecrets(bytes, fileName) }, {});
}

/** Starts planning with these options, and supersedes any planning that is still under way. */
export async function planJob(access: Access, id: string, options: ImportOptions): Promise<void> {
  const before = await readJob(access, id);
  if (options.columns && before.result?.about.hasHeader)
    await rememberMatch(access, before.result.about.columns, options.columns);
  const job = await begin(
    before,
    sql`status = 'planning', options = ${storable(options)}`,
    sql`status not in ('applying', 'applied') or ${IS_CUT_OFF}`,
  );

  inBackground(job, async (onProgress) => {
    const file = await fileOf(job);
    let used = options;
    let imported = await importFile(access.actor, file, used, { dryRun: true, onProgress });
    const { columns, hasHeader } = imported.reading.about;
    const remembered = !options.columns && hasHeader ? await recallMatch(access, columns) : undefined;
    if (remembered) {
      used = { ...options, columns: remembered };
      imported = await importFile(access.actor, file, used, { dryRun: true, onProgress });
    }
    await storePlan(job, imported, used, false);
  });
}

export type Applying = { fingerprint: string; skipInvalid: boolean; invite: boolean };

/** Starts applying the plan that has this fingerprint. If the directory has moved, the job gets a new plan instead. */
export async function applyJob(
  access: Access,
  id: string,
  { fingerprint: expect, skipInvalid, invite }: Applying,
): Promise<void> {
  const job = await begin(await readJob(access, id), sql`status = 'applying'`, sql`status = 'planned'`);
  inBackground(job, async (onProgress) => {
    // In the change's own transaction, so that the job can never say "not applied" of a change that was.
    const alongside = async (tx: Transaction, { changeId }: { changeId: number | null }): Promise<void> => {
      if (!(await updateRun(tx, job, sql`status = 'applied', change_id = ${changeId}`))) refuse("import.busy", {});
    };
    const imported = await importFile(access.actor, await fileOf(job), job.options, {
      expect,
      skipInvalid,
      onProgress,
      alongside,
    });
    if (imported.status !== "applied") return storePlan(job, imported, job.options, imported.status === "stale");
    await db().execute(sql`delete from import_page where job_id = ${job.id} and list <> 'problems'`);
    if (invite && imported.changeId) await inviteAddedBy(access, imported.changeId);
  });
}

async function begin(job: Job, settings: SQL, allowed: SQL): Promise<Job> {
  const begun = await firstRow<Pick<Job, "run" | "options">>(
    db(),
    sql`update import_job set ${settings}, run = run + 1, progress = null, alive_at = now() where id = ${job.id} and (${allowed}) returning run, options`,
  );
  return begun ? { ...job, ...begun } : refuse("import.busy", {});
}

function inBackground(job: Job, work: (onProgress: (progress: Progress) => void) => Promise<void>): void {
  let progress: Progress | null = null;
  // Skipped while the run's own last transaction holds the row, which must not tie up a connection for each beat.
  const beat = (): Promise<unknown> =>
    db().execute(sql`update import_job set progress = ${json(progress)}, alive_at = clock_timestamp()
                     where id = (select id from import_job where id = ${job.id} and run = ${job.run} for no key update skip locked)`);
  const heart = setInterval(() => beat().catch(() => {}), 400);
  work((latest) => {
    progress = latest;
  })
    .catch(async (error: unknown) => {
      logError(error);
      await updateRun(db(), job, sql`status = case when status = 'applied' then status else 'failed' end`);
    })
    // If the database is what failed, the job shows as cut off once its beats stop.
    .catch(() => {})
    .finally(() => clearInterval(heart));
}
