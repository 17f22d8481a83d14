// The groups that people are in, among those whose members the reader may see. Someone deactivated is left with only
// their direct memberships.
import { type SQL, sql } from "drizzle-orm";
import { ints, rows } from "@/db/sql";
import { mayOnGroup } from "@/lib/access/policy-sql";
import { loadGraphAbove } from "@/lib/effective/load-graph";
import { effectiveMembersSql } from "@/lib/effective/members-sql";
import { inForce } from "@/lib/effective/time";
import { compile } from "./compile";
import type { Condition, Reading } from "./condition";
import { groupName } from "./group-name";
import { groupScope } from "./groups";

export type GroupOfPerson = { id: number; uuid: string; name: string; isDirect: boolean };

export async function groupsOfPeople(
  { access, reader }: Reading,
  people: { id: number; active: boolean }[],
): Promise<Map<number, GroupOfPerson[]>> {
  const graph = await loadGraphAbove(
    reader,
    people.map(({ id }) => id),
  );
  if (graph.isEmpty) return new Map();
  const reached = new Map(
    people.map(({ id, active }) => [id, [...(active ? graph.groupsOf(id) : graph.parentsOf(id))]]),
  );
  const readable = await rows<Omit<GroupOfPerson, "isDirect">>(
    reader,
    sql`select g.id, g.uuid, ${groupName(access)} as name from grp g
        where g.id = any(${ints(new Set([...reached.values()].flat()))}) and ${mayOnGroup(access, "read")}`,
  );
  const byId = new Map(readable.map((group) => [group.id, group]));
  return new Map(
    Array.from(reached, ([personId, groupIds]) => {
      const direct = new Set(graph.parentsOf(personId));
      const groups = groupIds.flatMap((id) => byId.get(id) ?? []);
      return [personId, groups.map((group) => ({ ...group, isDirect: direct.has(group.id) }))];
    }),
  );
}

/** `person p` is in a group that meets the condition. */
export async function inSomeGroup({ access, reader }: Reading, where: Condition): Promise<SQL> {
  const scope = groupScope(access);
  const matching = async (isDirect: boolean): Promise<SQL> => {
    const columns = { ...scope.columns, isDirect: sql`${String(isDirect)}::text` };
    return sql`select g.id from grp g
               where not g.deleted and ${mayOnGroup(access, "read")} and ${await compile(where, { ...scope, columns })}`;
  };
  const above = await rows<{ id: number }>(reader, await matching(false));
  const effective = await effectiveMembersSql(
    reader,
    above.map(({ id }) => id),
  );
  return sql`p.id in (
    select m.member_id from membership m where m.group_id in (${await matching(true)}) and ${inForce()}
    union all
    select e.person_id from (${effective}) e
    where not exists (select from membership m where m.group_id = e.group_id and m.member_id = e.person_id and ${inForce()}))`;
}
