// A group is borrowed when someone who does not administer it makes it a member or a factor of another. That use shows
// its people only while the borrower may read it, unless its admins keep the use. Who is a member never depends on this.

import { sql } from "drizzle-orm";
import type { Reader } from "@/db/connection";
import { db } from "@/db/connection";
import { ints, rows } from "@/db/sql";
import { edgesAbove, effectiveEdges, loadGraphAbove } from "@/lib/graph/load-graph";
import { inForce } from "@/lib/graph/time";
import type { Veil } from "@/lib/graph/veil";
import { edgeKey } from "@/lib/graph/veil";
import { EVERYONE } from "@/lib/model/grant";
import type { SiteRole } from "@/lib/model/person";
import type { Access } from "./access";
import { holdsEverywhere } from "./policy";
import { mayOnGroup } from "./policy-sql";

/** The admins have kept the use that the `borrowing` row `b` is about. */
export const IS_KEPT = sql`exists (select from access_grant kept
  where kept.group_id = b.inner_id and kept.holder_id = b.outer_id and kept.privilege = 'share' and kept.removed_by is null)`;

/** The borrower in `b`, or whoever they have been merged into. */
export const BORROWER = sql`(select coalesce(merged_into, id) from person where id = b.person_id)`;

/** The use that `b` is about is on record. */
const IS_IN_USE = sql`(exists (select from membership m where m.member_id = b.inner_id and m.group_id = b.outer_id and m.removed_by is null)
  or exists (select from composite c where c.group_id = b.outer_id and b.inner_id in (c.left_id, c.right_id) and c.removed_by is null))`;

type Borrowed = { innerId: number; outerId: number; personId: number };

/** Those of these uses whose borrower may no longer read the inner group. */
export async function lapsedAmong<Found extends Borrowed>(reader: Reader, uses: Found[]): Promise<Found[]> {
  if (uses.length === 0) return [];
  const people = [...new Set(uses.map(({ personId }) => personId))];
  const [graph, standing, readers] = await Promise.all([
    loadGraphAbove(reader, people),
    rows<{ id: number; siteRole: SiteRole }>(
      reader,
      sql`select id, site_role from person where id = any(${ints(people)}) and active and not deleted`,
    ),
    rows<{ id: number; holderIds: number[] }>(
      reader,
      sql`select g.id, array(
            select holder_id from access_grant a where a.removed_by is null and a.privilege in ('admin', 'read')
              and (a.group_id = g.id or a.folder_id = any(f.lineage))
            union all select m.member_id from membership m where m.group_id = g.id and m.role <> 'member' and ${inForce()}) as holder_ids
          from grp g join folder f on f.id = g.folder_id where g.id = any(${ints(new Set(uses.map(({ innerId }) => innerId)))})`,
    ),
  ]);
  const holders = new Map(readers.map(({ id, holderIds }) => [id, holderIds]));
  const borrowers = new Map(standing.map(({ id, siteRole }) => [id, { siteRole, memberOf: graph.groupsOf(id) }]));
  return uses.filter(({ innerId, personId }) => {
    const borrower = borrowers.get(personId);
    if (!borrower) return true;
    const { siteRole, memberOf } = borrower;
    const holds = (id: number): boolean => id === EVERYONE || id === personId || memberOf.has(id);
    return !(siteRole === "sysadmin" || memberOf.has(innerId) || holders.get(innerId)?.some(holds));
  });
}

type Asking = {
  /** The question is about other times than now, and so about uses that have since ended too. */
  otherTimes?: unknown;
  /** It is about this one person. Nothing about oneself is veiled. */
  about?: number;
};

/** What to leave out of any answer about effective membership for this reader. Undefined, as nearly always, is nothing. */
export async function veilFor(
  access: Access & { reader?: Reader },
  { otherTimes, about }: Asking = {},
): Promise<Veil | undefined> {
  if (holdsEverywhere(access, "read") || about === access.actor.personId) return undefined;
  const reader = access.reader ?? db();
  const unread = await rows<Borrowed>(
    reader,
    sql`select b.inner_id, b.outer_id, ${BORROWER} as person_id from borrowing b join grp g on g.id = b.inner_id
        where not ${mayOnGroup(access, "read")} and not ${IS_KEPT} and ${otherTimes ? sql`true` : IS_IN_USE}`,
  );
  const lapsed = await lapsedAmong(reader, unread);
  if (lapsed.length === 0) return undefined;
  const outerIds = lapsed.map(({ outerId }) => outerId);
  const above = await edgesAbove(
    reader,
    outerIds,
    otherTimes ? { memberships: sql`true`, everyRule: true } : effectiveEdges(),
  );
  return {
    edges: new Set(lapsed.map(({ outerId, innerId }) => edgeKey(outerId, innerId))),
    partial: new Set([...outerIds, ...above.map(({ parentId }) => parentId)]),
  };
}

/** Whether a use of this group has lapsed, and whether a use in it has. */
export async function lapsesOf(groupId: number): Promise<{ asInner: boolean; asOuter: boolean }> {
  const borrowed = await rows<Borrowed>(
    db(),
    sql`select inner_id, outer_id, ${BORROWER} as person_id from borrowing b where ${groupId} in (inner_id, outer_id) and not ${IS_KEPT} and ${IS_IN_USE}`,
  );
  const lapsed = await lapsedAmong(db(), borrowed);
  return {
    asInner: lapsed.some(({ innerId }) => innerId === groupId),
    asOuter: lapsed.some(({ outerId }) => outerId === groupId),
  };
}
