import { sql } from "drizzle-orm";
import { inSnapshot, type Reader } from "@/db/connection";
import { ints, rows } from "@/db/sql";
import { veilFor } from "@/lib/access/borrowing";
import { mayOnGroup } from "@/lib/access/policy-sql";
import { entry } from "@/lib/base/maps";
import { everyItem } from "@/lib/base/pacing";
import { dormantAmong } from "@/lib/graph/dormancy";
import type { Graph } from "@/lib/graph/graph";
import type { Edge } from "@/lib/graph/load-graph";
import { edgesAbove, everBeneath, graphOf, loadGraphAbove } from "@/lib/graph/load-graph";
import { effectiveMembersSql } from "@/lib/graph/members-sql";
import { inForce } from "@/lib/graph/time";
import type { Veil } from "@/lib/graph/veil";
import { behind, edgeKey } from "@/lib/graph/veil";
import { isDormant } from "@/lib/model/group-dates";
import { holdsAt } from "@/lib/model/membership";
import type { Named } from "@/lib/read/search/named";
import { loadNames } from "@/lib/read/search/names";
import { plannedName } from "./describe";
import type { Plan } from "./plan";
import { reachedBy } from "./reach";

const SAMPLE = 6;
const MOST_GROUPS = 30;

export type Movement<Person> = { count: number; sample: Person[] };
type GroupImpact<Thing = Named> = { group: Thing; gained: Movement<Thing>; lost: Movement<Thing> };
/** `targets` are the names of those that would hear of it. An upload that a release stored has none. */
export type Impact = { groups: GroupImpact[]; moreGroups: number; targets?: string[] };

/**
 * Who would gain or lose effective membership other than by the plan's own additions and removals of people,
 * in the groups that the actor may read. The largest movements come first.
 */
export async function impactOf(plan: Plan): Promise<Impact> {
  const { draft } = plan;
  const { moved, targets } = await inSnapshot(async (tx) => {
    const all = await movements(tx, plan);
    const readable = await rows<{ id: number }>(
      tx,
      sql`select id from grp g where id = any(${ints(all.keys())}) and ${mayOnGroup(draft.access, "read")}`,
    );
    const ids = new Set(readable.map(({ id }) => id));
    return {
      moved: [...all.values()].filter(({ group }) => group < 0 || ids.has(group)),
      targets: await reachedBy(tx, plan, [...all.keys()]),
    };
  });
  const size = ({ gained, lost }: GroupImpact<number>): number => gained.count + lost.count;
  const shown = moved.sort((a, b) => size(b) - size(a) || a.group - b.group).slice(0, MOST_GROUPS);

  const names = await loadNames(
    draft.access,
    shown.flatMap(({ group, gained, lost }) => [group, ...gained.sample, ...lost.sample]),
  );
  const name = (id: number): Named => (id < 0 && plannedName(draft, id)) || names.member(id);
  const named = ({ count, sample }: Movement<number>): Movement<Named> => ({ count, sample: sample.map(name) });
  return {
    groups: shown.map(({ group, gained, lost }) => ({ group: name(group), gained: named(gained), lost: named(lost) })),
    moreGroups: moved.length - shown.length,
    targets,
  };
}

async function movements(tx: Reader, plan: Plan): Promise<Map<number, GroupImpact<number>>> {
  const { draft, effects } = plan;
  const ruled = effects.groups.filter(({ before, after }) => (before ? "composite" in before : after.composite));
  const changedGroups = new Set([
    ...effects.members.map(({ groupId }) => groupId),
    ...ruled.map(({ after }) => after.id),
  ]);
  const renested = [
    ...effects.members.flatMap(({ memberId, before, after }) => ((after ?? before)?.isGroup ? [memberId] : [])),
    ...ruled.flatMap(({ before, after }) =>
      [before?.composite, after.composite].flatMap((rule) => (rule ? [rule.leftId, rule.rightId] : [])),
    ),
  ];
  const switched = effects.people.flatMap(({ before, after }) => (before && "active" in before ? [after.id] : []));
  const turned = effects.groups.flatMap(({ before, after }) =>
    before && isDormant({ ...after, ...before }, draft.now) !== isDormant(after, draft.now) ? [after.id] : [],
  );
  const tallies = new Map<number, GroupImpact<number>>();
  // With uses that are off the record too, since the plan may restore one, and with wherever it moves one to.
  const veil = await veilFor({ ...draft.access, reader: tx }, { otherTimes: true });
  for (const [key, use] of draft.uses) {
    if (!("movedFrom" in use)) continue;
    if (veil?.edges.has(edgeKey(use.movedFrom, use.innerId))) veil.edges.add(key);
  }
  if (renested.length + switched.length + turned.length === 0 && (await loadGraphAbove(tx, changedGroups)).isEmpty)
    return tallies;

  // Only those can be affected whose own memberships change, or who are in a group that gains or loses a parent,
  // or beneath one whose dates now let them in or shut them out.
  const beneath = await rows<{ personId: number }>(
    tx,
    sql`select distinct person_id from (${await effectiveMembersSql(tx, [...new Set(renested)], undefined, { veil })}) e order by 1`,
  );
  const people = new Set([
    ...switched,
    ...beneath.map(({ personId }) => personId),
    ...(await peopleBeneath(tx, turned)),
  ]);
  for (const { memberId, before, after } of effects.members) if (!(after ?? before)?.isGroup) people.add(memberId);

  const edges = await edgesAbove(
    tx,
    [...people, ...changedGroups].filter((id) => id > 0),
    // Those into dormant groups too, since the plan may change their dates.
    { memberships: inForce() },
  );
  const [graphBefore, graphAfter] = [
    graphOf(behind(veil, edges)),
    await edited(graphOf(behind(veil, edges)), plan, veil),
  ];
  for (const id of (await dormantAmong(tx, [...changedGroups, ...edges.map(({ parentId }) => parentId)])).keys())
    for (const graph of [graphBefore, graphAfter]) graph.dormant.add(id);
  for (const { after } of effects.groups)
    if (isDormant(after, draft.now)) graphAfter.dormant.add(after.id);
    else graphAfter.dormant.delete(after.id);
  const away = new Set(
    (await rows<{ id: number }>(tx, sql`select principal_id as id from absence where removed_by is null`)).map(
      ({ id }) => id,
    ),
  );

  await everyItem(people, (personId) => {
    const planned = draft.people.edited.get(personId);
    const before = away.has(personId) ? new Set<number>() : graphBefore.groupsOf(personId);
    const after = (planned ? planned.deleted || !planned.active : away.has(personId))
      ? new Set<number>()
      : graphAfter.groupsOf(personId);
    for (const [side, has, lacks] of [
      ["gained", after, before],
      ["lost", before, after],
    ] as const) {
      for (const group of has) {
        const isDirect =
          graphBefore.parentsOf(personId).includes(group) !== graphAfter.parentsOf(personId).includes(group);
        // Where a rule takes over from direct members, their removal does not say who is still in.
        if (lacks.has(group) || (isDirect && !graphAfter.composites.has(group))) continue;
        const movement = entry(tallies, group, () => ({
          group,
          gained: { count: 0, sample: [] },
          lost: { count: 0, sample: [] },
        }))[side];
        if (movement.count++ < SAMPLE) movement.sample.push(personId);
      }
    }
  });
  return tallies;
}

/** Everyone who could be in these groups, whatever the rules and the groups' dates say. */
async function peopleBeneath(tx: Reader, groupIds: number[]): Promise<number[]> {
  if (groupIds.length === 0) return [];
  const found = await rows<{ personId: number }>(
    tx,
    sql`select distinct m.person_id from membership m
        where m.group_id = any(${ints(await everBeneath(tx, groupIds))}) and m.person_id is not null and ${inForce()} order by 1`,
  );
  return found.map(({ personId }) => personId);
}

async function edited(graph: Graph, { draft, effects }: Plan, veil: Veil | undefined): Promise<Graph> {
  for (const { after } of effects.groups) graph.removeComposite(after.id);
  await everyItem(effects.members, ({ groupId, memberId, before, after }) => {
    if (before) graph.removeMember(groupId, memberId);
    if (after && holdsAt(after, draft.now) && !veil?.edges.has(edgeKey(groupId, memberId)))
      graph.addMember(groupId, memberId);
  });
  const rules = effects.groups.flatMap(({ after: { id, composite } }): Edge[] =>
    composite ? [composite.leftId, composite.rightId].map((childId) => ({ parentId: id, childId, ...composite })) : [],
  );
  for (const edge of behind(veil, rules)) if (edge.operator) graph.addComposite(edge.parentId, edge);
  return graph;
}
