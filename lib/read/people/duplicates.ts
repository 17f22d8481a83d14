// People who may be one person. Nothing is stored but the pairs that were dismissed.

import { type SQL, sql } from "drizzle-orm";
import { db } from "@/db/connection";
import { lower } from "@/db/letter-case";
import { onlyRow, rows } from "@/db/sql";
import type { Access } from "@/lib/access/access";
import { requireSysadmin } from "@/lib/access/policy";
import { entry } from "@/lib/base/maps";
import { type PersonRecord, peopleWithIds } from "@/lib/read/query/people";
import { isNamed, keysOf, LIKENESSES, type Likeness, nameOf, suspects } from "./likenesses";

export type Pair = { firstId: number; secondId: number; alike: Likeness[] };

/** Of each likeness. More show as these are merged or dismissed. */
export const MOST_PAIRS = 1000;
/** Where more people than this share a name, it says nothing. Of those who share an id or an address, each is paired with the next. */
const CROWD = 8;

/** `ada@` at two domains is two people, if their last names have nothing in common. */
const namesAllow = (): SQL => sql`exists (select from person a, person b where a.id = first_id and b.id = second_id
  and (not ${isNamed("a")} or not ${isNamed("b")}
       or ${lower(sql`split_part(a.email, '@', 2)`)} = ${lower(sql`split_part(b.email, '@', 2)`)}
       or split_part(${nameOf("a")}, ' ', -1) = any(string_to_array(${nameOf("b")}, ' '))) offset 0)`;

function pairsBy(likeness: Likeness, among: number[]): Promise<Omit<Pair, "alike">[]> {
  return rows(
    db(),
    sql`select first_id, second_id from (
          select ids[a] as first_id, ids[b] as second_id
          from (select array(select distinct unnest(ids) order by 1) as ids
                from (select array_agg(id) as ids from (${keysOf(likeness, among)}) keyed group by key
                      having count(*) > 1 and ${likeness === "name" ? sql`count(*) <= ${CROWD}` : sql`min(id) < max(id)`}
                      order by max(id) desc offset 0) shared offset 0) sorted,
               generate_series(1, cardinality(ids) - 1) a,
               generate_series(a + 1, case when cardinality(ids) > ${CROWD} then a + 1 else cardinality(ids) end) b offset 0) pair
        where not exists (select from dismissed_pair d where (d.first_id, d.second_id) = (pair.first_id, pair.second_id) offset 0)
          and ${likeness === "address" ? namesAllow() : sql`true`}
        limit ${MOST_PAIRS}`,
  );
}

/** The likeliest first. `isCut` says that there are more than these. */
type Duplicates = { pairs: Pair[]; isCut: boolean };

/** By the suspects. To dismiss a pair is no change, so each is kept with the pairs that were dismissed then. */
const paired = new WeakMap<number[], { dismissed: string | null; duplicates: Duplicates }>();

export async function listDuplicates(access: Access): Promise<Duplicates> {
  requireSysadmin(access, "look for duplicates");
  const among = await suspects(access);
  const { dismissed } = await onlyRow<{ dismissed: string | null }>(
    db(),
    sql`select md5(string_agg(first_id || ' ' || second_id, ',' order by first_id, second_id)) as dismissed from dismissed_pair`,
  );
  const known = paired.get(among);
  if (known?.dismissed === dismissed) return known.duplicates;
  const duplicates = await pairsAmong(among);
  paired.set(among, { dismissed, duplicates });
  return duplicates;
}

async function pairsAmong(ids: number[]): Promise<Duplicates> {
  const found = await Promise.all(LIKENESSES.map((likeness) => pairsBy(likeness, ids)));
  const pairs = new Map<string, Pair>();
  for (const [index, likeness] of LIKENESSES.entries())
    for (const pair of found[index] ?? []) {
      const { alike } = entry(pairs, `${pair.firstId} ${pair.secondId}`, () => ({ ...pair, alike: [] }));
      if (!alike.includes(likeness)) alike.push(likeness);
    }
  return {
    pairs: [...pairs.values()].sort((a, b) => b.alike.length - a.alike.length),
    isCut: found.some(({ length }) => length === MOST_PAIRS),
  };
}

export async function listDismissed(access: Access): Promise<Pair[]> {
  requireSysadmin(access, "look for duplicates");
  return rows<Pair>(
    db(),
    sql`select first_id, second_id, '{}'::text[] as alike from dismissed_pair
        join person a on a.id = first_id join person b on b.id = second_id where not a.deleted and not b.deleted order by 2 desc, 1`,
  );
}

/** For pairs from one of the lists above. */
export async function withPeople(
  access: Access,
  pairs: Pair[],
): Promise<{ people: PersonRecord[]; alike: Likeness[] }[]> {
  requireSysadmin(access, "look for duplicates");
  const found = await peopleWithIds(
    access,
    pairs.flatMap(({ firstId, secondId }) => [firstId, secondId]),
  );
  const byId = new Map(found.map((person) => [person.id, person]));
  return pairs.map(({ firstId, secondId, alike }) => ({
    people: [firstId, secondId].flatMap((id) => byId.get(id) ?? []),
    alike,
  }));
}
