// Any part of a name may be searched for, which no index of plain PostgreSQL can answer without being read whole.
// The search text of all people and groups is therefore kept in memory, where a pass over it is many times as quick.
import { type SQL, sql } from "drizzle-orm";
import type { Reader } from "@/db/connection";
import { ints, onlyRow } from "@/db/sql";
import { searchWords } from "@/lib/base/page-sql";
import { rememberedForAll } from "@/lib/read/remembered";

type Subject = "people" | "groups";

const NEWLINE = 10;
const SPACE = 32;

/**
 * All that match and are not deleted, and some that only used to; or nothing, if they are more than `most`. It takes
 * no account of who is asking, so it may only narrow a query that makes its own tests.
 */
export async function likelyMatches(subject: Subject, query: string, most: number): Promise<number[] | undefined> {
  const words = searchWords(query).map((word) => Buffer.from(word));
  if (words.length === 0) return undefined;
  const lines = await allLines(subject);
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

async function allLines(subject: Subject): Promise<Buffer> {
  return rememberedForAll<Buffer>(`search texts of ${subject}`, {
    whole: ({ reader }) => linesOf(reader, subject, sql`true`),
    // Former lines stay, since they only add to the likely matches.
    async update({ reader }, lines, { records, changes }) {
      const edited = sql`array(select group_id from group_change where change_id = any(${ints(changes)}) and action is not null)`;
      const more = await linesOf(reader, subject, sql`id = any(${subject === "people" ? ints(records) : edited})`);
      return more.length > 0 ? Buffer.concat([lines, more]) : lines;
    },
  });
}

/** A line for each that passes the test: its id, a space and its search text. */
async function linesOf(reader: Reader, subject: Subject, test: SQL): Promise<Buffer> {
  const { lines } = await onlyRow<{ lines: string }>(
    reader,
    sql`select coalesce(string_agg(id::text || ' ' || replace(search, chr(10), ' ') || chr(10), ''), '') as lines
        from ${subject === "people" ? sql`person` : sql`grp`} where not deleted and ${test}`,
  );
  return Buffer.from(lines);
}
