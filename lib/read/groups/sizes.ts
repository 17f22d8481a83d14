// How many people are in a group. It means the same everywhere: effective members, now.

import { sql } from "drizzle-orm";
import { db } from "@/db/connection";
import { ints, rows } from "@/db/sql";
import type { Access } from "@/lib/access/access";
import { veilFor } from "@/lib/access/borrowing";
import { mayOnGroup } from "@/lib/access/policy-sql";
import { everyItem } from "@/lib/base/pacing";
import { withinDates } from "@/lib/graph/dormancy";
import { everBeneath } from "@/lib/graph/load-graph";
import { countEffective } from "@/lib/graph/members-sql";
import { inForce, present } from "@/lib/graph/time";
import { seenGraphAbove } from "@/lib/read/members/seen";
import { remembered } from "@/lib/read/remembered";
import { countDirectPeople, HAS_GROUPS } from "./group-sql";

/** Of those among these that the reader may read, or of all that they may. */
export async function sizesOf(access: Access, ids?: number[]): Promise<Map<number, number>> {
  const deactivated = sql`(select count(*) from person p join membership m on m.member_id = p.id where not p.active and m.group_id = g.id and ${inForce()})`;
  const found = await rows<{ id: number; people: number | null }>(
    db(),
    sql`select g.id, case when not ${withinDates(sql`g.id`)} then 0 when not ${HAS_GROUPS} then ${countDirectPeople(sql`g.id`, inForce())} - ${deactivated} end as people
        from grp g where ${ids ? sql`g.id = any(${ints(ids)})` : sql`not g.deleted`} and ${mayOnGroup(access, "read")} order by 1`,
  );
  const outer = found.flatMap(({ id, people }) => (people === null ? id : []));
  const counted =
    outer.length > 0 ? await remembered(access, `sizes of ${outer}`, () => countThrough(access, outer)) : undefined;
  return new Map(found.map(({ id, people }) => [id, people ?? counted?.get(id) ?? 0]));
}

const countThrough = async (access: Access, ids: number[]): Promise<Map<number, number>> =>
  countEffective(db(), ids, undefined, { veil: await veilFor(access) });

const PERSON_IN = sql`m.group_id = g.id and m.person_id is not null and ${inForce()} and ${present(sql`m.member_id`)} and ${withinDates(sql`g.id`)}`;

/** The groups with nobody in them, among those that the reader may read and is shown whole. */
export function emptyGroupIds(access: Access): Promise<number[]> {
  return remembered(access, "empty groups", async () => {
    const bare = await rows<{ id: number; hasGroups: boolean }>(
      db(),
      sql`select g.id, ${HAS_GROUPS} as has_groups from grp g
          where not g.deleted and g.kind <> 'entity' and ${mayOnGroup(access, "read")} and not exists (select from membership m where ${PERSON_IN} offset 0)`,
    );
    const peopled = await peopledAmong(
      access,
      bare.flatMap(({ id, hasGroups }) => (hasGroups ? id : [])),
    );
    const veil = await veilFor(access);
    return bare.flatMap(({ id }) => (peopled.has(id) || veil?.partial.has(id) ? [] : id));
  });
}

/** A few people from each group beneath show nearly all of these to have someone. Only the rest need counting. */
async function peopledAmong(access: Access, ids: number[]): Promise<Set<number>> {
  if (ids.length === 0) return new Set();
  const some = await rows<{ id: number }>(
    db(),
    sql`select distinct few.id from unnest(${ints(await everBeneath(db(), ids))}) g(id),
          lateral (select m.member_id as id from membership m where ${PERSON_IN} limit 2) few`,
  );
  const graph = await seenGraphAbove(
    access,
    some.map(({ id }) => id),
  );
  const peopled = new Set<number>();
  await everyItem(some, ({ id }) => {
    for (const groupId of graph.groupsOf(id)) peopled.add(groupId);
  });
  for (const [id, people] of await countThrough(
    access,
    ids.filter((each) => !peopled.has(each)),
  ))
    if (people > 0) peopled.add(id);
  return peopled;
}
