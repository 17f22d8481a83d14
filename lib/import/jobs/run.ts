// Plans and applies in the background, so that closing the tab loses nothing.
import { type SQL, sql } from "drizzle-orm";
import { db, type Transaction, writeDb } from "@/db/connection";
import { firstRow, json } from "@/db/sql";
import type { Access } from "@/lib/access/access";
import { mayImport } from "@/lib/access/policy";
import { inviteAddedBy } from "@/lib/auth/invitations";
import { fingerprint } from "@/lib/changes/effects";
import { refuse } from "@/lib/changes/problems";
import type { Progress } from "@/lib/changes/submit";
import { impactOf } from "@/lib/effective/impact";
import { type Imported, type ImportFile, importFile, located } from "@/lib/import/import";
import { nearMisses } from "@/lib/import/near-misses";
import type { ImportOptions } from "@/lib/import/options";
import { withoutSecrets } from "@/lib/import/secrets";
import { cleaned } from "@/lib/import/table/read";
import { logError } from "@/lib/site/log";
import { tidy } from "@/lib/text/normalize";
import type { Job, JobResult, ListedProblem } from "./job";
import { storePages } from "./pages";
import { fileOf, IS_CUT_OFF, insertJob, readJob, recallMatch, rememberMatch, storable, updateRun } from "./store";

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

async function storePlan(job: Job, imported: Imported, options: ImportOptions, wasStale: boolean): Promise<void> {
  const { plan, reading, summary } = imported;
  const slips = plan ? (await nearMisses(plan, reading.items)).map((problem) => located(problem, reading)) : [];
  const errors = imported.problems.filter(({ severity }) => severity === "error");
  const problems = await withValues(
    [...errors, ...slips, ...imported.problems.filter(({ severity }) => severity === "warning")],
    imported,
    options,
  );
  const unconfirmed = errors.filter(({ code }) => code === "replace.needsForce");
  const result: Omit<JobResult, "sizes"> = {
    about: reading.about,
    mode: reading.mode,
    summary,
    stop: plan ? undefined : errors[0],
    fingerprint: plan && (await fingerprint(plan.effects)),
    impact: plan && (await impactOf(plan)),
    badRows: new Set(errors.flatMap(({ row }) => row ?? [])).size,
    otherErrors: errors.filter(({ row }) => row === undefined).length - unconfirmed.length,
    needsAttention:
      errors.length > 0 ||
      problems.some(
        ({ code }) =>
          code === "name.nearMiss" || code.startsWith("replace.") || (code === "file.notice" && !!options.group),
      ),
    toConfirm: unconfirmed.slice(0, 20).map(({ message }) => message.replace(/ Confirm it.*/, "")),
    wasStale,
  };
  await writeDb().transaction(async (tx) => {
    if (!(await updateRun(tx, job, sql`options = ${storable(options)}`))) return;
    const sizes = await storePages(tx, job.id, plan, problems);
    await updateRun(tx, job, sql`status = 'planned', result = ${storable({ ...result, sizes })}`);
  });
}

/** Adds the text of each problem's cell, for it to be mended in place. */
async function withValues(
  problems: ListedProblem[],
  { reading: { table } }: Imported,
  options: ImportOptions,
): Promise<ListedProblem[]> {
  const wanted = new Set(problems.flatMap(({ row, cell }) => (row !== undefined && cell !== undefined ? [row] : [])));
  if (!table || wanted.size === 0) return problems;
  // Where one entry of a JSON file unfolds into several rows, its number does not say which cell is meant.
  const values = new Map<number, string[] | null>();
  for await (const batch of table.grid())
    for (const row of batch)
      if (wanted.has(row.number))
        values.set(row.number, values.has(row.number) ? null : cleaned(row, options, table.shape));
  return problems.map((problem) => {
    const cells = problem.cell === undefined ? undefined : values.get(problem.row ?? 0);
    return cells ? { ...problem, value: cells[problem.cell ?? 0] ?? "" } : problem;
  });
}
