// What people can have in common, and the few who have it with anyone, among whom alone duplicates need be looked for.
import { type SQL, sql } from "drizzle-orm";
import type { Reader } from "@/db/connection";
import { ints, onlyRow } from "@/db/sql";
import type { Access } from "@/lib/access/access";
import { remembered } from "@/lib/read/remembered";

/** The strongest first. */
export const LIKENESSES = ["id", "address", "name"] as const;
export type Likeness = (typeof LIKENESSES)[number];

// A person's search text begins with their folded name and two spaces.
export const nameOf = (alias: string): SQL => sql.raw(`split_part(${alias}.search, '  ', 1)`);
export const isNamed = (alias: string): SQL =>
  sql.raw(`(${alias}.last_name <> '' or ${alias}.first_name <> '' or ${alias}.display_name <> '')`);
/** Without its domain, its tag and its marks, by which `ada.byrne+lab@` is `adabyrne`. */
const stem = (login: SQL): SQL =>
  sql`translate(split_part(split_part(lower(${login} collate "C"), '@', 1), '+', 1), '._-', '')`;

/** A query for `(id, key)`, of these people or else of everyone. Two people are alike if they share a key. */
export function keysOf(likeness: Likeness, ids?: number[]): SQL {
  const people = sql`from person p where not deleted and ${ids ? sql`id = any(${ints(ids)})` : sql`true`}`;
  return {
    id: sql`select id, lower(external_id collate "C") as key ${people} and external_id is not null`,
    address: sql`select id, ${stem(sql`email`)} as key ${people} and email is not null
      union all select id, ${stem(sql`username`)} ${people} and username is not null and ${stem(sql`username`)} is distinct from ${stem(sql`email`)}`,
    // The first word and the last, in either order. A Chinese, Japanese or Korean name is whole in one word.
    name: sql`select id, least(first, last) || ' ' || greatest(first, last) as key
      from (select id, split_part(name, ' ', 1) as first, split_part(name, ' ', -1) as last
            from (select id, ${nameOf("p")} as name ${people} and ${isNamed("p")} offset 0) named
            where strpos(name, ' ') > 0 or name >= '\u3005' offset 0) words`,
  }[likeness];
}

/** A hash of each key, with its holder at the same place. That is eight bytes a key, where an index would slow every import. */
type Hashed = { holders: Int32Array; hashes: Int32Array };

/**
 * Everyone who shares a key with someone, and some who do not. It is the same array for as long as nobody is created
 * or edited. The caller has checked that everyone may be read.
 */
export async function suspects(access: Access): Promise<number[]> {
  const { ids } = await remembered<{ parts: Hashed[]; ids: number[] }>(access, "suspected duplicates", {
    async whole({ reader }) {
      const all = await hashedKeys(reader);
      const repeated = all.hashes.toSorted().filter((hash, place, sorted) => hash === sorted[place + 1]);
      return { parts: [all], ids: [...new Set(holdersOf(repeated, [all]))] };
    },
    // Keys that people no longer have stay, since they only add to the suspects.
    async update({ reader }, answer, { records }) {
      if (records.length === 0) return answer;
      const added = await hashedKeys(reader, records);
      const parts = [...answer.parts, added];
      return { parts, ids: [...new Set(answer.ids.concat(holdersOf(added.hashes, parts)))] };
    },
  });
  return ids;
}

async function hashedKeys(reader: Reader, ids?: number[]): Promise<Hashed> {
  const keys = LIKENESSES.map((likeness) => sql`(${keysOf(likeness, ids)})`);
  const { bytes } = await onlyRow<{ bytes: Buffer }>(
    reader,
    sql`select coalesce(string_agg(int4send(id) || int4send(hashtext(key)), ''), '') as bytes from (${sql.join(keys, sql` union all `)}) keyed`,
  );
  const column = (offset: number): Int32Array =>
    new Int32Array(bytes.length / 8).map((_, place) => bytes.readInt32BE(place * 8 + offset));
  return { holders: column(0), hashes: column(4) };
}

function holdersOf(wanted: Int32Array, parts: Hashed[]): number[] {
  const set = new Set(wanted);
  const found: number[] = [];
  for (const { holders, hashes } of parts)
    for (let place = 0; place < hashes.length; place++)
      if (set.has(hashes[place] ?? 0)) found.push(holders[place] ?? 0);
  return found;
}
