// The graph with the time for which each edge held, so that one reading answers for a whole period.
import { type SQL, sql } from "drizzle-orm";
import type { Reader } from "@/db/connection";
import { ints, rows } from "@/db/sql";
import type { Edge } from "./load-graph";
import type { Period } from "./time";
import { inForce, onRecord, recordedIn, timeOf } from "./time";

/** Holds from `since` until just before `until`. */
export type Span = { since: string; until: string | null };

export type Dates = { addedAt: string; startsAt: string | null; endsAt: string | null };

export type TimedEdge = Edge & Span & Dates & { childIsGroup: boolean };

/** Every edge on a way up from, or down from, these ids: those in force now, or else those on record in the period. */
export function loadTimedEdges(
  reader: Reader,
  way: "up" | "down",
  ids: number[],
  period?: Period,
): Promise<TimedEdge[]> {
  const up = way === "up";
  const step = (members: SQL): SQL => sql`
    select m.group_id as parent_id, m.member_id as child_id, m.member_group_id is not null as child_is_group,
           null::text as operator, null::int as left_id, null::int as right_id, m.added_by, m.removed_by, m.starts_at, m.ends_at
    from membership m
    where ${up ? sql`m.member_id` : sql`m.group_id`} = node.id and ${members} and ${period ? recordedIn(period, "m") : inForce()}
    union all
    select c.group_id, ${up ? sql`node.id` : sql`unnest(array[c.left_id, c.right_id])`}, true,
           c.operator, c.left_id, c.right_id, c.added_by, c.removed_by, null, null
    from composite c
    where ${up ? sql`(c.left_id = node.id or c.right_id = node.id)` : sql`c.group_id = node.id`}
      and ${period ? recordedIn(period, "c") : onRecord(undefined, "c")}`;
  return rows<TimedEdge>(
    reader,
    sql`with recursive node(id) as (
          select unnest(${ints(ids)})
          union select ${up ? sql`edge.parent_id` : sql`edge.child_id`}
          from node, lateral (${step(up ? sql`true` : sql`m.member_group_id is not null`)}) edge)
        select edge.*, added.at as added_at, greatest(added.at, edge.starts_at) as since, least(removed.at, edge.ends_at) as until
        from node, lateral (${step(sql`true`)}) edge
        left join change added on added.id = edge.added_by left join change removed on removed.id = edge.removed_by`,
  );
}

/** When these people were deactivated or deleted: in the period, or else now. */
export function loadAbsences(reader: Reader, ids: number[], period?: Period): Promise<(Span & { id: number })[]> {
  return rows(
    reader,
    sql`select principal_id as id, ${timeOf(sql`added_by`)} as since, ${timeOf(sql`removed_by`)} as until from absence
        where principal_id = any(${ints(ids)}) and ${period ? sql`true` : sql`removed_by is null`}`,
  );
}
