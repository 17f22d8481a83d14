// Any part of a name may be searched for, which no index of plain PostgreSQL can answer without being read whole.
// The search text of all people and groups is therefore kept in memory, in blocks of which most can be passed over.
import { type SQL, sql } from "drizzle-orm";
import type { Reader } from "@/db/connection";
import { cursor, ints } from "@/db/sql";
import { searchWords } from "@/lib/base/page-sql";
import { rememberedForAll } from "@/lib/read/remembered";

type Subject = "people" | "groups";

/** Each line is an id, a space and its search text. `trigrams` has a bit set for every three bytes in a row. */
type Block = { lines: Buffer; trigrams: Uint8Array };

const IDS_IN_BLOCK = 128;
const HASH_BITS = 13;
const NEWLINE = 10;
const SPACE = 32;

/**
 * All that match and are not deleted, and some that only used to; or nothing, if they are more than `most`. It takes
 * no account of who is asking, so it may only narrow a query that makes its own tests.
 */
export async function likelyMatches(subject: Subject, query: string, most: number): Promise<number[] | undefined> {
  const words = searchWords(query).map((word) => Buffer.from(word));
  if (words.length === 0) return undefined;
  const wanted: number[] = [];
  for (const word of words) eachTrigram(word, (hash) => wanted.push(hash));
  const ids = new Set<number>();
  for (const { lines, trigrams } of await allBlocks(subject)) {
    if (!wanted.every((hash) => (trigrams[hash >> 3] ?? 0) & bitOf(hash))) continue;
    for (const id of idsWith(words, lines)) ids.add(id);
    if (ids.size > most) return undefined;
  }
  return [...ids];
}

function* idsWith(words: Buffer[], lines: Buffer): Generator<number> {
  for (let from = 0; ; ) {
    const places = words.map((word) => lines.indexOf(word, from));
    if (places.includes(-1)) return;
    // No line before that of the furthest word can have them all.
    const start = lines.lastIndexOf(NEWLINE, Math.max(...places)) + 1;
    from = lines.indexOf(SPACE, start);
    if (Math.min(...places) < from) continue;
    yield Number(lines.toString("latin1", start, from));
    from = lines.indexOf(NEWLINE, from);
  }
}

const bitOf = (hash: number): number => 1 << (hash & 7);

function eachTrigram(bytes: Buffer, visit: (hash: number) => void): void {
  let three = 0;
  for (let at = 0; at < bytes.length; at++) {
    three = ((three << 8) | (bytes[at] ?? 0)) & 0xffffff;
    if (at >= 2) visit(Math.imul(three, 0x9e3779b1) >>> (32 - HASH_BITS));
  }
}

function blockOf(text: string): Block {
  const [lines, trigrams] = [Buffer.from(text), new Uint8Array(2 ** HASH_BITS / 8)];
  eachTrigram(lines, (hash) => {
    trigrams[hash >> 3] = (trigrams[hash >> 3] ?? 0) | bitOf(hash);
  });
  return { lines, trigrams };
}

async function allBlocks(subject: Subject): Promise<Block[]> {
  return rememberedForAll<Block[]>(`search texts of ${subject}`, {
    whole: ({ reader }) => blocksOf(reader, subject, sql`true`),
    // Former lines stay, since they only add to the likely matches.
    async update({ reader }, blocks, { records, changes }) {
      if (subject === "people" && records.length === 0) return blocks;
      const edited = sql`array(select group_id from group_change where change_id = any(${ints(changes)}) and action is not null)`;
      const more = await blocksOf(reader, subject, sql`id = any(${subject === "people" ? ints(records) : edited})`);
      return blocks.concat(more);
    },
  });
}

async function blocksOf(reader: Reader, subject: Subject, test: SQL): Promise<Block[]> {
  const query = sql`select string_agg(id::text || ' ' || replace(search, chr(10), ' ') || chr(10), '') as lines
    from ${subject === "people" ? sql`person` : sql`grp`} where not deleted and ${test} group by id / ${IDS_IN_BLOCK}::int`;
  const blocks: Block[] = [];
  for await (const batch of cursor<{ lines: string }>(reader, query))
    blocks.push(...batch.map(({ lines }) => blockOf(lines)));
  return blocks;
}
