// The memberships in force of many groups or many members at once, each list by name. Groups whose members the reader
// may not see are left out.

import { type SQL, sql } from "drizzle-orm";
import { ints, rows } from "@/db/sql";
import { entry } from "@/lib/base/maps";
import { everyItem } from "@/lib/base/pacing";
import { withinDates } from "@/lib/graph/dormancy";
import { inForce } from "@/lib/graph/time";
import type { Role } from "@/lib/model/membership";
import { has } from "@/lib/model/rights";
import { seenGraphAbove, seenMembersSql } from "@/lib/read/members/seen";
import { type ReadContext, readerOf } from "./context";
import { type GroupRecord, lookUpGroups } from "./groups";
import { type PersonRecord, peopleWithIds } from "./people";

type Direct = { groupId: number; memberId: number; role: Role };

export const readableIds = (groups: Pick<GroupRecord, "id" | "rights">[]): number[] =>
  groups.flatMap(({ id, rights }) => (has(rights, "read") ? [id] : []));

const directIn = (groupIds: number[], which: SQL): SQL =>
  sql`select m.group_id, m.member_id, m.role from membership m where m.group_id = any(${ints(groupIds)}) and ${which} and ${inForce()} and ${withinDates(sql`m.group_id`)}`;

/** Each group's memberships with their members' records, in the order of `members`. */
async function byGroup<Member extends { id: number }>(
  memberships: Direct[],
  members: Member[],
): Promise<Map<number, [Direct, Member][]>> {
  const held = new Map<number, Direct[]>();
  const lists = new Map<number, [Direct, Member][]>();
  await everyItem(memberships, (membership) => entry(held, membership.memberId, () => []).push(membership));
  await everyItem(members, (member) => {
    for (const membership of held.get(member.id) ?? [])
      entry(lists, membership.groupId, () => []).push([membership, member]);
  });
  return lists;
}

/** Each group's direct people, deactivated ones too. `indirect` adds the rest of its effective members. */
export async function peopleInGroups(
  context: ReadContext,
  groups: GroupRecord[],
  { indirect = false } = {},
): Promise<(groupId: number) => { person: PersonRecord; role: Role }[]> {
  const [reader, ids] = [readerOf(context), readableIds(groups)];
  if (ids.length === 0) return () => [];
  const direct = directIn(ids, sql`m.person_id is not null`);
  const memberships = await rows<Direct>(
    reader,
    indirect
      ? sql`select group_id, member_id, coalesce(role, 'member') as role
            from (${direct}) d full join (${await seenMembersSql(context, ids)}) e(group_id, member_id) using (group_id, member_id)`
      : direct,
  );
  const lists = await byGroup(
    memberships,
    await peopleWithIds(context, new Set(memberships.map(({ memberId }) => memberId))),
  );
  return (groupId) => (lists.get(groupId) ?? []).map(([{ role }, person]) => ({ person, role }));
}

/** The groups directly inside each group, among those that the reader may view. */
export async function groupsInGroups(
  context: ReadContext,
  groups: GroupRecord[],
): Promise<(groupId: number) => GroupRecord[]> {
  const memberships = await rows<Direct>(
    readerOf(context),
    directIn(readableIds(groups), sql`m.member_group_id is not null`),
  );
  if (memberships.length === 0) return () => [];
  const lists = await byGroup(
    memberships,
    (await lookUpGroups(context, { ids: memberships.map(({ memberId }) => memberId) })).all,
  );
  return (groupId) => (lists.get(groupId) ?? []).map(([, child]) => child);
}

export type Belonging = { group: GroupRecord; direct: boolean };

/** The groups that each person or group is in. Someone deactivated has only their direct memberships. */
export async function groupsOfMembers(
  context: ReadContext,
  members: { id: number; active?: boolean }[],
): Promise<(memberId: number) => Belonging[]> {
  if (members.length === 0) return () => [];
  const graph = await seenGraphAbove(
    context,
    members.map(({ id }) => id),
  );
  if (graph.isEmpty) return () => [];
  const held = new Map(
    members.map(({ id, active }) => [id, [...(active === false ? graph.parentsOf(id) : graph.groupsOf(id))]]),
  );
  const { all } = await lookUpGroups(context, { ids: new Set([...held.values()].flat()) }, "read");
  const ranked = new Map(all.map((group, rank) => [group.id, { group, rank }]));
  return (memberId) => {
    const parents = new Set(graph.parentsOf(memberId));
    const shown = (held.get(memberId) ?? []).flatMap((id) => ranked.get(id) ?? []).sort((a, b) => a.rank - b.rank);
    return shown.map(({ group }) => ({ group, direct: parents.has(group.id) }));
  };
}
