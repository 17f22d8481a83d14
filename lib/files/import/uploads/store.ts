import { createHash } from "node:crypto";
import { type SQL, sql } from "drizzle-orm";
import { z } from "zod";
import { db, type Reader, type Transaction } from "@/db/connection";
import { importChunk } from "@/db/schema/imports";
import { firstRow, json, onlyRow, rows } from "@/db/sql";
import type { Access } from "@/lib/access/access";
import type { Page } from "@/lib/base/page";
import { pageOf } from "@/lib/base/page-sql";
import type { ImportFile } from "@/lib/files/import/import";
import type { ImportOptions } from "@/lib/files/import/options";
import type { Column } from "@/lib/files/import/parsed";
import { type Field, headerKey } from "@/lib/files/import/table/fields";
import { claim } from "@/lib/files/turns";
import { refuse } from "@/lib/model/problems";
import { numberOf, undoneBy } from "@/lib/read/changes/recorded";
import type { Upload } from "./upload";

const CHUNK = 2 * 1024 * 1024;

/** A run renews `alive_at` far more often than this, even while it parses a large file. */
export const IS_CUT_OFF = sql`(status in ('planning', 'applying') and alive_at < now() - interval '30 seconds')`;

const UPLOAD = sql`j.id, j.source_id, j.file_name, j.created_at, j.options, j.run, j.progress, j.result, ${numberOf(sql`j.change_id`)} as change_id,
  case when ${IS_CUT_OFF} then 'interrupted' else j.status end as status,
  ${undoneBy(sql`j.change_id`)} as undone_by`;

/** An import is its uploader's alone: its plan shows what they may see, which is not what anyone else may. */
const isOwn = ({ actor }: Access): SQL => sql`j.person_id = ${actor.folderId ? 0 : (actor.personId ?? 0)}`;

/** JSON that PostgreSQL will take. A file's cells may hold a NUL, which jsonb cannot. */
export const storable = (value: unknown): SQL =>
  json(
    JSON.parse(
      JSON.stringify(value, (_, field: unknown) =>
        typeof field === "string" ? field.replaceAll("\0", "\ufffd").toWellFormed() : field,
      ),
    ),
  );

type Owner = { personId?: number | null; sourceId?: number };

export async function insertUpload(
  tx: Transaction,
  { personId = null, sourceId }: Owner,
  { name, bytes }: ImportFile,
  options: ImportOptions,
): Promise<string> {
  const { id } = await onlyRow<{ id: string }>(
    tx,
    sql`insert into import_job (person_id, source_id, file_name, options, status)
        values (${personId}, ${sourceId ?? null}, ${name}, ${storable(options)}, 'interrupted') returning id`,
  );
  // An empty file has one chunk too, by which it is told from one that is no longer kept.
  for (let start = 0; start === 0 || start < bytes.length; start += CHUNK)
    await tx
      .insert(importChunk)
      .values({ uploadId: id, position: start, content: bytes.subarray(start, start + CHUNK) });
  return id;
}

/** With `sourceId`, it is that source's upload that is meant, and not the reader's own. */
export async function readUpload(access: Access, id: string, sourceId?: number): Promise<Upload> {
  const whose = sourceId && access.sysadmin ? sql`j.source_id = ${sourceId}` : isOwn(access);
  const upload =
    z.guid().safeParse(id).success &&
    (await firstRow<Upload>(db(), sql`select ${UPLOAD} from import_job j where j.id = ${id} and ${whose}`));
  return upload || refuse("import.notFound", {});
}

export function listUploads(access: Access, page: number): Promise<Page<Upload>> {
  const from = sql`from import_job j where ${isOwn(access)}`;
  return pageOf<Upload>(from, page, (window) => sql`select ${UPLOAD} ${from} order by j.created_at desc ${window}`);
}

export async function fileOf(upload: Pick<Upload, "id" | "fileName">): Promise<ImportFile> {
  const stored = sql`select coalesce(sum(length(content)), 0)::int as size from import_chunk where job_id = ${upload.id}`;
  await claim((await onlyRow<{ size: number }>(db(), stored)).size);
  const chunks = await rows<{ content: Buffer }>(
    db(),
    sql`select content from import_chunk where job_id = ${upload.id} order by position`,
  );
  if (chunks.length === 0) refuse("file.unreadable", { reason: "The file is no longer kept. Upload it again." });
  return { name: upload.fileName, bytes: Buffer.concat(chunks.map(({ content }) => content)) };
}

/** Changes the upload only while this run is its latest, and says whether it was. */
export async function updateRun(reader: Reader, upload: Pick<Upload, "id" | "run">, settings: SQL): Promise<boolean> {
  return !!(await firstRow(
    reader,
    sql`update import_job set ${settings}, alive_at = clock_timestamp() where id = ${upload.id} and run = ${upload.run} returning id`,
  ));
}

export async function discardUpload(access: Access, id: string, sourceId?: number): Promise<void> {
  const upload = await readUpload(access, id, sourceId);
  await db().execute(
    sql`delete from import_job where id = ${upload.id} and status <> 'applied' and (status <> 'applying' or ${IS_CUT_OFF})`,
  );
}

/** For the only instance there is, at its start: whatever was running then has been cut off. */
export async function markRunsInterrupted(): Promise<void> {
  await db().execute(sql`update import_job set status = 'interrupted' where status in ('planning', 'applying')`);
}

/** Uploaded files are people's data, so they are not kept for ever. An applied import keeps its result. */
export async function forgetOldFiles(): Promise<void> {
  const old = sql`created_at < now() - interval '30 days'`;
  await db().execute(sql`delete from import_job where ${old} and status <> 'applied'`);
  for (const table of [sql`import_chunk`, sql`import_page`])
    await db().execute(sql`delete from ${table} where job_id in (select id from import_job where ${old})`);
}

const headersKey = (columns: Column[]): string =>
  createHash("sha256")
    .update(columns.map(({ header }) => headerKey(header)).join("\n"))
    .digest("hex");

export async function rememberMatch({ actor }: Access, columns: Column[], fields: (Field | null)[]): Promise<void> {
  await db().execute(sql`insert into import_match values (${actor.personId}, ${headersKey(columns)}, ${json(fields)})
                         on conflict (person_id, headers) do update set columns = excluded.columns`);
}

export async function recallMatch({ actor }: Access, columns: Column[]): Promise<(Field | null)[] | undefined> {
  return (
    await firstRow<{ columns: (Field | null)[] }>(
      db(),
      sql`select columns from import_match where person_id = ${actor.personId} and headers = ${headersKey(columns)}`,
    )
  )?.columns;
}
