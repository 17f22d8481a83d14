// Who is in what, and in which way, for many groups or many members at once.

import { sql } from "drizzle-orm";
import { db, inSnapshot } from "@/db/connection";
import { allOf, ints, rows } from "@/db/sql";
import type { Access } from "@/lib/access/access";
import { mayOnGroup } from "@/lib/access/policy-sql";
import { listsBy } from "@/lib/base/maps";
import { graphOf } from "@/lib/graph/load-graph";
import {
  type Dates,
  loadAbsences,
  loadTimedLinks,
  type Period,
  type Span,
  type TimedLink,
} from "@/lib/graph/load-spans";
import { inForce, present } from "@/lib/graph/time";
import { type GroupRecord, requireRight } from "@/lib/read/query/groups";

/** `nested` is through a member group, and `rule` through the group's own composite. */
export type Way = "direct" | "nested" | "rule";

/** One for each way in which a person or a group is in a group. Only a direct one has dates. */
export type Tie = { groupId: number; memberId: number; way: Way; dates?: Dates; lapsed?: boolean };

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

/** The ties to groups that the reader may read: now, or at any time in the period. A rule lets in only people. */
export function listTies(access: Access, { groupIds, memberIds }: Between, period?: Period): Promise<Tie[]> {
  return inSnapshot(async (tx) => {
    const links = await loadTimedLinks(tx, memberIds ? "up" : "down", memberIds ?? groupIds ?? [], period);
    const above = listsBy(links, ({ childId }) => childId);
    const members = [...new Set(memberIds ?? above.keys())].sort((a, b) => a - b);

    const absences = listsBy(await loadAbsences(tx, members, period), ({ id }) => id);
    const readable = await rows<{ id: number }>(
      tx,
      sql`select g.id from grp g
          where g.id = any(${ints(groupIds ?? new Set(links.map(({ parentId }) => parentId)))}) and ${mayOnGroup(access, "read")}`,
    );
    const wanted = new Set(readable.map(({ id }) => id));
    return members.flatMap((id) =>
      tiesOver(id, linksFrom(id, above), absences.get(id) ?? [], period).filter(({ groupId }) => wanted.has(groupId)),
    );
  });
}

function linksFrom(memberId: number, above: Map<number, TimedLink[]>): TimedLink[] {
  const isGroup = above.get(memberId)?.[0]?.childIsGroup;
  const found: TimedLink[] = [];
  const reached = new Set([memberId]);
  for (const id of reached)
    for (const link of above.get(id) ?? []) {
      if (isGroup && link.operator) continue;
      found.push(link);
      reached.add(link.parentId);
    }
  return found;
}

/** Nothing changes between the ends of spans, so the period is judged at its start and at each of those. */
function tiesOver(memberId: number, links: TimedLink[], absences: Span[], period: Period | undefined): Tie[] {
  if (!period) return absences.length > 0 ? [] : tiesAmong(memberId, links);
  const ends = [...links, ...absences].flatMap(({ since, until }) => (until ? [since, until] : [since]));
  const ties = new Map<string, Tie>();
  for (const at of new Set([period.from, ...ends.filter((end) => end > period.from && end <= period.to)])) {
    const holds = ({ since, until }: Span): boolean => since <= at && (until === null || until > at);
    if (absences.some(holds)) continue;
    for (const tie of tiesAmong(memberId, links.filter(holds))) ties.set(`${tie.groupId} ${tie.way}`, tie);
  }
  return [...ties.values()];
}

function tiesAmong(memberId: number, links: TimedLink[]): Tie[] {
  const held = graphOf(links).groupsOf(memberId);
  const ties = new Map<string, Tie>();
  for (const link of links) {
    const way = link.operator ? "rule" : link.childId === memberId ? "direct" : "nested";
    if (!held.has(link.parentId) || (way === "nested" && !held.has(link.childId))) continue;
    ties.set(`${link.parentId} ${way}`, {
      groupId: link.parentId,
      memberId,
      way,
      dates: way === "direct" ? link : undefined,
    });
  }
  return [...ties.values()];
}

/** Direct memberships that are on record but do not count: outside their dates, or of someone deactivated. */
export async function listLapsedTies(access: Access, { groupIds, memberIds }: Between): Promise<Tie[]> {
  const found = await rows<Dates & { groupId: number; memberId: number }>(
    db(),
    sql`select m.group_id, m.member_id, m.added_at, m.starts_at, m.ends_at from membership m join grp g on g.id = m.group_id
        where ${allOf([groupIds && sql`m.group_id = any(${ints(groupIds)})`, memberIds && sql`m.member_id = any(${ints(memberIds)})`])}
          and m.removed_by is null and not (${inForce()} and ${present(sql`m.member_id`)}) and ${mayOnGroup(access, "read")}
        order by m.member_id, m.group_id`,
  );
  return found.map(({ groupId, memberId, ...dates }) => ({ groupId, memberId, way: "direct", dates, lapsed: true }));
}
