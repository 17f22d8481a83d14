// Who is in what, and in which way, for many groups or many members at once.

import { sql } from "drizzle-orm";
import { db, inSnapshot } from "@/db/connection";
import { allOf, ints, rows } from "@/db/sql";
import type { Access } from "@/lib/access/access";
import { veilFor } from "@/lib/access/borrowing";
import { mayOnGroup } from "@/lib/access/policy-sql";
import { listsBy } from "@/lib/base/maps";
import { withinDates } from "@/lib/graph/dormancy";
import { graphOf } from "@/lib/graph/load-graph";
import {
  covers,
  type Dates,
  edgesFrom,
  loadAbsences,
  loadTimedEdges,
  type Span,
  type TimedEdge,
} from "@/lib/graph/load-spans";
import type { Period } from "@/lib/graph/time";
import { inForce, present, timeOf } from "@/lib/graph/time";
import { behind } from "@/lib/graph/veil";
import { type GroupRecord, requireRight } from "@/lib/read/query/groups";

/** `nested` is through a member group, and `rule` through the group's own composite. */
export type Way = "direct" | "nested" | "rule";

/** One for each way in which a person or a group is in a group. Only a direct one has dates. */
export type EffectiveMembership = { groupId: number; memberId: number; way: Way; dates?: Dates; lapsed?: boolean };

/** At least one of the two is given. */
export type Between = { groupIds?: number[]; memberIds?: number[] };

/** Asking who is in a group takes `read`, and who holds its rights `admin`, except when asking only about oneself. */
export function requireToAsk(
  access: Access,
  group: GroupRecord,
  right: "read" | "admin",
  about?: (number | undefined)[],
): void {
  if (!about?.every((id) => id === access.actor.personId)) requireRight(group, right);
}

/** The memberships to groups that the reader may read: now, or at any time in the period. A rule lets in only people. */
export function listEffective(
  access: Access,
  { groupIds, memberIds }: Between,
  period?: Period,
): Promise<EffectiveMembership[]> {
  return inSnapshot(async (tx) => {
    const veil = await veilFor(
      { ...access, reader: tx },
      { otherTimes: period, about: memberIds?.length === 1 ? memberIds[0] : undefined },
    );
    const edges = behind(
      veil,
      await loadTimedEdges(tx, memberIds ? "up" : "down", memberIds ?? groupIds ?? [], { period }),
    );
    const above = listsBy(edges, ({ childId }) => childId);
    const members = [...new Set(memberIds ?? above.keys())].sort((a, b) => a - b);

    const absences = listsBy(await loadAbsences(tx, members, !!period), ({ id }) => id);
    const readable = await rows<{ id: number }>(
      tx,
      sql`select g.id from grp g
          where g.id = any(${ints(groupIds ?? new Set(edges.map(({ parentId }) => parentId)))}) and ${mayOnGroup(access, "read")}`,
    );
    const wanted = new Set(readable.map(({ id }) => id));
    return members.flatMap((id) =>
      membershipsOver(id, edgesFrom(id, above), absences.get(id) ?? [], period).filter(({ groupId }) =>
        wanted.has(groupId),
      ),
    );
  });
}

/** Nothing changes between the ends of spans, so the period is judged at its start and at each of those. */
function membershipsOver(
  memberId: number,
  edges: TimedEdge[],
  absences: Span[],
  period: Period | undefined,
): EffectiveMembership[] {
  if (!period) return absences.length > 0 ? [] : membershipsAmong(memberId, edges);
  const ends = [...edges, ...absences].flatMap(({ since, until }) => (until ? [since, until] : [since]));
  const memberships = new Map<string, EffectiveMembership>();
  for (const at of new Set([period.from, ...ends.filter((end) => end > period.from && end <= period.to)])) {
    const holds = (span: Span): boolean => covers(span, at);
    if (absences.some(holds)) continue;
    for (const membership of membershipsAmong(memberId, edges.filter(holds)))
      memberships.set(`${membership.groupId} ${membership.way}`, membership);
  }
  return [...memberships.values()];
}

function membershipsAmong(memberId: number, edges: TimedEdge[]): EffectiveMembership[] {
  const held = graphOf(edges).groupsOf(memberId);
  const memberships = new Map<string, EffectiveMembership>();
  for (const edge of edges) {
    const way = edge.operator ? "rule" : edge.childId === memberId ? "direct" : "nested";
    if (!held.has(edge.parentId) || (way === "nested" && !held.has(edge.childId))) continue;
    memberships.set(`${edge.parentId} ${way}`, {
      groupId: edge.parentId,
      memberId,
      way,
      dates: way === "direct" ? edge : undefined,
    });
  }
  return [...memberships.values()];
}

/** Direct memberships that are on record but do not count: outside their dates or their group's, or of someone deactivated. */
export async function listLapsed(access: Access, { groupIds, memberIds }: Between): Promise<EffectiveMembership[]> {
  const found = await rows<Dates & { groupId: number; memberId: number }>(
    db(),
    sql`select m.group_id, m.member_id, ${timeOf(sql`m.added_by`)} as added_at, m.starts_at, m.ends_at from membership m join grp g on g.id = m.group_id
        where ${allOf([groupIds && sql`m.group_id = any(${ints(groupIds)})`, memberIds && sql`m.member_id = any(${ints(memberIds)})`])}
          and m.removed_by is null and not (${inForce()} and ${present(sql`m.member_id`)} and ${withinDates(sql`g.id`)}) and ${mayOnGroup(access, "read")}
        order by m.member_id, m.group_id`,
  );
  return found.map(({ groupId, memberId, ...dates }) => ({ groupId, memberId, way: "direct", dates, lapsed: true }));
}
