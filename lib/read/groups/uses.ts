import { type SQL, sql } from "drizzle-orm";
import { db } from "@/db/connection";
import type { Access } from "@/lib/access/access";
import { BORROWER, IS_KEPT, lapsedAmong } from "@/lib/access/borrowing";
import type { Page } from "@/lib/base/page";
import { pageOf } from "@/lib/base/page-sql";
import { notEnded } from "@/lib/graph/time";
import type { Named } from "@/lib/read/search/named";
import { loadNames } from "@/lib/read/search/names";
import { findGroup } from "./read";

export type UseRow = {
  outerId: number;
  /** Masked where the reader may not view it. */
  outer: Named;
  inRule: boolean;
  by: Named | null;
  since: string;
  /** `own` was made by an admin. A `lapsed` one shows nobody, since its borrower may no longer read the group. */
  state: "own" | "kept" | "borrowed" | "lapsed";
};

type Stored = Pick<UseRow, "outerId" | "inRule" | "since"> & {
  innerId: number;
  actorId: number | null;
  personId: number | null;
  isKept: boolean;
};

const usesOf = (groupId: number): SQL => sql`
  from (select m.group_id, false, m.added_by from membership m where m.member_id = ${groupId} and m.removed_by is null and ${notEnded()}
        union all select group_id, true, added_by from composite where ${groupId} in (left_id, right_id) and removed_by is null) u(outer_id, in_rule, added_by)
  join change c on c.id = u.added_by left join borrowing b on b.inner_id = ${groupId} and b.outer_id = u.outer_id`;

/** Every group that has this one as a member or in its rule, the borrowed first. For its admins. */
export async function listUses(access: Access, groupId: number, page: number): Promise<Page<UseRow>> {
  await findGroup(access, { id: groupId }, "admin");
  const found = await pageOf<Stored>(
    usesOf(groupId),
    page,
    (
      window,
    ) => sql`select u.outer_id, u.in_rule, c.at as since, c.actor_id, b.inner_id, ${BORROWER} as person_id, ${IS_KEPT} as is_kept
                    ${usesOf(groupId)} order by b.person_id is null, is_kept, u.outer_id ${window}`,
  );
  const borrowed = found.rows.flatMap(({ personId, ...use }) =>
    personId && !use.isKept ? [{ ...use, personId }] : [],
  );
  const [lapsed, names] = await Promise.all([
    lapsedAmong(db(), borrowed),
    loadNames(
      access,
      found.rows.flatMap(({ outerId, personId, actorId }) => [outerId, personId ?? actorId ?? 0]),
    ),
  ]);
  const rows = found.rows.map(({ outerId, inRule, since, personId, actorId, isKept }): UseRow => {
    const byId = personId ?? actorId;
    const hasLapsed = lapsed.some((use) => use.outerId === outerId);
    const state = !personId ? "own" : isKept ? "kept" : hasLapsed ? "lapsed" : "borrowed";
    return { outerId, outer: names.member(outerId), inRule, since, by: byId ? names.member(byId) : null, state };
  });
  return { ...found, rows };
}
