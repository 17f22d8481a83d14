import { type SQL, sql } from "drizzle-orm";
import { z } from "zod";
import { db } from "@/db/connection";
import { allOf, onlyRow, rows } from "@/db/sql";
import type { Access } from "@/lib/access/access";
import { personIsVisible } from "@/lib/access/policy-sql";
import { ListQuery, type Page } from "@/lib/base/page";
import { countedPage, direction, matches, pageOf } from "@/lib/base/page-sql";
import { inForce, notEnded, onRecord } from "@/lib/graph/time";
import { termColumns, termsJson } from "@/lib/model/columns";
import type { Membership } from "@/lib/model/fields/membership";
import type { Role } from "@/lib/model/membership";
import { countDirectGroups, countDirectPeople, memberIsVisible, ONLY_PI } from "@/lib/read/groups/group-sql";
import { findGroup } from "@/lib/read/groups/read";
import { LOGIN, NAME } from "@/lib/read/people/person-sql";
import type { Buttons } from "./buttons";
import { buttonsFor } from "./buttons";
import { seenMembersSql } from "./seen";

export const MemberQuery = ListQuery.extend({
  /** `direct` has those who have yet to start too, except as of an instant. A composite has only `everyone`. */
  view: z.enum(["direct", "everyone", "ended"]).catch("direct"),
  at: z.iso.datetime().optional().catch(undefined),
  sort: z.enum(["role", "name", "ends"]).catch("role"),
});
export type MemberQuery = z.infer<typeof MemberQuery>;

export type MemberRow = {
  id: number;
  isGroup: boolean;
  name: string;
  hint: string;
  active: boolean;
  /** Whether the reader may open their page. */
  mayOpen: boolean;
  /** The membership has yet to start. */
  upcoming: boolean;
  /** Null for someone who is a member only through other groups. */
  role: Role | null;
  startsAt: string | null;
  endsAt: string | null;
  may: Buttons;
};

const SEARCH = sql`coalesce(p.search, g.search)`;

async function source(access: Access, groupId: number, { view, at, q }: MemberQuery): Promise<SQL> {
  const named = sql`left join grp g on g.id = m.member_group_id`;
  if (view === "everyone")
    return sql`from (${await seenMembersSql(access, [groupId], at)}) e join person p on p.id = e.person_id
               left join membership m on m.group_id = e.group_id and m.member_id = e.person_id and ${inForce(at)} ${named}
               where ${matches(sql`p.search`, q)}`;
  const when =
    view === "ended"
      ? sql`${onRecord(at)} and not ${notEnded(at)}`
      : at
        ? inForce(at)
        : sql`${onRecord()} and ${notEnded()}`;
  return sql`from membership m left join person p on p.id = m.person_id ${named}
             where ${allOf([sql`m.group_id = ${groupId}`, when, memberIsVisible(access), matches(SEARCH, q)])}`;
}

export async function listMembers(access: Access, groupId: number, query: MemberQuery): Promise<Page<MemberRow>> {
  const { rights } = await findGroup(access, { id: groupId }, "read");
  const [page, { onlyPiId }] = await Promise.all([
    pageOfMembers(access, groupId, query),
    onlyRow<{ onlyPiId: number | null }>(db(), sql`select ${ONLY_PI} as only_pi_id from grp g where g.id = ${groupId}`),
  ]);
  const rows = page.rows.map(({ terms, ...row }) => ({
    ...row,
    may: buttonsFor(access, rights, { memberId: row.id, terms: query.at ? null : terms, onlyPiId }),
  }));
  return { ...page, rows };
}

type StoredRow = Omit<MemberRow, "may"> & { terms: Partial<Membership> | null };

async function pageOfMembers(access: Access, groupId: number, query: MemberQuery): Promise<Page<StoredRow>> {
  const from = await source(access, groupId, query);
  const key = {
    role: sql`case when m.role = 'pi' then 0 when m.role = 'manager' then 1 when m.member_group_id is not null then 2 else 3 end`,
    name: SEARCH,
    ends: sql`m.ends_at`,
  }[query.sort];
  const select = (among: SQL, window: SQL): SQL => sql`
    select coalesce(p.id, g.id) as id, g.id is not null as is_group, coalesce(g.display_name, ${NAME}) as name,
           coalesce(g.path, ${LOGIN}) as hint, coalesce(p.active, true) as active, ${termColumns("m")}, ${termsJson("m")} as terms,
           coalesce(not g.deleted, not p.deleted and ${personIsVisible(access)}) as may_open,
           ${query.at ? sql`false` : sql`coalesce(m.starts_at > now(), false)`} as upcoming
    ${from} and ${among} order by ${key} ${direction(query.dir)} nulls last, ${SEARCH}, 1 ${window}`;
  if (query.view !== "direct" || query.at || query.q)
    return pageOf(from, query.page, (window) => select(sql`true`, window));

  const id = sql`${groupId}`;
  const total = sql`${countDirectPeople(id, notEnded())} + ${countDirectGroups(access, id, notEnded())}`;
  return countedPage(total, query.page, (window, upTo) =>
    select(sql`m.member_id = any(array(${candidates(groupId, query, upTo)}))`, window),
  );
}

/**
 * Members among whom the first `upTo` of the list are sure to be: all who are unusual in the way that it is sorted by,
 * and the first of the rest by name. For a large group those come straight from the index of names, with no sort.
 */
function candidates(groupId: number, { sort, dir }: MemberQuery, upTo: number): SQL {
  const current = sql`m.group_id = ${groupId} and m.removed_by is null`;
  const unusual = { role: sql`m.role <> 'member'`, ends: sql`m.ends_at is not null`, name: sql`false` }[sort];
  return sql`
    select m.member_id from membership m where ${current} and m.member_group_id is not null
    union all select m.member_id from membership m where ${current} and ${unusual}
    union all (select p.id from membership m join person p on p.id = m.member_id where ${current} and not p.deleted and not (${unusual}) and ${notEnded()}
               order by p.search ${direction(sort === "name" ? dir : "asc")} limit ${upTo})`;
}

/** Every member that the query matches, on all its pages. */
export async function matchingMembers(
  access: Access,
  groupId: number,
  query: MemberQuery,
): Promise<{ id: number; email: string | null }[]> {
  await findGroup(access, { id: groupId }, "read");
  const from = await source(access, groupId, query);
  return rows(
    db(),
    sql`select coalesce(p.id, g.id) as id, case when p.active and not p.deleted then p.email end as email ${from} order by ${SEARCH}, 1`,
  );
}
