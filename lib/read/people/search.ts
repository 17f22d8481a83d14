// Any part of a name may be searched for, which no index of plain PostgreSQL can answer without being read whole.
// Everyone's search text is therefore kept in memory, where a pass over it is many times as quick.
import { type SQL, sql } from "drizzle-orm";
import type { Reader } from "@/db/connection";
import { ints, onlyRow } from "@/db/sql";
import { loadAccess } from "@/lib/access/access";
import { searchWords } from "@/lib/base/page-sql";
import { operator } from "@/lib/model/actor";
import { remembered } from "@/lib/read/remembered";

const NEWLINE = 10;
const SPACE = 32;

/**
 * Everyone who matches and is not deleted, and some who only used to; or nothing, if they are more than `most`. It takes
 * no account of who is asking, so it may only narrow a query that makes its own tests.
 */
export async function likelyMatches(query: string, most: number): Promise<number[] | undefined> {
  const words = searchWords(query).map((word) => Buffer.from(word));
  if (words.length === 0) return undefined;
  const lines = await everyonesLines();
  const ids = new Set<number>();
  for (let from = 0; ids.size <= most; ) {
    const places = words.map((word) => lines.indexOf(word, from));
    if (places.includes(-1)) return [...ids];
    // No line before that of the furthest word can have them all.
    const start = lines.lastIndexOf(NEWLINE, Math.max(...places)) + 1;
    from = lines.indexOf(SPACE, start);
    if (Math.min(...places) < from) continue;
    ids.add(Number(lines.toString("latin1", start, from)));
    from = lines.indexOf(NEWLINE, from);
  }
  return undefined;
}

/** Kept as the operator's, so that all readers share one copy. */
async function everyonesLines(): Promise<Buffer> {
  return remembered<Buffer>(await loadAccess(operator("console")), "people's search texts", {
    whole: ({ reader }) => linesOf(reader, sql`true`),
    // Former lines stay, since they only add to the likely matches.
    async update({ reader }, lines, { records }) {
      if (records.length === 0) return lines;
      return Buffer.concat([lines, await linesOf(reader, sql`id = any(${ints(records)})`)]);
    },
  });
}

/** A line for each person who passes the test: their id, a space and their search text. */
async function linesOf(reader: Reader, test: SQL): Promise<Buffer> {
  const { lines } = await onlyRow<{ lines: string }>(
    reader,
    sql`select coalesce(string_agg(id::text || ' ' || replace(search, chr(10), ' ') || chr(10), ''), '') as lines
        from person where not deleted and ${test}`,
  );
  return Buffer.from(lines);
}
