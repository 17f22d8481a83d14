import { type SQL, sql } from "drizzle-orm";
import type { Reader } from "@/db/connection";
import { ints, rows } from "@/db/sql";
import type { Composite, Operator } from "@/lib/model/group";
import { Graph } from "./graph";
import { type At, inForce, onRecord } from "./time";

/** One step in the graph: a direct membership, or a factor of the composite that the last three fields define. */
export type Link = { parentId: number; childId: number } & (
  | { operator: null; leftId: null; rightId: null }
  | { operator: Operator; leftId: number; rightId: number }
);

/** Which memberships `m` count as links, and when composites are read. */
export type LinkRule = { memberships: SQL; at?: At };

const MEMBER_LINK = sql`m.group_id as parent_id, m.member_id as child_id, null::text as operator, null::int as left_id, null::int as right_id`;

/** Every link on a way up from these people or groups. */
export function linksAbove(reader: Reader, ids: Iterable<number>, rule: LinkRule): Promise<Link[]> {
  const step = sql`
    select ${MEMBER_LINK} from membership m where m.member_id = node.id and ${rule.memberships}
    union all
    select c.group_id, node.id, c.operator, c.left_id, c.right_id from composite c
    where (c.left_id = node.id or c.right_id = node.id) and ${onRecord(rule.at, "c")}`;
  return walk(reader, ids, step, sql`parent_id`);
}

/** Every link between groups on a way down from these groups. */
export function linksBelow(reader: Reader, ids: Iterable<number>, rule: LinkRule): Promise<Link[]> {
  const step = sql`
    select ${MEMBER_LINK} from membership m
    where m.group_id = node.id and m.member_group_id is not null and ${rule.memberships}
    union all
    select c.group_id, unnest(array[c.left_id, c.right_id]), c.operator, c.left_id, c.right_id from composite c
    where c.group_id = node.id and ${onRecord(rule.at, "c")}`;
  return walk(reader, ids, step, sql`child_id`);
}

function walk(reader: Reader, ids: Iterable<number>, step: SQL, next: SQL): Promise<Link[]> {
  return rows<Link>(
    reader,
    sql`with recursive node(id) as (
          select unnest(${ints(ids)}) union select link.${next} from node, lateral (${step}) link)
        select link.* from node, lateral (${step}) link order by parent_id, child_id`,
  );
}

export const effectiveLinks = (at?: At): LinkRule => ({ memberships: inForce(at), at });

export function compositeOf(link: Link): Composite | null {
  return link.operator ? { operator: link.operator, leftId: link.leftId, rightId: link.rightId } : null;
}

export function graphOf(links: Link[]): Graph {
  const graph = new Graph();
  for (const link of links) {
    const composite = compositeOf(link);
    if (composite) graph.addComposite(link.parentId, composite);
    else graph.addMember(link.parentId, link.childId);
  }
  return graph;
}

/** Whether the people among `ids` are active is the caller's to check. */
export async function loadGraphAbove(reader: Reader, ids: Iterable<number>, at?: At): Promise<Graph> {
  return graphOf(await linksAbove(reader, ids, effectiveLinks(at)));
}
