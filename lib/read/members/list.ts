import { type SQL, sql } from "drizzle-orm";
import { z } from "zod";
import { db, type Reader } from "@/db/connection";
import { allOf, onlyRow, rows } from "@/db/sql";
import type { Access } from "@/lib/access/access";
import { ListQuery, OptionalChoice, OptionalDay, OptionalInstant, type Page } from "@/lib/base/page";
import { direction, type Listed, matches, pageOfList, wholeList } from "@/lib/base/page-sql";
import { inForce, madeBy, notEnded, onRecord, timeOf } from "@/lib/graph/time";
import { MEMBER_ENDS_FILTER, ROLE_FILTER } from "@/lib/model/list-filters";
import { countDirectGroups, countDirectPeople, isLarge, memberIsVisible } from "@/lib/read/groups/group-sql";
import { findGroup } from "@/lib/read/groups/read";
import { rememberedForAll, type Snapshot } from "@/lib/read/remembered";
import { endsWithin } from "./ending";
import { type MemberKey, type MemberRow, memberRows } from "./rows";
import { seenMembersSql } from "./seen";

export const MemberQuery = ListQuery.extend({
  /** `direct` has those who have yet to start too, except as of an instant. A composite has only `everyone`. */
  view: z.enum(["direct", "everyone", "ended"]).catch("direct"),
  at: OptionalInstant,
  role: OptionalChoice(ROLE_FILTER.choices),
  ends: z.enum(Object.keys(MEMBER_ENDS_FILTER.choices)).or(OptionalDay),
  sort: z.enum(["role", "name", "lastName", "ends"]).catch("role"),
});
export type MemberQuery = z.infer<typeof MemberQuery>;

/** Only a direct membership that holds or is to come has an end of its own to be filtered by. */
export const filtersByEnd = ({ view, at }: MemberQuery): boolean => view === "direct" && !at;

/** A FROM clause with its WHERE: memberships `m`, each of a person `p` or a group `g`. The caller has checked `read`. */
export async function membersFrom(access: Access, groupId: number, query: MemberQuery): Promise<SQL> {
  const { view, at, q, role, ends } = query;
  const named = sql`left join grp g on g.id = m.member_group_id`;
  const narrowed = allOf([
    matches(sql`coalesce(p.search, g.search)`, q),
    role && sql`m.role = ${role} and m.person_id is not null`,
    ends && filtersByEnd(query) && (ends === "never" ? sql`m.ends_at is null` : endsWithin(access, ends)),
  ]);
  if (view === "everyone")
    return sql`from (${await seenMembersSql(access, [groupId], at)}) e join person p on p.id = e.person_id
               left join membership m on m.group_id = e.group_id and m.member_id = e.person_id and ${inForce(at)} ${named}
               where ${narrowed}`;
  const when = view === "ended" ? isFormer(at) : at ? inForce(at) : sql`${onRecord()} and ${notEnded()}`;
  return sql`from membership m left join person p on p.id = m.person_id ${named}
             where ${allOf([sql`m.group_id = ${groupId}`, when, memberIsVisible(access), narrowed])}`;
}

/** The membership `m` has ended or was removed, and none has followed it. A record that was merged lives on in another. */
function isFormer(at: MemberQuery["at"]): SQL {
  const known = (alias: string): SQL => (at ? madeBy(sql.raw(`${alias}.added_by`), at) : sql`true`);
  const isOver = at
    ? sql`not (${onRecord(at)} and ${notEnded(at)})`
    : sql`(m.removed_by is not null or (m.removed_by is null and m.ends_at <= statement_timestamp()))`;
  return sql`${known("m")} and ${isOver} and p.merged_into is null and not exists (
    select from membership later where later.member_id = m.member_id and later.group_id = m.group_id and later.added_by > m.added_by and ${known("later")})`;
}

async function listed(access: Access, groupId: number, query: MemberQuery): Promise<Listed> {
  await findGroup(access, { id: groupId }, "read");
  const from = await membersFrom(access, groupId, query);
  const byName = sql`coalesce(p.sort_key, g.sort_key)`;
  const key = {
    role: sql`case when m.role = 'pi' then 0 when m.role = 'manager' then 1 when m.member_group_id is not null then 2 else 3 end`,
    name: byName,
    lastName: sql`coalesce(p.last_name_key, g.sort_key)`,
    ends: query.view === "ended" ? sql`least(m.ends_at, ${timeOf(sql`m.removed_by`)})` : sql`m.ends_at`,
  }[query.sort];
  const select = (among: SQL, window: SQL): SQL => sql`
    select ${groupId}::int as group_id, coalesce(p.id, g.id) as member_id
    ${from} and ${among} order by ${key} ${direction(query.dir)} nulls last, ${byName}, 2 ${window}`;
  if (query.view !== "direct" || query.at || query.q || query.role || query.ends)
    return { total: sql`(select count(*) ${from})`, keys: (window) => select(sql`true`, window) };

  return {
    total: sql`${await countListedPeople(groupId)}::int + ${countDirectGroups(access, sql`${groupId}`, notEnded())}`,
    keys: (window, upTo) =>
      select(upTo ? sql`m.member_id = any(array(${candidates(groupId, query, upTo)}))` : sql`true`, window),
  };
}

/** A large group is counted again only once it has been touched. */
async function countListedPeople(groupId: number): Promise<number> {
  const id = sql`${groupId}`;
  const count = async (reader: Reader, unless: SQL): Promise<number | null> => {
    const query = sql`select case when not ${unless} then ${countDirectPeople(id, notEnded())} end as people`;
    return (await onlyRow<{ people: number | null }>(reader, query)).people;
  };
  const whole = async ({ reader }: Snapshot): Promise<number> => (await count(reader, sql`false`)) ?? 0;
  return (
    (await count(db(), isLarge(id))) ??
    rememberedForAll(`people listed in ${groupId}`, {
      whole,
      update: async (snapshot, people, { groups }) => (groups.includes(groupId) ? whole(snapshot) : people),
    })
  );
}

/**
 * Members among whom the first `upTo` of the list are sure to be: all who are unusual in the way that it is sorted by,
 * and the first of the rest by name. For a large group those come straight from the index of names, with no sort.
 */
function candidates(groupId: number, { sort, dir }: MemberQuery, upTo: number): SQL {
  const current = sql`m.group_id = ${groupId} and m.removed_by is null`;
  const unusual = sort === "role" ? sql`m.role <> 'member'` : sort === "ends" ? sql`m.ends_at is not null` : undefined;
  return sql`
    select m.member_id from membership m where ${current} and m.member_group_id is not null
    union all select m.member_id from membership m where ${current} and ${unusual ?? sql`false`}
    union all (select p.id from membership m join person p on p.id = m.member_id
               where ${current} and not p.deleted and not (${unusual ?? sql`false`}) and ${notEnded()}
               order by ${sort === "lastName" ? sql`p.last_name_key` : sql`p.sort_key`} ${direction(unusual ? "asc" : dir)} limit ${upTo})`;
}

export async function listMembers(access: Access, groupId: number, query: MemberQuery): Promise<Page<MemberRow>> {
  return pageOfList(await listed(access, groupId, query), query.page, (keys: MemberKey[]) =>
    memberRows(access, keys, query.view, query.at),
  );
}

/** Every member that the query matches, on all its pages. */
export async function matchingMembers(access: Access, groupId: number, query: MemberQuery): Promise<MemberKey[]> {
  return wholeList(await listed(access, groupId, query));
}

/** Of those who match and are active. */
export async function addressesOf(access: Access, groupId: number, query: MemberQuery): Promise<string[]> {
  await findGroup(access, { id: groupId }, "read");
  const found = await rows<{ email: string }>(
    db(),
    sql`select p.email ${await membersFrom(access, groupId, query)} and p.active and not p.deleted and p.email is not null order by p.sort_key, p.id`,
  );
  return found.map(({ email }) => email);
}
