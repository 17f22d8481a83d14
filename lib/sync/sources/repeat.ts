// Most runs read what the last one did. Planning it again would lock every group of the source, to find nothing.

import { createHash } from "node:crypto";
import { sql } from "drizzle-orm";
import { db } from "@/db/connection";
import { onlyRow } from "@/db/sql";
import { answerOf, type ImportAnswer } from "@/lib/files/http/answer";
import type { About } from "@/lib/files/import/parsed";
import { readingOf } from "@/lib/files/import/reading";
import { pathKey } from "@/lib/model/folder";
import { readSettings } from "@/lib/model/settings";
import { emptySummary } from "@/lib/model/summary";
import { markOf } from "@/lib/read/changes/mark";
import type { Written } from "@/lib/write/submit";
import { overdueIn } from "./import";
import type { SourceFile } from "./kind";
import type { Source } from "./store";

const MOST_PROBLEMS = 200;

/** Taken before planning, so that it counts no change as seen that was not. */
export type Start = { digest: string; checkedTo: number };

/** The day is in the digest, so that one run a day is planned in full whatever has happened. */
export async function startOf({ name, bytes, notes }: SourceFile): Promise<Start> {
  const [{ number, now }, { timeZone }] = await Promise.all([markOf(db()), readSettings(db())]);
  const digest = createHash("sha256")
    .update(JSON.stringify([now.slice(0, 10), timeZone, name, notes]))
    .update(bytes);
  return { digest: digest.digest("base64url"), checkedTo: number ?? 0 };
}

/** What the same file would be answered next time. That is not known if this run's warnings may be about what it changed. */
export function repeatAfter(start: Start, { rowId, problems }: Written, about: About): Source["repeat"] {
  const isKnown = rowId ? problems.length === 0 : problems.length <= MOST_PROBLEMS;
  if (!isKnown || problems.some(({ severity }) => severity === "error")) return null;
  const answer = answerOf({ status: "applied", changeId: null, summary: emptySummary(), problems });
  return { ...start, answer: { ...answer, reading: readingOf(about) } };
}

/** The last run's answer, if the file is the same and no change since has edited a record or touched the source's groups. */
export async function repeatedAnswer(source: Source, { digest }: Start): Promise<ImportAnswer | undefined> {
  const { id, repeat, folder } = source;
  if (repeat?.digest !== digest) return undefined;
  const { hasMoved, unchanged } = await onlyRow<{ hasMoved: boolean; unchanged: number }>(
    db(),
    sql`select (select count(*) from listing where source_id = ${id} and removed_by is null) as unchanged,
          exists (${overdueIn(source)}) or exists (
          select from change c where c.number > ${repeat.checkedTo} and c.source_id is distinct from ${id} and (
            (c.summary ->> 'attributesCreated')::int > 0 or exists (select from edit where change_id = c.id)
            or exists (select from group_change gc join grp g on g.id = gc.group_id
                       where gc.change_id = c.id and starts_with(g.path_key, ${folder && `${pathKey(folder)}:`})))) as has_moved`,
  );
  return hasMoved ? undefined : { ...(repeat.answer as ImportAnswer), summary: { ...emptySummary(), unchanged } };
}
