import { sql } from "drizzle-orm";
import { db, inSnapshot, type Reader } from "@/db/connection";
import { firstRow, ints, rows } from "@/db/sql";
import { entry } from "@/lib/base/maps";
import type { Composite, Operator } from "@/lib/model/group";
import { type Dormant, dormantAmong } from "./dormancy";
import type { Graph } from "./graph";
import { edgesAbove, graphOf, loadGraphAbove } from "./load-graph";
import { type At, inForce, madeBy, notEnded, onRecord, present, timeOf } from "./time";
import type { Veil } from "./veil";

/** A graph can hold more paths than anyone could read, so only this many are listed. They are all counted. */
const MOST_PATHS = 20;
const MOST_OBSTACLES = 10;

/** One group on a path. `rule` is there when the step into it is through its composite; `other` is the factor not taken. */
export type Step<G> = {
  group: G;
  rule?: { operator: Operator; other: G /** For "both", a path into the other. */; also?: Step<G>[] };
};

export type Obstacle<G> =
  | { type: "inactive" }
  | {
      type: "ended" | "notStarted" | "removed";
      group: G /** Null when it is the person's own membership. */;
      member: G | null;
      at: string;
    }
  | (Dormant & { group: G })
  | { type: "excluded" | "missing"; group: G; factor: G };

/** Each path runs from a group that the person is directly in, up to the group asked about. */
export type Explanation<G> = { member: boolean; paths: Step<G>[][]; pathCount: number; obstacles: Obstacle<G>[] };

/**
 * In ids, and for anyone: `why.ts` checks the reader's rights and masks the names. `forReading` adds the obstacles, and
 * makes one path of the two into a group that needs both its factors, since losing either ends it.
 */
export function explain(
  groupId: number,
  personId: number,
  at: At,
  forReading: boolean,
  veil?: Veil,
): Promise<Explanation<number>> {
  const read = async (tx: Reader): Promise<Explanation<number>> => {
    const [graph, isPresent] = await Promise.all([
      loadGraphAbove(tx, [personId], at, veil),
      firstRow(tx, sql`select 1 where ${present(sql`${personId}::int`, at)}`),
    ]);
    const held = graph.groupsOf(personId).add(personId);
    if (isPresent && held.has(groupId))
      return { member: true, obstacles: [], ...pathsTo(graph, held, groupId, personId, forReading) };
    const obstacles = !isPresent
      ? [{ type: "inactive" } as const]
      : forReading && !veil?.partial.has(groupId)
        ? await obstaclesTo(tx, held, groupId, personId, at)
        : [];
    return { member: false, paths: [], pathCount: 0, obstacles };
  };
  // The paths alone come from one statement, and so need no snapshot to be consistent.
  return forReading ? inSnapshot(read) : read(db());
}

/** `held` is the person, and every group that they are in. */
export function pathsTo(
  graph: Graph,
  held: Set<number>,
  groupId: number,
  personId: number,
  joinsBoth: boolean,
): Pick<Explanation<number>, "paths" | "pathCount"> {
  const reached = graph.reach(personId);
  const isJoined = (id: number): boolean => joinsBoth && graph.composites.get(id)?.operator === "intersection";
  // Only nodes that hold the person are followed, so no branch is a dead end and the work is bounded by the output.
  const beneath = (id: number): number[] => {
    const all = (reached.get(id) ?? []).filter((child) => held.has(child));
    return isJoined(id) ? all.sort((a, b) => count(a) - count(b)).slice(0, 1) : all;
  };
  const counts = new Map([[personId, 1]]);
  const count = (id: number): number =>
    entry(counts, id, () => beneath(id).reduce((sum, child) => sum + count(child), 0));

  const pathsInto = (top: number, most: number, withOthers: boolean): Step<number>[][] => {
    const paths: Step<number>[][] = [];
    const descend = (id: number, above: Step<number>[]): void => {
      if (id === personId) paths.push(above);
      const composite = graph.composites.get(id);
      for (const child of beneath(id)) {
        if (paths.length === most) return;
        const other = (child === composite?.leftId ? composite.rightId : composite?.leftId) ?? 0;
        const also = withOthers && isJoined(id) ? pathsInto(other, 1, false)[0] : undefined;
        descend(child, [
          { group: id, rule: composite && { operator: composite.operator, other, ...(also && { also }) } },
          ...above,
        ]);
      }
    };
    descend(top, []);
    return paths.sort((a, b) => a.length - b.length);
  };
  return { paths: pathsInto(groupId, MOST_PATHS, true), pathCount: count(groupId) };
}

type Lapsed = { groupId: number; memberId: number; type: "ended" | "notStarted" | "removed"; at: string };

/** Walks down from the group along every edge that the person has or once had, and reports where each is broken. */
async function obstaclesTo(
  tx: Reader,
  held: Set<number>,
  groupId: number,
  personId: number,
  at: At,
): Promise<Obstacle<number>[]> {
  const known = at ? madeBy(sql`m.added_by`, at) : sql`true`;
  const counted = sql`(${onRecord(at)} or (m.member_id = ${personId} and ${known}))`;
  const graph = graphOf(await edgesAbove(tx, [personId], { memberships: counted, at }));
  // The group's own rule says what is missing even when nothing that the person is in leads up to it.
  const own = await firstRow<Composite>(
    tx,
    sql`select operator, left_id, right_id from composite c where group_id = ${groupId} and ${onRecord(at, "c")}`,
  );
  if (own) graph.addComposite(groupId, own);
  const reached = graph.reach(personId);
  const latest = await rows<Lapsed & { holds: boolean }>(
    tx,
    sql`select distinct on (m.member_id, m.group_id) m.group_id, m.member_id, ${inForce(at)} as holds,
               case when not ${onRecord(at)} then 'removed' when ${notEnded(at)} then 'notStarted' else 'ended' end as type,
               case when not ${onRecord(at)} then ${timeOf(sql`m.removed_by`)} when ${notEnded(at)} then m.starts_at else m.ends_at end as at
        from membership m where m.member_id = any(${ints([personId, ...reached.keys()])}) and ${counted}
        order by m.member_id, m.group_id, m.added_by desc`,
  );

  const dormant = await dormantAmong(tx, [groupId, ...reached.keys()], at);

  const obstacles: Obstacle<number>[] = [];
  const toVisit = new Set([groupId]);
  for (const group of toVisit) {
    const outside = dormant.get(group);
    if (outside) obstacles.push({ ...outside, group });
    const rule = graph.composites.get(group);
    const needed = rule?.operator === "complement" ? [rule.leftId] : rule ? [rule.leftId, rule.rightId] : [];
    if (rule?.operator === "complement" && held.has(rule.rightId) && reached.has(rule.leftId))
      obstacles.push({ type: "excluded", group, factor: rule.rightId });
    for (const factor of needed.filter((id) => !held.has(id))) {
      if (rule?.operator !== "union") obstacles.push({ type: "missing", group, factor });
      toVisit.add(factor);
    }
    for (const edge of latest.filter((each) => each.groupId === group)) {
      if (!edge.holds)
        obstacles.push({
          type: edge.type,
          group,
          member: edge.memberId === personId ? null : edge.memberId,
          at: edge.at,
        });
      if (!held.has(edge.memberId)) toVisit.add(edge.memberId);
    }
  }
  return obstacles.slice(0, MOST_OBSTACLES);
}
