// Whom a review asks about. It is the group as it is now, and no snapshot, so nobody is missed or asked about in vain.

import { type SQL, sql } from "drizzle-orm";
import type { z } from "zod";
import { db } from "@/db/connection";
import { rows } from "@/db/sql";
import type { Access } from "@/lib/access/access";
import type { Page } from "@/lib/base/page";
import { OptionalChoice } from "@/lib/base/page";
import { pageOf, pageOfList } from "@/lib/base/page-sql";
import { DECISION_FILTER } from "@/lib/model/inbox";
import type { Stretch } from "@/lib/read/members/after";
import { MemberQuery, membersFrom } from "@/lib/read/members/list";
import type { MemberKey, MemberRow } from "@/lib/read/members/rows";
import { memberRows } from "@/lib/read/members/rows";
import { seenGraphAbove, seenMembersSql } from "@/lib/read/members/seen";
import type { ReadContext } from "@/lib/read/query/context";
import type { Named } from "@/lib/read/search/named";
import { loadNames } from "@/lib/read/search/names";
import type { ReviewRow } from "./list";
import { isUnderReview, keeps } from "./review-sql";

export const ReviewQuery = MemberQuery.pick({ q: true, page: true, role: true, ends: true }).extend({
  show: OptionalChoice(DECISION_FILTER.choices),
});
export type ReviewQuery = z.infer<typeof ReviewQuery>;

export type ReviewedMember = MemberRow & {
  /** Null while it is undecided. */
  keep: boolean | null;
  /** Since the review before. */
  novelty: "new" | "changed" | null;
  /** Where else they would have to be removed. */
  alsoThrough: Named[];
};

const NOVELTIES = ["new", "changed", null] as const;

/** A place in `NOVELTIES`. Without a review before, nobody stands out. */
function novelty({ previous }: ReviewRow): SQL {
  if (!previous) return sql`2::int`;
  return sql`coalesce((select case when d.version = m.added_by then 2 else 1 end from review_decision d
                       where d.review_id = ${previous.id} and d.member_id = m.member_id and d.keep), 0)`;
}

/** A FROM clause with its WHERE, for the memberships `m` that match. */
export async function matching(access: Access, review: ReviewRow, { show, ...query }: ReviewQuery): Promise<SQL> {
  const keep = keeps(sql`${review.id}`);
  const shown = {
    undecided: sql`${keep} is null`,
    keep: sql`${keep}`,
    remove: sql`not ${keep}`,
    new: sql`${novelty(review)} < 2`,
    inactive: sql`not p.active`,
  };
  return sql`${await membersFrom(access, review.groupId, MemberQuery.parse(query))} and ${show ? shown[show] : sql`true`}`;
}

type Key = MemberKey & { keep: boolean | null; novelty: number };

const keysOf = (review: ReviewRow, from: SQL, tail: SQL): SQL =>
  sql`select m.group_id, m.member_id, ${keeps(sql`${review.id}`)} as keep, ${novelty(review)} as novelty ${from} ${tail}`;

async function rowsOf(access: Access, review: ReviewRow, keys: Key[]): Promise<ReviewedMember[]> {
  const [members, ways] = await Promise.all([
    memberRows(access, keys, "direct"),
    otherWaysIn(
      access,
      review.groupId,
      keys.map(({ memberId }) => memberId),
    ),
  ]);
  return members.map((row, index) => {
    const { keep, novelty: place } = keys[index] as Key;
    const isBack = place === 1 && !!review.previous && (row.since ?? "") > review.previous.endedAt;
    return {
      ...row,
      keep,
      novelty: isBack ? "new" : (NOVELTIES[place] ?? null),
      alsoThrough: ways.get(row.memberId) ?? [],
    };
  });
}

/** What is new first. A decision does not move its row. */
export async function listReviewed(
  access: Access,
  review: ReviewRow,
  query: ReviewQuery,
): Promise<Page<ReviewedMember>> {
  const from = await matching(access, review, query);
  const order = sql`order by novelty, coalesce(p.sort_key, g.sort_key), m.member_id`;
  return pageOfList(
    { total: sql`(select count(*) ${from})`, keys: (window) => keysOf(review, from, sql`${order} ${window}`) },
    query.page,
    (keys: Key[]) => rowsOf(access, review, keys),
  );
}

export async function reviewedAfter(
  access: Access,
  review: ReviewRow,
  { after, limit }: Stretch,
): Promise<ReviewedMember[]> {
  const from = await matching(access, review, ReviewQuery.parse({}));
  return rowsOf(
    access,
    review,
    await rows<Key>(db(), keysOf(review, from, sql`and m.member_id > ${after} order by m.member_id limit ${limit}`)),
  );
}

export type Inherited = { person: Named; through: Named[] };

/** People who are members only through other groups, and so cannot be removed here. */
export async function listInherited(access: Access, { groupId }: ReviewRow, page: number): Promise<Page<Inherited>> {
  const from = sql`from (${await seenMembersSql(access, [groupId])}) e join person p on p.id = e.person_id
    where not exists (select from membership m where m.member_id = p.id and ${isUnderReview(sql`${groupId}`)})`;
  const found = await pageOf<{ id: number }>(
    from,
    page,
    (window) => sql`select p.id ${from} order by p.sort_key, p.id ${window}`,
  );
  const ids = found.rows.map(({ id }) => id);
  const [names, ways] = await Promise.all([loadNames(access, ids), otherWaysIn(access, groupId, ids)]);
  return { ...found, rows: ids.map((id) => ({ person: names.member(id), through: ways.get(id) ?? [] })) };
}

/** By member, the other groups whose direct member they are, and which bring them into this one, passing through none of `cut`. */
export async function otherWaysIn(
  context: ReadContext,
  groupId: number,
  memberIds: number[],
  cut = new Set<number>(),
): Promise<Map<number, Named[]>> {
  const graph = await seenGraphAbove(context, memberIds);
  const ways = memberIds.map((memberId): [number, number[]] => {
    const [held, reached] = [graph.groupsOf(memberId), graph.reach(memberId)];
    const beneathIt = new Set(held.has(groupId) ? [groupId] : []);
    for (const id of beneathIt)
      for (const child of reached.get(id) ?? [])
        if (held.has(child) && !(id === groupId && cut.has(child))) beneathIt.add(child);
    return [memberId, [...beneathIt].filter((id) => id !== groupId && reached.get(id)?.includes(memberId))];
  });
  const names = await loadNames(
    context,
    ways.flatMap(([, ids]) => ids),
  );
  return new Map(ways.map(([memberId, ids]) => [memberId, [...new Set(ids.map(names.member))]]));
}
