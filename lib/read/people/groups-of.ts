import { sql } from "drizzle-orm";
import { z } from "zod";
import { db } from "@/db/connection";
import { allOf, firstRow, ints } from "@/db/sql";
import type { Access } from "@/lib/access/access";
import { mayOnGroup } from "@/lib/access/policy-sql";
import { ListQuery, type Page } from "@/lib/base/page";
import { type Listed, matches, pageOfList, wholeList } from "@/lib/base/page-sql";
import { withinDates } from "@/lib/graph/dormancy";
import { notEnded, onRecord, present } from "@/lib/graph/time";
import { type MemberKey, type MemberRow, memberRows } from "@/lib/read/members/rows";
import { seenGraphAbove } from "@/lib/read/members/seen";
import { readPerson } from "./read";

export const PersonGroupsQuery = ListQuery.extend({ view: z.enum(["all", "direct", "inherited"]).catch("all") });
export type PersonGroupsQuery = z.infer<typeof PersonGroupsQuery>;

async function listed(access: Access, personId: number, { q, view }: PersonGroupsQuery): Promise<Listed> {
  await readPerson(access, personId);
  const counts = await firstRow(db(), sql`select 1 where ${present(sql`${personId}::int`)}`);
  const effective = ints(counts ? (await seenGraphAbove(access, [personId])).groupsOf(personId) : []);
  const direct = sql`m.member_id = ${personId} and ${onRecord()} and ${notEnded()}`;
  // What is on record in a dormant group is listed only among the direct memberships.
  const shown = { all: withinDates(sql`g.id`), direct: sql`m.role is not null`, inherited: sql`m.role is null` }[view];
  const from = sql`
    from (select unnest(${effective}) as id union select m.group_id from membership m where ${direct}) mine
    join grp g using (id) left join membership m on m.group_id = g.id and ${direct}
    where ${allOf([mayOnGroup(access, "read"), matches(sql`g.search`, q), shown])}`;
  return {
    total: sql`(select count(*) ${from})`,
    keys: (window) =>
      sql`select g.id as group_id, ${personId}::int as member_id ${from} order by m.role is null, m.role desc, g.sort_key, g.id ${window}`,
  };
}

/** The groups that the person is in, directly or not, among those whose members the reader may see. */
export async function listGroupsOf(
  access: Access,
  personId: number,
  query: PersonGroupsQuery,
): Promise<Page<MemberRow>> {
  return pageOfList(await listed(access, personId, query), query.page, (keys: MemberKey[]) =>
    memberRows(access, keys, "everyone"),
  );
}

export async function matchingGroupsOf(
  access: Access,
  personId: number,
  query: PersonGroupsQuery,
): Promise<MemberKey[]> {
  return wholeList(await listed(access, personId, query));
}
