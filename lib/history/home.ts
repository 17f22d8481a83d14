import { sql } from "drizzle-orm";
import { db } from "@/db/connection";
import { onlyRow, rows, texts } from "@/db/sql";
import type { Access } from "@/lib/access/access";
import { mayOnGroup } from "@/lib/access/policy-sql";
import { lastWeeks } from "@/lib/base/dates";
import type { Page } from "@/lib/base/page";
import { pageOf } from "@/lib/base/page-sql";
import { inForce, present } from "@/lib/graph/time";
import { memberIsVisible } from "@/lib/read/groups/group-sql";
import type { Buttons, WithHeld } from "@/lib/read/members/buttons";
import { HELD, withButtons } from "@/lib/read/members/buttons";
import type { Named } from "@/lib/read/search/named";
import { loadNames } from "@/lib/read/search/names";

export const ENDING_SOON_DAYS = 30;

export type Ending = {
  groupId: number;
  memberId: number;
  endsAt: string;
  may: Buttons;
  group: Named;
  member: Named;
};

/** Memberships that end within the next weeks: one's own, and those that one could renew. The soonest come first. */
export async function listEndingSoon(access: Access, page: number): Promise<Page<Ending>> {
  const from = sql`from membership m join grp g on g.id = m.group_id
    where m.ends_at <= now() + make_interval(days => ${ENDING_SOON_DAYS}) and m.ends_at > now() and ${inForce()} and ${present(sql`m.member_id`)}
      and ${mayOnGroup(access, "read")} and ${memberIsVisible(access)} and (m.member_id = ${access.actor.personId ?? 0} or ${mayOnGroup(access, "update")})`;
  const found = await pageOf<WithHeld<Omit<Ending, "group" | "member">>>(
    from,
    page,
    (window) =>
      sql`select m.group_id, m.member_id, m.ends_at, ${HELD} ${from} order by m.ends_at, m.group_id, m.member_id ${window}`,
  );
  const names = await loadNames(
    access,
    found.rows.flatMap(({ groupId, memberId }) => [groupId, memberId]),
  );
  return {
    ...found,
    rows: found.rows.map((row) => ({
      ...withButtons(access, row),
      group: names.member(row.groupId),
      member: names.member(row.memberId),
    })),
  };
}

export type Week = { week: string; joins: number; leaves: number };

/** Direct memberships added and removed in each of the last twelve weeks, in the groups that the reader may read. */
export function joinsAndLeaves(access: Access): Promise<Week[]> {
  // The weeks are worked out here, since the database may not know the site's time zone.
  const weeks = lastWeeks(12, access.settings.timeZone);
  const starts = sql`${texts(weeks.map(({ instant }) => instant))}::timestamptz[]`;
  return rows<Week>(
    db(),
    sql`select w.day as week, coalesce(sum(t.added), 0) as joins, coalesce(sum(t.removed), 0) as leaves
        from unnest(${texts(weeks.map(({ day }) => day))}) with ordinality w(day, place)
        left join (select width_bucket(c.at, ${starts}) as place, gc.added, gc.removed
                   from change c join group_change gc on gc.change_id = c.id join grp g on g.id = gc.group_id
                   where c.at > now() - interval '13 weeks' and ${mayOnGroup(access, "read")}) t using (place)
        group by w.day order by w.day`,
  );
}

/** True only for a sysadmin, since nobody else can tell an empty site from one that they cannot see. */
export async function siteIsEmpty(access: Access): Promise<boolean> {
  return (
    access.sysadmin &&
    (await onlyRow<{ empty: boolean }>(db(), sql`select not exists (select from grp where not deleted) as empty`)).empty
  );
}
