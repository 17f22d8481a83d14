// What a run came to. One that applies is recorded in its change's own transaction, so neither is there without the other.

import { and, eq, sql } from "drizzle-orm";
import type { Transaction } from "@/db/connection";
import { sourceRun, source as table } from "@/db/schema/sources";
import { quoted } from "@/lib/base/words";
import { withoutParameters } from "@/lib/model/file-problems";
import { pathKey } from "@/lib/model/folder";
import { type Problem, refuse } from "@/lib/model/problems";
import { readSettings } from "@/lib/model/settings";
import { mailSysadmins, troubleMail } from "@/lib/sync/trouble-mail";
import type { Written } from "@/lib/write/submit";
import { lastNotes, loadSource, nextRunOf, type Source, setAlarm } from "./store";

const RUNS_KEPT = 200;
const NOTES_KEPT = 12;
/** A read may fail for a moment, and the next on the schedule may be a day away. */
const SECOND_TRY_MS = 10 * 60_000;

export const SOURCE_MAIL = troubleMail("mail.source", "Mail about a held or failed run", async (id) => {
  const source = await loadSource(id);
  if (source?.state !== "held" && source?.state !== "failed") return undefined;
  const what = source.state === "held" ? "is held, and waits for a yes" : "has failed, and changed nothing";
  return { subject: `A run of ${quoted(source.name)} ${what}`, notes: await lastNotes(id), path: `/sources/${id}` };
});

function notesIn(problems: Problem[]): string[] {
  const ordered = problems.toSorted((a, b) => Number(a.severity !== "error") - Number(b.severity !== "error"));
  const notes = ordered
    .slice(0, NOTES_KEPT)
    .map(({ row, message }) =>
      `${row ? `Row ${row}: ` : ""}${withoutParameters(message)}`.replaceAll("\0", "").toWellFormed(),
    );
  return ordered.length > NOTES_KEPT ? [...notes, `And ${ordered.length - NOTES_KEPT} more.`] : notes;
}

/** It refuses if the source has been edited, paused or deleted since the run loaded it. */
export async function recordRun(
  tx: Transaction,
  source: Source,
  status: "ok" | "held" | "failed",
  { rowId, summary, problems }: Omit<Written, "subjects">,
  learned: Partial<Pick<Source, "answers" | "columns" | "skipInvalid" | "repeat">> = {},
): Promise<void> {
  const { id } = source;
  let dueAt = nextRunOf(source, (await readSettings(tx)).timeZone);
  if (dueAt && status === "failed" && source.state !== "failed")
    dueAt = new Date(Math.min(Date.parse(dueAt), Date.now() + SECOND_TRY_MS)).toISOString();
  const updated = await tx
    .update(table)
    .set({
      repeat: null,
      ...learned,
      state: status,
      dueAt,
      // From now on it follows the folder, wherever that moves.
      folderId: sql`coalesce((select id from folder where path_key = ${pathKey(source.folder)} and not deleted), folder_id)`,
      folderPath: source.folder,
    })
    .where(and(eq(table.id, id), eq(table.version, source.version)))
    .returning({ id: table.id });
  if (updated.length === 0) refuse("source.edited", {});

  await tx.insert(sourceRun).values({ sourceId: id, status, changeId: rowId, summary, notes: notesIn(problems) });
  await tx.execute(sql`delete from source_run where id in (
    select id from source_run where source_id = ${id} order by id desc offset ${RUNS_KEPT})`);
  await setAlarm(tx, { id, dueAt });
  if (status !== "ok" && status !== source.state) await mailSysadmins(tx, SOURCE_MAIL, id);
}
