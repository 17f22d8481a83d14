// How many people are in a group. It means the same everywhere: effective members, now.

import { type SQL, sql } from "drizzle-orm";
import { db, type Reader } from "@/db/connection";
import { ints, rows } from "@/db/sql";
import type { Access } from "@/lib/access/access";
import { veilFor } from "@/lib/access/borrowing";
import { mayOnGroup } from "@/lib/access/policy-sql";
import { everyItem } from "@/lib/base/pacing";
import { withinDates } from "@/lib/graph/dormancy";
import { edgesAbove, everBeneath, graphOf } from "@/lib/graph/load-graph";
import { countEffective } from "@/lib/graph/members-sql";
import { inForce, onRecordBefore, present, withinTerms } from "@/lib/graph/time";
import { behind } from "@/lib/graph/veil";
import type { Touched } from "@/lib/read/changes/touched";
import { seenGraphAbove } from "@/lib/read/members/seen";
import { remembered, rememberedList, type Snapshot } from "@/lib/read/remembered";
import { countDirectPeople, HAS_GROUPS, isLarge } from "./group-sql";

export type Sizes = Map<number, number>;

/** Of those among these that the reader may read. */
export function sizesOf(access: Access, ids: number[]): Promise<Sizes> {
  const kept = (slow: number[]): Promise<Sizes> =>
    remembered(access, `sizes of ${slow}`, {
      whole: (snapshot) => countAll(snapshot, sql`g.id = any(${ints(slow)})`),
      update: resized,
    });
  return sizesWhere(access, db(), sql`g.id = any(${ints(ids)})`, sql`(${HAS_GROUPS} or ${isLarge(sql`g.id`)})`, kept);
}

const countAll = (snapshot: Snapshot, test: SQL): Promise<Sizes> =>
  sizesWhere(snapshot, snapshot.reader, test, HAS_GROUPS, (outer) => countThrough(snapshot, outer));

/** It is right only for the groups that the reader may read, and may lack some that are empty. */
export function allSizes(access: Access): Promise<Sizes> {
  return remembered(access, "all sizes", {
    whole: (snapshot) => countAll(snapshot, sql`not g.deleted`),
    update: resized,
  });
}

/** The `count` largest, and any that tie with the last. Nothing if that reaches the empty ones, which `sizes` may lack. */
export function largest(sizes: Sizes, count: number): Sizes | undefined {
  const least = new Int32Array([...sizes.values()]).sort().at(-count);
  if (!least) return undefined;
  const found: Sizes = new Map();
  sizes.forEach((people, id) => {
    if (people >= least) found.set(id, people);
  });
  return found;
}

/** Those that are `isSlow` are left to `countSlow`. They must include all that people come into through other groups. */
async function sizesWhere(
  access: Access,
  reader: Reader,
  test: SQL,
  isSlow: SQL,
  countSlow: (ids: number[]) => Promise<Sizes>,
): Promise<Sizes> {
  const deactivated = sql`(select count(*) from person p join membership m on m.member_id = p.id where not p.active and m.group_id = g.id and ${inForce()})`;
  const found = await rows<{ id: number; people: number | null }>(
    reader,
    sql`select g.id, case when not ${withinDates(sql`g.id`)} then 0 when not ${isSlow} then ${countDirectPeople(sql`g.id`, inForce())} - ${deactivated} end as people
        from grp g where ${test} and ${mayOnGroup(access, "read")} order by 1`,
  );
  const slow = found.flatMap(({ id, people }) => (people === null ? id : []));
  const counted = slow.length > 0 ? await countSlow(slow) : undefined;
  return new Map(found.map(({ id, people }) => [id, people ?? counted?.get(id) ?? 0]));
}

const countThrough = async (snapshot: Snapshot, ids: number[]): Promise<Sizes> =>
  countEffective(snapshot.reader, ids, undefined, { veil: await veilFor(snapshot) });

/** Takes each touched person out of the groups that they were in and puts them into those they are in, so no group is counted. */
async function resized(snapshot: Snapshot, sizes: Sizes, { changes, people }: Touched): Promise<Sizes> {
  if (people.length === 0) return sizes;
  const veil = await veilFor(snapshot);
  const next = new Map(sizes);
  const count = async (step: number, before: number[]): Promise<void> => {
    const away = sql`exists (select from absence a where a.principal_id = m.person_id and ${onRecordBefore(before, "a")})`;
    const memberships = sql`${onRecordBefore(before, "m")} and ${withinTerms()} and not ${away}`;
    const graph = graphOf(behind(veil, await edgesAbove(snapshot.reader, people, { memberships, dated: true })));
    await everyItem(people, (personId) => {
      for (const id of graph.groupsOf(personId)) next.set(id, (next.get(id) ?? 0) + step);
    });
  };
  await count(-1, changes);
  await count(1, []);
  return next;
}

const PERSON_IN = sql`m.group_id = g.id and m.person_id is not null and ${inForce()} and ${present(sql`m.member_id`)} and ${withinDates(sql`g.id`)}`;

/** The groups with nobody in them, among those that the reader may read and is shown whole. */
export function emptyGroups(access: Access): Promise<{ id: number }[]> {
  return rememberedList(access, "empty groups", "groups", async (snapshot, among) => {
    const bare = await rows<{ id: number; hasGroups: boolean }>(
      snapshot.reader,
      sql`select g.id, ${HAS_GROUPS} as has_groups from grp g
          where ${among(sql`g.id`)} and not g.deleted and g.kind <> 'entity' and ${mayOnGroup(access, "read")}
            and not exists (select from membership m where ${PERSON_IN} offset 0)`,
    );
    const peopled = await peopledAmong(
      snapshot,
      bare.flatMap(({ id, hasGroups }) => (hasGroups ? id : [])),
    );
    const veil = await veilFor(snapshot);
    return bare.filter(({ id }) => !peopled.has(id) && !veil?.partial.has(id));
  });
}

/** A few people from each group beneath show nearly all of these to have someone. Only the rest need counting. */
async function peopledAmong(snapshot: Snapshot, ids: number[]): Promise<Set<number>> {
  if (ids.length === 0) return new Set();
  const some = await rows<{ id: number }>(
    snapshot.reader,
    sql`select distinct few.id from unnest(${ints(await everBeneath(snapshot.reader, ids))}) g(id),
          lateral (select m.member_id as id from membership m where ${PERSON_IN} limit 2) few`,
  );
  const graph = await seenGraphAbove(
    snapshot,
    some.map(({ id }) => id),
  );
  const peopled = new Set<number>();
  await everyItem(some, ({ id }) => {
    for (const groupId of graph.groupsOf(id)) peopled.add(groupId);
  });
  for (const [id, people] of await countThrough(
    snapshot,
    ids.filter((each) => !peopled.has(each)),
  ))
    if (people > 0) peopled.add(id);
  return peopled;
}
