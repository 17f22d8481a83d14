// People and groups by little more than their names, for long lists. Whole records take twice as long to read.
import { type SQL, sql } from "drizzle-orm";
import { ints, rows } from "@/db/sql";
import { groupRights } from "@/lib/access/policy";
import { mayOnGroup, personIsVisible } from "@/lib/access/policy-sql";
import { withinDates } from "@/lib/graph/dormancy";
import { inForce } from "@/lib/graph/time";
import type { PersonNames } from "@/lib/model/person";
import { has } from "@/lib/model/rights";
import { memberIsVisible } from "@/lib/read/groups/group-sql";
import { seenGraphAbove, seenMembersSql } from "@/lib/read/members/seen";
import { compile, compileField } from "./compile";
import { ALWAYS, type Condition, type Field } from "./condition";
import { type ReadContext, readerOf } from "./context";
import { GROUP_IN_FOLDER, groupScope } from "./group-scope";
import type { GroupRecord } from "./groups";
import { readableIds } from "./memberships";
import { personScope } from "./person-scope";

/** `detail` is the one further field that was asked for. */
export type BriefPerson = PersonNames & { id: number; active: boolean; detail: string | null };

export type BriefGroup = Pick<GroupRecord, "id" | "name" | "displayName" | "path" | "kind" | "lineage" | "rights">;

async function people(context: ReadContext, allowed: SQL, detail: Field): Promise<BriefPerson[]> {
  return rows(
    readerOf(context),
    sql`select p.id, p.email, p.username, p.display_name, p.first_name, p.last_name, p.active,
          ${await compileField(detail, personScope(context))} as detail
        from person p where not p.deleted and ${allowed} order by p.search collate "C", p.id`,
  );
}

/** By name, among those whom the reader may list. */
export async function briefPeople(
  context: ReadContext,
  where: Condition = ALWAYS,
  detail: Field = { constant: null },
): Promise<BriefPerson[]> {
  return people(context, sql`${personIsVisible(context)} and ${await compile(where, personScope(context))}`, detail);
}

/** By name, the direct people of any of these groups that the reader may read. `indirect` adds their effective members. */
export async function briefPeopleIn(
  context: ReadContext,
  groups: BriefGroup[],
  { indirect, detail }: { indirect: boolean; detail: Field },
): Promise<BriefPerson[]> {
  const ids = readableIds(groups);
  if (ids.length === 0) return [];
  const direct = sql`select m.member_id from membership m where m.group_id = any(${ints(ids)}) and ${inForce()} and ${withinDates(sql`m.group_id`)}`;
  const rest = indirect ? sql`union all select person_id from (${await seenMembersSql(context, ids)}) e` : undefined;
  return people(context, sql`p.id in (${direct} ${rest})`, detail);
}

/** Among those that the reader may view, by name. */
export async function briefGroups(context: ReadContext, where: Condition): Promise<BriefGroup[]> {
  const found = await rows<Omit<BriefGroup, "rights">>(
    readerOf(context),
    sql`select g.id, g.name, g.display_name, g.path, g.kind, f.lineage from ${GROUP_IN_FOLDER}
        where not g.deleted and ${mayOnGroup(context, "view")} and ${await compile(where, groupScope(context))}
        order by g.search collate "C", g.id`,
  );
  return found.map((group) => Object.assign(group, { rights: groupRights(context, group, group.lineage) }));
}

/** The groups that each of these is in, by any route, among those that the reader may read. Each list is by name. */
export async function briefGroupsAbove(
  context: ReadContext,
  groups: BriefGroup[],
): Promise<(groupId: number) => { group: BriefGroup; direct: boolean }[]> {
  // Most groups are in no other, and a step of the walk costs far more than finding that out.
  const used = await rows<{ id: number }>(
    readerOf(context),
    sql`select unnest(${ints(groups.map(({ id }) => id))}) as id
        intersect (select member_group_id from membership where member_group_id is not null and removed_by is null
                   union all select unnest(array[left_id, right_id]) from composite where removed_by is null)`,
  );
  if (used.length === 0) return () => [];
  const ids = used.map(({ id }) => id);
  const graph = await seenGraphAbove(context, ids);
  const held = new Map(ids.map((id) => [id, [...graph.groupsOf(id)]]));
  const above = await briefGroups(context, { keys: { ids: new Set([...held.values()].flat()) } });
  const ranked = new Map(
    above.flatMap((group, rank) => (has(group.rights, "read") ? [[group.id, { group, rank }]] : [])),
  );
  return (groupId) =>
    (held.get(groupId) ?? [])
      .flatMap((id) => ranked.get(id) ?? [])
      .sort((a, b) => a.rank - b.rank)
      .map(({ group }) => ({ group, direct: graph.parentsOf(groupId).includes(group.id) }));
}

/** The people and groups directly in those of these groups that the reader may read, or only those `among` them. */
export function briefMemberships(
  context: ReadContext,
  groups: BriefGroup[],
  among?: number[],
): Promise<{ groupId: number; memberId: number }[]> {
  return rows(
    readerOf(context),
    sql`select m.group_id, m.member_id from membership m
        where m.group_id = any(${ints(readableIds(groups))}) and ${inForce()} and ${withinDates(sql`m.group_id`)} and ${memberIsVisible(context)}
          ${among && sql`and m.member_id = any(${ints(among)})`} order by 1, 2`,
  );
}
