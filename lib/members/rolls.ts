// The memberships of many groups or many members at once. Groups whose members the reader may not see are left out.
import { sql } from "drizzle-orm";
import { db } from "@/db/connection";
import { ints, rows } from "@/db/sql";
import type { Access } from "@/lib/access/access";
import { entry } from "@/lib/changes/draft/shelf";
import { loadGraphAbove } from "@/lib/effective/load-graph";
import { effectiveMembersSql } from "@/lib/effective/members-sql";
import { inForce } from "@/lib/effective/time";
import { type CatalogueGroup, catalogueGroups } from "@/lib/groups/listings";
import { type Card, cardColumns } from "@/lib/people/cards";
import type { Role } from "./membership";

type RollEntry = Card & { role: Role };

async function readableIds(access: Access, ids: number[]): Promise<number[]> {
  return (await catalogueGroups(access, { ids, right: "read" })).map(({ id }) => id);
}

function byGroup<Row extends { groupId: number }, Value>(
  found: Row[],
  value: (row: Row) => Value[],
): Map<number, Value[]> {
  const lists = new Map<number, Value[]>();
  for (const row of found) entry(lists, row.groupId, () => []).push(...value(row));
  return lists;
}

/** Each group's direct people, deactivated ones too. `indirect` adds the rest of its effective members. */
export async function peopleOnRolls(
  access: Access,
  groupIds: number[],
  indirect: boolean,
): Promise<Map<number, RollEntry[]>> {
  const ids = await readableIds(access, groupIds);
  const direct = sql`select m.group_id, m.person_id from membership m where m.group_id = any(${ints(ids)}) and ${inForce()}`;
  const pairs = indirect ? sql`${direct} union select * from (${await effectiveMembersSql(db(), ids)}) e` : direct;
  const found = await rows<RollEntry & { groupId: number }>(
    db(),
    sql`select pair.group_id, coalesce(m.role, 'member') as role, ${cardColumns(access)}
        from (${pairs}) pair join person p on p.id = pair.person_id
        left join membership m on m.group_id = pair.group_id and m.member_id = p.id and ${inForce()}
        order by p.search, p.id`,
  );
  return byGroup(found, (row) => [row]);
}

/** The groups directly inside each group, among those that the reader may view. */
export async function groupsOnRolls(access: Access, groupIds: number[]): Promise<Map<number, CatalogueGroup[]>> {
  const links = await rows<{ groupId: number; memberId: number }>(
    db(),
    sql`select m.group_id, m.member_id from membership m
        where m.group_id = any(${ints(await readableIds(access, groupIds))}) and m.member_group_id is not null and ${inForce()}
        order by m.member_id`,
  );
  const children = await catalogueGroups(access, { ids: links.map(({ memberId }) => memberId) });
  const byId = new Map(children.map((child) => [child.id, [child]]));
  return byGroup(links, ({ memberId }) => byId.get(memberId) ?? []);
}

type Belonging = { group: CatalogueGroup; direct: boolean };

/** The groups that each person or group is in, by name. Someone deactivated has only their direct memberships. */
export async function belongingsOf(
  access: Access,
  members: { id: number; active?: boolean }[],
): Promise<Map<number, Belonging[]>> {
  const graph = await loadGraphAbove(
    db(),
    members.map(({ id }) => id),
  );
  const held = members.map(({ id, active }) => ({
    id,
    ids: [...(active === false ? graph.parentsOf(id) : graph.groupsOf(id))],
  }));
  const groups = await catalogueGroups(access, { ids: [...new Set(held.flatMap(({ ids }) => ids))], right: "read" });
  const ranked = new Map(groups.map((group, rank) => [group.id, { group, rank }]));
  return new Map(
    held.map(({ id, ids }) => {
      const parents = new Set(graph.parentsOf(id));
      const shown = ids.flatMap((groupId) => ranked.get(groupId) ?? []).sort((a, b) => a.rank - b.rank);
      return [id, shown.map(({ group }) => ({ group, direct: parents.has(group.id) }))];
    }),
  );
}
