// Plans and applies in the background, so that closing the tab loses nothing.

import { type SQL, sql } from "drizzle-orm";
import { z } from "zod";
import { db, inTransaction, type Transaction } from "@/db/connection";
import { firstRow, json } from "@/db/sql";
import type { Access } from "@/lib/access/access";
import { mayImport } from "@/lib/access/policy";
import { queueInvitations } from "@/lib/auth/invitations";
import { logError } from "@/lib/base/log";
import { tidy } from "@/lib/base/normalize";
import { type Imported, type ImportFile, type ImportRun, importFile } from "@/lib/files/import/import";
import type { ImportOptions } from "@/lib/files/import/options";
import { withoutSecrets } from "@/lib/files/import/secrets";
import { inTurn } from "@/lib/files/turns";
import { mailIsOn } from "@/lib/jobs/mail";
import { refuse } from "@/lib/model/problems";
import type { Progress, Written } from "@/lib/write/submit";
import { storePlan } from "./outcome";
import { fileOf, IS_CUT_OFF, insertUpload, readUpload, recallMatch, rememberMatch, storable, updateRun } from "./store";
import type { Upload } from "./upload";

/** Stores a file, less any passwords in it. Nothing is planned until `planUpload`. */
export async function uploadFile(access: Access, { name, bytes }: ImportFile): Promise<string> {
  if (access.actor.readOnly || access.actor.folderId) refuse("forbidden.token", {});
  if (!mayImport(access)) refuse("forbidden.import", {});
  const fileName =
    tidy(name)
      .replace(/\p{Cc}/gu, "")
      .slice(0, 200)
      .toWellFormed() || "Pasted text";
  const file = { name: fileName, bytes: await withoutSecrets(bytes, fileName) };
  return inTransaction((tx) => insertUpload(tx, access.actor, file, {}));
}

/** How an upload is imported: as its uploader, or as the source that read it. */
export type Importer = {
  sourceId?: number;
  run(file: ImportFile, options: ImportOptions, run: ImportRun): Promise<Imported>;
};

const asUploader = ({ actor }: Access): Importer => ({ run: (...given) => importFile(actor, ...given) });

/** Starts planning with these options, and supersedes any planning that is still under way. */
export async function planUpload(
  access: Access,
  id: string,
  options: ImportOptions,
  importer = asUploader(access),
): Promise<void> {
  const before = await readUpload(access, id, importer.sourceId);
  if (options.columns && before.result?.about.hasHeader)
    await rememberMatch(access, before.result.about.columns, options.columns);
  const upload = await begin(
    before,
    sql`status = 'planning', options = ${storable(options)}`,
    sql`status not in ('applying', 'applied') or ${IS_CUT_OFF}`,
  );

  inBackground(upload, async (onProgress) => {
    const file = await fileOf(upload);
    let used = options;
    let imported = await importer.run(file, used, { dryRun: true, onProgress });
    const { columns, hasHeader } = imported.parsed.about;
    const remembered =
      !options.columns && !options.meanings && hasHeader ? await recallMatch(access, columns) : undefined;
    if (remembered) {
      used = { ...options, columns: remembered };
      imported = await importer.run(file, used, { dryRun: true, onProgress });
    }
    await storePlan(upload, imported, used, false);
  });
}

export const Applying = z.object({ fingerprint: z.string(), skipInvalid: z.boolean(), invite: z.boolean() });
export type Applying = z.infer<typeof Applying>;

/** Starts applying the plan that has this fingerprint. If the directory has moved, the upload gets a new plan instead. */
export async function applyUpload(
  access: Access,
  id: string,
  { fingerprint: expect, skipInvalid, invite }: Applying,
  importer = asUploader(access),
): Promise<void> {
  const upload = await begin(
    await readUpload(access, id, importer.sourceId),
    sql`status = 'applying'`,
    sql`status = 'planned'`,
  );
  inBackground(upload, async (onProgress) => {
    // In the change's own transaction, so that the upload can never say "not applied" of a change that was.
    const beforeCommit = async (tx: Transaction, { rowId }: Written): Promise<void> => {
      if (!(await updateRun(tx, upload, sql`status = 'applied', change_id = ${rowId}`))) refuse("import.busy", {});
      if (invite && rowId && mailIsOn()) await queueInvitations(tx, access, rowId);
    };
    const imported = await importer.run(await fileOf(upload), upload.options, {
      expect,
      skipInvalid,
      onProgress,
      beforeCommit,
    });
    if (imported.status !== "applied") return storePlan(upload, imported, upload.options, imported.status === "stale");
    await db().execute(sql`delete from import_page where job_id = ${upload.id} and list <> 'problems'`);
  });
}

async function begin(upload: Upload, settings: SQL, allowed: SQL): Promise<Upload> {
  const begun = await firstRow<Pick<Upload, "run" | "options">>(
    db(),
    sql`update import_job set ${settings}, run = run + 1, progress = null, alive_at = now() where id = ${upload.id} and (${allowed}) returning run, options`,
  );
  return begun ? { ...upload, ...begun } : refuse("import.busy", {});
}

function inBackground(upload: Upload, work: (onProgress: (progress: Progress) => void) => Promise<void>): void {
  let progress: Progress | null = null;
  // Skipped while the run's own last transaction holds the row, which must not tie up a connection for each beat.
  const beat = (): Promise<unknown> =>
    db().execute(sql`update import_job set progress = ${json(progress)}, alive_at = clock_timestamp()
                     where id = (select id from import_job where id = ${upload.id} and run = ${upload.run} for no key update skip locked)`);
  const heart = setInterval(() => beat().catch(() => {}), 400);
  const onProgress = (latest: Progress): void => {
    progress = latest;
  };
  // No request is kept waiting meanwhile, so this can wait long for its turn.
  inTurn(() => work(onProgress), 30 * 60_000)
    .catch(async (error: unknown) => {
      logError(error);
      await updateRun(db(), upload, sql`status = case when status = 'applied' then status else 'failed' end`);
    })
    // If the database is what failed, the upload shows as cut off once its beats stop.
    .catch(() => {})
    .finally(() => clearInterval(heart));
}
