// Memberships that are about to end, across groups: one's own, and those that one could renew.

import { type SQL, sql } from "drizzle-orm";
import { z } from "zod";
import { db } from "@/db/connection";
import { allOf, instantOf, onlyRow } from "@/db/sql";
import type { Access } from "@/lib/access/access";
import { mayOnGroup } from "@/lib/access/policy-sql";
import { dayAfter, monthEnd, parseInstant, today } from "@/lib/base/dates";
import { ListQuery, OptionalChoice, type Page } from "@/lib/base/page";
import { direction, type Listed, matches, pageOfList, wholeList } from "@/lib/base/page-sql";
import { groupNotEnded } from "@/lib/graph/dormancy";
import { inForce, present } from "@/lib/graph/time";
import { ENDS_WITHIN, ROLE_FILTER } from "@/lib/model/list-filters";
import { memberIsVisible } from "@/lib/read/groups/group-sql";
import { type MemberKey, type MemberRow, memberRows } from "./rows";

export const EndingQuery = ListQuery.extend({
  ends: z.enum(Object.keys(ENDS_WITHIN)).or(z.iso.date()).catch("30"),
  role: OptionalChoice(ROLE_FILTER.choices),
  sort: z.enum(["ends", "name", "group"]).catch("ends"),
});
export type EndingQuery = z.infer<typeof EndingQuery>;

/** The last day of the membership `m` is no later than this: a day, a number of days from today, or `month`. */
export function endsWithin({ settings: { timeZone } }: Access, within: string): SQL {
  const now = today(timeZone);
  const day =
    within === "month" ? monthEnd(now) : within.includes("-") ? within : dayAfter(now, { days: Number(within) });
  const end = parseInstant(day, "end", timeZone);
  return end ? sql`m.ends_at <= ${instantOf(end)}` : sql`false`;
}

function listed(access: Access, { q, ends, role, sort, dir }: EndingQuery): Listed {
  // A join that nothing refers to is left out by the planner, as these two are when there is no search.
  const from = sql`from membership m join grp g on g.id = m.group_id
    left join person p on p.id = m.person_id left join grp nested on nested.id = m.member_group_id
    where ${allOf([
      sql`${endsWithin(access, ends)} and m.ends_at > now() and ${inForce()} and ${present(sql`m.member_id`)}`,
      groupNotEnded(sql`g.id`),
      sql`${mayOnGroup(access, "read")} and ${memberIsVisible(access)}`,
      sql`m.member_id = ${access.actor.personId ?? 0} or ${mayOnGroup(access, "update")}`,
      role && sql`m.role = ${role} and m.person_id is not null`,
      matches(sql`coalesce(p.search, nested.search) || ' ' || g.search`, q),
    ])}`;
  const keys = { ends: sql`m.ends_at`, group: sql`g.sort_key`, name: sql`coalesce(p.sort_key, nested.sort_key)` };
  return {
    total: sql`(select count(*) ${from})`,
    keys: (window) =>
      sql`select m.group_id, m.member_id ${from} order by ${keys[sort]} ${direction(dir)}, ${keys.group}, ${keys.name}, 1, 2 ${window}`,
  };
}

export function listEnding(access: Access, query: EndingQuery): Promise<Page<MemberRow>> {
  return pageOfList(listed(access, query), query.page, (keys: MemberKey[]) => memberRows(access, keys, "direct"));
}

export function matchingEnding(access: Access, query: EndingQuery): Promise<MemberKey[]> {
  return wholeList(listed(access, query));
}

export async function countEnding(access: Access, query: EndingQuery): Promise<number> {
  return (await onlyRow<{ total: number }>(db(), sql`select ${listed(access, query).total} as total`)).total;
}
