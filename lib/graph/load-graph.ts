import { type SQL, sql } from "drizzle-orm";
import type { Reader } from "@/db/connection";
import { ints, rows } from "@/db/sql";
import type { Composite, Operator } from "@/lib/model/group";
import { withinDates } from "./dormancy";
import { Graph } from "./graph";
import { type At, inForce, onRecord } from "./time";
import type { Veil } from "./veil";
import { behind } from "./veil";

/** One step in the graph: a direct membership, or a factor of the composite that the last three fields define. */
export type Edge = { parentId: number; childId: number } & (
  | { operator: null; leftId: null; rightId: null }
  | { operator: Operator; leftId: number; rightId: number }
);

/**
 * Which memberships `m` count as edges, and when composites are read. `everyRule` takes past ones too.
 * `dated` leaves out the edges into dormant groups.
 */
export type EdgeRule = { memberships: SQL; at?: At; everyRule?: boolean; dated?: boolean };

const MEMBER_EDGE = sql`m.group_id as parent_id, m.member_id as child_id, null::text as operator, null::int as left_id, null::int as right_id`;

/** Every edge on a way up from these people or groups. */
export function edgesAbove(reader: Reader, ids: Iterable<number>, rule: EdgeRule): Promise<Edge[]> {
  const step = sql`
    select ${MEMBER_EDGE} from membership m where m.member_id = node.id and ${rule.memberships}
    union all
    select c.group_id, node.id, c.operator, c.left_id, c.right_id from composite c
    where (c.left_id = node.id or c.right_id = node.id) and ${rule.everyRule ? sql`true` : onRecord(rule.at, "c")}`;
  return walk(reader, ids, step, sql`parent_id`, rule);
}

/** Every edge between groups on a way down from these groups. */
export function edgesBelow(reader: Reader, ids: Iterable<number>, rule: EdgeRule): Promise<Edge[]> {
  const step = sql`
    select ${MEMBER_EDGE} from membership m
    where m.group_id = node.id and m.member_group_id is not null and ${rule.memberships}
    union all
    select c.group_id, unnest(array[c.left_id, c.right_id]), c.operator, c.left_id, c.right_id from composite c
    where c.group_id = node.id and ${rule.everyRule ? sql`true` : onRecord(rule.at, "c")}`;
  return walk(reader, ids, step, sql`child_id`, rule);
}

function walk(reader: Reader, ids: Iterable<number>, step: SQL, next: SQL, { dated, at }: EdgeRule): Promise<Edge[]> {
  // Only at the end, which is cheaper to plan. What lies beyond a dormant group is then loaded, but cut off from the start.
  const counts = dated ? withinDates(sql`edge.parent_id`, at) : sql`true`;
  // The inner select hides how many ids there are. For thousands, the planner would set aside room for millions of nodes.
  return rows<Edge>(
    reader,
    sql`with recursive node(id) as (
          select unnest((select ${ints(ids)})) union select edge.${next} from node, lateral (${step}) edge)
        select edge.* from node, lateral (${step}) edge where ${counts} order by parent_id, child_id`,
  );
}

export const effectiveEdges = (at?: At): EdgeRule => ({ memberships: inForce(at), at, dated: true });

/** These groups, and all that are beneath them or ever have been. */
export async function everBeneath(reader: Reader, ids: number[]): Promise<number[]> {
  const edges = await edgesBelow(reader, ids, { memberships: sql`true`, everyRule: true });
  return [...new Set([...ids, ...edges.map(({ childId }) => childId)])];
}

export function compositeOf(edge: Edge): Composite | null {
  return edge.operator ? { operator: edge.operator, leftId: edge.leftId, rightId: edge.rightId } : null;
}

export function graphOf(edges: Edge[]): Graph {
  const graph = new Graph();
  for (const edge of edges) {
    const composite = compositeOf(edge);
    if (composite) graph.addComposite(edge.parentId, composite);
    else graph.addMember(edge.parentId, edge.childId);
  }
  return graph;
}

/** Whether the people among `ids` are active is the caller's to check. */
export async function loadGraphAbove(reader: Reader, ids: Iterable<number>, at?: At, veil?: Veil): Promise<Graph> {
  return graphOf(behind(veil, await edgesAbove(reader, ids, effectiveEdges(at))));
}
