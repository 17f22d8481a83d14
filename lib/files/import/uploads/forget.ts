// For an erasure: the uploads that hold anything of a person, whatever their format or encoding.
import { sql } from "drizzle-orm";
import { db, type Transaction } from "@/db/connection";
import { batches, rows, texts } from "@/db/sql";
import { isDue, pause } from "@/lib/base/pacing";
import { decode } from "@/lib/files/import/bytes/decode";
import { lineBatches } from "@/lib/files/import/bytes/lines";
import { isWorkbook } from "@/lib/files/import/bytes/sniff";
import { readSheets } from "@/lib/files/import/bytes/workbook";
import { claim, inTurn } from "@/lib/files/turns";
import { reasonOf } from "@/lib/model/problems";
import { fileOf } from "./store";
import type { Upload } from "./upload";

type Kept = Pick<Upload, "id" | "fileName" | "options"> & { notes: string; hasFile: boolean };

/** By their file, their name, their plan or what was typed into their form. */
export async function uploadsNaming(isNamedIn: (line: string) => boolean): Promise<Pick<Upload, "id" | "fileName">[]> {
  const uploads = await rows<Kept>(
    db(),
    sql`select id, file_name, options, concat(file_name, ' ', options, result) as notes, exists (select from import_chunk where job_id = j.id) as has_file
        from import_job j order by created_at`,
  );
  const found: Kept[] = [];
  for (const upload of uploads) {
    const holds = async (): Promise<boolean> => {
      for await (const lines of linesOf(upload)) {
        if (lines.some(isNamedIn)) return true;
        if (isDue()) await pause();
      }
      return false;
    };
    // A file that can no longer be read cannot be shown to be free of them.
    const unreadable = (error: unknown): boolean | Promise<never> =>
      reasonOf(error)?.code.startsWith("file.") || Promise.reject(error);
    if (isNamedIn(upload.notes) || (upload.hasFile && (await inTurn(holds).catch(unreadable)))) found.push(upload);
  }
  return found;
}

async function* linesOf(upload: Kept): AsyncGenerator<string[]> {
  const { bytes } = await fileOf(upload);
  await claim(bytes.length);
  if (!isWorkbook(bytes)) yield* lineBatches((await decode(bytes, upload.options.encoding)).text);
  else
    for (const sheet of await readSheets(bytes))
      for (const some of batches(sheet.rows, 500)) yield some.map((cells) => cells.join(" "));
  // A plan may name someone whom the file does not, such as a manager who stays.
  const pages = await rows<{ content: string }>(
    db(),
    sql`select content from import_page where job_id = ${upload.id} and list = 'problems'`,
  );
  for (const { content } of pages) yield [content];
}

/** One that was applied keeps its counts. So does every one whose file has gone, since its samples can no longer be traced. */
export async function forgetUploads(tx: Transaction, ids: string[]): Promise<void> {
  const these = sql`any(${texts(ids)}::uuid[])`;
  await tx.execute(sql`delete from import_job where id = ${these} and status <> 'applied'`);
  for (const table of [sql`import_chunk`, sql`import_page`])
    await tx.execute(sql`delete from ${table} where job_id = ${these}`);
  await tx.execute(sql`
    update import_job j set options = '{}', file_name = case when id = ${these} then 'A deleted file' else file_name end,
      result = result - array['impact', 'stop', 'onlyGroup'] || '{"about": {"columns": []}, "toConfirm": []}'
    where status = 'applied' and not exists (select from import_chunk where job_id = j.id)`);
}
