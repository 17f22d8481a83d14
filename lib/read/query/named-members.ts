// Memberships in force, with no more of the other side than its ids and what it is called. For long lists, where
// whole records would take most of the time.
import { sql } from "drizzle-orm";
import { batches, ints, onlyRow, rows } from "@/db/sql";
import { mayOnGroup } from "@/lib/access/policy-sql";
import { everyItem } from "@/lib/base/pacing";
import { withinDates } from "@/lib/graph/dormancy";
import { inForce } from "@/lib/graph/time";
import { nameOf, type PersonNames } from "@/lib/model/person";
import { has } from "@/lib/model/rights";
import { seenGraphAbove } from "@/lib/read/members/seen";
import { type ReadContext, readerOf } from "./context";
import { mayShareLabel, plainLabelOf, soleLabelOf } from "./group-labels";
import type { GroupRecord } from "./groups";

export type Named = { id: number; uuid: string; label: string; isGroup: boolean };

/** Which of its labels a group goes by. */
export type Naming = "label" | "soleLabel";

/** The driver decodes all of a result in one go, which for more than this holds up other requests. */
const AT_ONCE = 25_000;

/** By name, among those on which the reader has the right. */
export async function namedGroups(
  context: ReadContext,
  ids: Iterable<number>,
  naming: Naming,
  right?: "view" | "read",
): Promise<Named[]> {
  const reader = readerOf(context);
  const groups = await rows<Named & { isShared: boolean }>(
    reader,
    sql`select g.id, g.uuid, ${plainLabelOf(context, "g")} as label, true as is_group,
               ${naming === "soleLabel" ? mayShareLabel(context) : sql`false`} as is_shared
        from grp g where g.id = any(${ints(ids)}) and not g.deleted and ${right ? mayOnGroup(context, right) : sql`true`}
        order by g.search, g.id`,
  );
  // Asked apart, since weighing claims takes longer to plan than the rest takes to run.
  const shared = groups.filter(({ isShared }) => isShared).map(({ id }) => id);
  if (shared.length === 0) return groups;
  const sole = await rows<{ id: number; label: string }>(
    reader,
    sql`select g.id, ${soleLabelOf(context, "g")} as label from grp g where g.id = any(${ints(shared)})`,
  );
  const labels = new Map(sole.map(({ id, label }) => [id, label]));
  return groups.map((group) => ({ ...group, label: labels.get(group.id) ?? group.label }));
}

/** Each group's direct members by id, deactivated ones too, if the reader may see them. `show` is called once for each. */
export async function namedMembers<Shown>(
  context: ReadContext,
  groups: GroupRecord[],
  naming: Naming,
  show: (member: Named) => Shown,
): Promise<(groupId: number) => Shown[]> {
  const reader = readerOf(context);
  const readable = groups.flatMap(({ id, rights }) => (has(rights, "read") ? [id] : []));
  if (readable.length === 0) return () => [];
  const lists = await rows<{ groupId: number; ids: number[]; children: number[] | null }>(
    reader,
    sql`select m.group_id, json_agg(m.member_id order by m.member_id) as ids,
               json_agg(m.member_id) filter (where m.member_group_id is not null) as children
        from membership m where m.group_id = any(${ints(readable)}) and ${inForce()} and ${withinDates(sql`m.group_id`)} group by 1`,
  );
  const shown = new Map<number, Shown>();
  const children = lists.flatMap((list) => list.children ?? []);
  if (children.length > 0)
    for (const child of await namedGroups(context, children, naming, "view")) shown.set(child.id, show(child));
  for (const some of batches([...new Set(lists.flatMap(({ ids }) => ids))], AT_ONCE)) {
    const { people } = await onlyRow<{ people: (PersonNames & { id: number; uuid: string })[] }>(
      reader,
      sql`select coalesce(json_agg(p), '[]') as people from (
            select id, uuid, display_name as "displayName", first_name as "firstName", last_name as "lastName", email, username
            from person where id = any(${ints(some)})) p`,
    );
    await everyItem(people, (person) =>
      shown.set(person.id, show({ id: person.id, uuid: person.uuid, label: nameOf(person), isGroup: false })),
    );
  }
  const idsIn = new Map(lists.map(({ groupId, ids }) => [groupId, ids]));
  return (groupId) => (idsIn.get(groupId) ?? []).map((id) => shown.get(id)).filter((one) => one !== undefined);
}

/**
 * The groups that each person is in and the reader may read, by name and under their sole labels. Someone deactivated
 * has only their direct memberships. `show` is called once for each way of being in each group.
 */
export async function namedGroupsOf<Shown>(
  context: ReadContext,
  people: { id: number; active: boolean }[],
  show: (group: Named, direct: boolean) => Shown,
): Promise<(personId: number) => Shown[]> {
  if (people.length === 0) return () => [];
  const graph = await seenGraphAbove(
    context,
    people.map(({ id }) => id),
  );
  if (graph.isEmpty) return () => [];
  const held = new Map(people.map(({ id, active }) => [id, [...(active ? graph.groupsOf(id) : graph.parentsOf(id))]]));
  const groups = await namedGroups(context, new Set([...held.values()].flat()), "soleLabel", "read");
  type Ranked = { group: Named; rank: number; direct?: Shown; indirect?: Shown };
  const ranked = new Map(groups.map((group, rank): [number, Ranked] => [group.id, { group, rank }]));
  return (personId) => {
    const parents = new Set(graph.parentsOf(personId));
    const theirs = (held.get(personId) ?? []).map((id) => ranked.get(id)).filter((one) => one !== undefined);
    return theirs
      .sort((a, b) => a.rank - b.rank)
      .map((one) => {
        const way = parents.has(one.group.id) ? "direct" : "indirect";
        one[way] ??= show(one.group, way === "direct");
        return one[way];
      });
  };
}
