// How far the directory has got, for whatever keeps something that was read from it.

import { type SQL, sql } from "drizzle-orm";
import type { Reader } from "@/db/connection";
import { onlyRow, rows } from "@/db/sql";
import type { Summary } from "@/lib/model/summary";
import { sizeOf } from "@/lib/model/summary";

/** The last change's instant tells it from one with the same number in a site that a backup has replaced. */
export type Mark = { number: number | null; at: string | null; now: string };

export const markOf = (reader: Reader): Promise<Mark> =>
  onlyRow(
    reader,
    sql`select last.number, last.at, now() from (select) one
        left join (select number, at from change where number is not null order by number desc limit 1) last on true`,
  );

export async function isOnRecord(reader: Reader, { number, at }: Mark): Promise<boolean> {
  const query = sql`select (select at from change where number = ${number}) as at`;
  return at !== null && (await onlyRow<{ at: string | null }>(reader, query)).at === at;
}

export const isSameChange = (a: Mark, b: Mark): boolean => a.number === b.number && a.at === b.at;

/** Among the memberships and groups' dates that pass `test`. */
export async function nextDate(reader: Reader, test: SQL): Promise<string | null> {
  const counts = sql`removed_by is null and ${test}`;
  const { at } = await onlyRow<{ at: string | null }>(
    reader,
    sql`select least((select min(ends_at) from membership where ends_at > now() and ${counts}),
                     (select min(starts_at) from membership where starts_at > now() and ${counts}),
                     (select min(bound) from group_dates, unnest(array[starts, ends]) bound where bound > now() and ${counts})) as at`,
  );
  return at;
}

/** The ids of the changes after the one with this number, unless they have more than so many rows. */
export async function fewChangesAfter(reader: Reader, number: number, mostRows: number): Promise<number[] | undefined> {
  const since = await rows<{ id: number; summary: Summary }>(
    reader,
    sql`select id, summary from change where number > ${number} limit ${mostRows + 1}`,
  );
  // A summary counts only the rows that the change's maker may see, which may be none.
  const size = since.reduce((sum, { summary }) => sum + Math.max(1, sizeOf(summary)), 0);
  return size > mostRows ? undefined : since.map(({ id }) => id);
}
