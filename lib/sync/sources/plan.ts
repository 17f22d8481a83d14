// A read that waits for a sysadmin: a new source's first, or one that was held. It is an upload, and has the import form.

import { sql } from "drizzle-orm";
import { db, inTransaction, type Transaction } from "@/db/connection";
import { firstRow } from "@/db/sql";
import type { Access } from "@/lib/access/access";
import { requireWritable } from "@/lib/access/policy";
import type { ImportOptions } from "@/lib/files/import/options";
import { withoutSecrets } from "@/lib/files/import/secrets";
import { type Applying, applyUpload, type Importer, planUpload } from "@/lib/files/import/uploads/run";
import { insertUpload, readUpload } from "@/lib/files/import/uploads/store";
import type { Upload } from "@/lib/files/import/uploads/upload";
import { inTurn } from "@/lib/files/turns";
import { isQuestion } from "@/lib/model/file-problems";
import { resultOf } from "@/lib/model/result";
import { openConnection } from "@/lib/sync/connection";
import { knownColumns, lastingAnswers } from "./answers";
import { draftSource, type NewSource, saveSource } from "./edit";
import { importAsSource, optionsFor } from "./import";
import type { SourceFile } from "./kind";
import { recordRun } from "./record";
import { discardPlan, kindOf, requireSource, runnableSource, type Source } from "./store";

const READ_MS = 30 * 60_000;

export const readSource = (source: Pick<Source, "kind" | "settings" | "secret">): Promise<SourceFile> =>
  kindOf(source).read(openConnection(source, READ_MS));

/** In the place of any that was waiting. Gives the upload's id. */
export async function keepForReview(
  { id }: Source,
  { name, bytes }: SourceFile,
  options: ImportOptions,
  alongside?: (tx: Transaction) => Promise<void>,
): Promise<string> {
  const clean = await resultOf(() => withoutSecrets(bytes, name));
  const file = { name, bytes: clean.ok ? clean.value : Buffer.alloc(0) };
  return inTransaction(
    async (tx) => {
      await alongside?.(tx);
      await discardPlan(tx, id);
      return insertUpload(tx, { sourceId: id }, file, options);
    },
    { long: true },
  );
}

/** To apply a plan is to approve it, and what was answered on the way is remembered. */
const importerOf = (source: Source): Importer => ({
  sourceId: source.id,
  run: (file, options, { beforeCommit, ...run }) =>
    importAsSource(source, file, options, {
      ...run,
      isApproved: true,
      async beforeCommit(tx, written, about) {
        await beforeCommit?.(tx, written);
        const hasBadRows = written.problems.some(({ severity, code }) => severity === "error" && !isQuestion(code));
        await recordRun(tx, source, "ok", written, {
          answers: lastingAnswers(options, about),
          columns: knownColumns(source.columns, about),
          // Or a new source would be held from its second run on.
          skipInvalid: source.skipInvalid || (source.state === "new" && hasBadRows),
        });
      },
    }),
});

async function startPlanning(access: Access, source: Source, file: SourceFile): Promise<void> {
  const options = optionsFor(source, source.answers);
  const id = await inTurn(() => keepForReview(source, file, options));
  await planUpload(access, id, options, importerOf(source));
}

/** Reads it first, so that one that cannot be reached is not saved. Gives its id, while its first plan is being made. */
export async function connectSource(access: Access, fields: NewSource, fromUploadId?: string): Promise<number> {
  const upload = fromUploadId ? await readUpload(access, fromUploadId) : undefined;
  const answers = upload?.result ? { ...lastingAnswers(upload.options, upload.result.about), force: undefined } : {};
  const draft = await draftSource(access, { ...fields, answers });
  const file = await readSource(draft);
  const id = await saveSource(access, draft);
  await startPlanning(access, await requireSource(access, id), file);
  return id;
}

/** Reads it afresh, for a plan that is applied only if someone says so. */
export async function previewSource(access: Access, id: number): Promise<void> {
  const source = await requireSource(access, id);
  requireWritable(access);
  await startPlanning(access, source, await readSource(source));
}

export async function waitingPlan(access: Access, id: number): Promise<Upload | undefined> {
  await requireSource(access, id);
  const found = await firstRow<{ id: string }>(db(), sql`select id from import_job where source_id = ${id}`);
  return found && readUpload(access, found.id, id);
}

export async function answerPlan(access: Access, id: number, uploadId: string, options: ImportOptions): Promise<void> {
  const source = await requireSource(access, id);
  requireWritable(access);
  await planUpload(access, uploadId, optionsFor(source, options), importerOf(source));
}

export async function approvePlan(access: Access, id: number, uploadId: string, applying: Applying): Promise<void> {
  await applyUpload(access, uploadId, applying, importerOf(await runnableSource(access, id)));
}
