// The graph with the time for which each edge held, so that one reading answers for a whole period.

import { type SQL, sql } from "drizzle-orm";
import type { Reader } from "@/db/connection";
import { ints, rows } from "@/db/sql";
import type { Role } from "@/lib/model/membership";
import { clippedToDates, type Turn, withinDates } from "./dormancy";
import type { Edge } from "./load-graph";
import type { Period } from "./time";
import { inForce, onRecord, recordedIn, timeOf } from "./time";

/** Holds from `since` until just before `until`. */
export type Span = { since: string; until: string | null };

export const covers = ({ since, until }: Span, at: string): boolean => since <= at && (until === null || until > at);

/** The ids of the changes that put a row on record and took it off. */
type Recorded = { addedBy: number; removedBy: number | null };

export type Dates = { addedAt: string; startsAt: string | null; endsAt: string | null };

export type TimedEdge = Edge &
  Span &
  Dates &
  Recorded & { childIsGroup: boolean; removedAt: string | null; role: Role | null; reason: string | null } & {
    turns?: Turn[];
  };

/** Those in force now, or else those on record in the period or ever. `within` keeps to the edges into these groups. */
type Which = { period?: Period | "ever"; within?: number[]; groupsOnly?: boolean };

/** Every edge on a way up from, or down from, these ids. */
export async function loadTimedEdges(
  reader: Reader,
  way: "up" | "down",
  ids: number[],
  { period, within, groupsOnly }: Which,
): Promise<TimedEdge[]> {
  const up = way === "up";
  const when = (alias: string, now: SQL): SQL =>
    period === "ever"
      ? sql`true`
      : period
        ? recordedIn(period, alias)
        : sql`${now} and ${withinDates(sql.raw(`${alias}.group_id`))}`;
  const nested = sql`m.member_group_id is not null`;
  // As a set, and not as a condition, which would be tried against the index once for each of its groups.
  const into = within ? sql`edge.parent_id in (select unnest(${ints(within)}))` : sql`true`;
  const step = (members: SQL): SQL => sql`
    select m.group_id as parent_id, m.member_id as child_id, ${nested} as child_is_group,
           null::text as operator, null::int as left_id, null::int as right_id, m.added_by, m.removed_by, m.starts_at, m.ends_at, m.role, m.reason
    from membership m
    where ${up ? sql`m.member_id` : sql`m.group_id`} = node.id and ${members} and ${when("m", inForce())}
    union all
    select c.group_id, ${up ? sql`node.id` : sql`unnest(array[c.left_id, c.right_id])`}, true,
           c.operator, c.left_id, c.right_id, c.added_by, c.removed_by, null, null, null, null
    from composite c
    where ${up ? sql`(c.left_id = node.id or c.right_id = node.id)` : sql`c.group_id = node.id`}
      and ${when("c", onRecord(undefined, "c"))}`;
  const edges = await rows<TimedEdge>(
    reader,
    sql`with recursive node(id) as (
          select unnest(${ints(ids)})
          union select ${up ? sql`edge.parent_id` : sql`edge.child_id`}
          from node, lateral (${step(up ? sql`true` : nested)}) edge where ${into})
        select edge.*, added.at as added_at, removed.at as removed_at,
               greatest(added.at, edge.starts_at) as since, least(removed.at, edge.ends_at) as until
        from node, lateral (${step(groupsOnly ? nested : sql`true`)}) edge
        left join change added on added.id = edge.added_by left join change removed on removed.id = edge.removed_by
        where ${into}`,
  );
  return period ? clippedToDates(reader, edges) : edges;
}

/** The edges on a way up from this member, given all of them by their child. A rule lets in only people. */
export function edgesFrom(memberId: number, above: Map<number, TimedEdge[]>): TimedEdge[] {
  const isGroup = above.get(memberId)?.[0]?.childIsGroup;
  const found: TimedEdge[] = [];
  const reached = new Set([memberId]);
  for (const id of reached)
    for (const edge of above.get(id) ?? []) {
      if (isGroup && edge.operator) continue;
      found.push(edge);
      reached.add(edge.parentId);
    }
  return found;
}

export type Absence = Span & Recorded & { id: number; how: "deactivated" | "offboarded" | "deleted" | "merged" };

/** When these people were deactivated or deleted: ever, or else now. */
export function loadAbsences(reader: Reader, ids: number[], ever: boolean): Promise<Absence[]> {
  return rows(
    reader,
    sql`select a.principal_id as id, a.added_by, a.removed_by, c.at as since, ${timeOf(sql`a.removed_by`)} as until,
               case when e.after ->> 'mergedInto' is not null then 'merged' when e.after ->> 'deleted' = 'true' then 'deleted'
                    when a.principal_id = any(c.offboarded) then 'offboarded' else 'deactivated' end as how
        from absence a left join change c on c.id = a.added_by
        left join edit e on (e.change_id, e.subject, e.subject_id) = (a.added_by, 'person', a.principal_id)
        where a.principal_id = any(${ints(ids)}) and ${ever ? sql`true` : sql`a.removed_by is null`}`,
  );
}
