// Memberships a stretch at a time, in the order of ids, for scripts that read them all.

import { type SQL, sql } from "drizzle-orm";
import { firstRow, ints, rows } from "@/db/sql";
import { veilFor } from "@/lib/access/borrowing";
import { mayOnGroup } from "@/lib/access/policy-sql";
import { type At, inForce, notEnded, onRecord, present } from "@/lib/graph/time";
import { termColumns } from "@/lib/model/columns";
import type { Membership } from "@/lib/model/fields/membership";
import { refuse } from "@/lib/model/problems";
import { memberIsVisible } from "@/lib/read/groups/group-sql";
import { LOGIN, NAME } from "@/lib/read/people/person-sql";
import { type ReadContext, readerOf } from "@/lib/read/query/context";
import { type GroupRecord, requireRight } from "@/lib/read/query/groups";
import type { PersonRecord } from "@/lib/read/query/people";
import { keepersOf } from "./keepers";
import { seenGraphAbove, seenMembersSql } from "./seen";

export type Stretch = { after: number; limit: number };

/** By default the direct ones that have not ended, or as of an instant those that held then. */
export type Which = { effective?: boolean; ended?: boolean; at?: At };

/** The terms are plain where the membership is only inherited. */
export type ListedMembership = Omit<Membership, "isGroup"> & {
  groupId: number;
  group: string;
  memberId: number;
  isGroup: boolean;
  /** Of the member. `handle` is a login or a path. */
  uuid: string;
  handle: string;
  name: string;
  email: string | null;
  username: string | null;
  active: boolean;
  direct: boolean;
  keptBy: string[];
};

const direct = ({ ended, at }: Which): SQL =>
  ended ? sql`${onRecord(at)} and not ${notEnded(at)}` : at ? inForce(at) : sql`${onRecord()} and ${notEnded()}`;

/** For a few `pairs` of `group_id` and `member_id`. */
function listed(context: ReadContext, pairs: SQL, which: Which): Promise<ListedMembership[]> {
  return rows(
    readerOf(context),
    sql`select x.group_id, g.path as "group", x.member_id, child.id is not null as is_group, coalesce(p.uuid, child.uuid) as uuid,
               coalesce(child.path, ${LOGIN}) as handle, coalesce(child.display_name, ${NAME}) as name, p.email, p.username,
               ${present(sql`x.member_id`, which.at)} as active, m.group_id is not null as direct, ${termColumns("m", { orPlain: true })},
               ${keepersOf(sql`x.group_id`, sql`x.member_id`, which.at)} as kept_by
        from (${pairs}) x(group_id, member_id) join grp g on g.id = x.group_id
        left join lateral (select * from membership m where m.member_id = x.member_id and m.group_id = x.group_id
                           and ${which.effective ? inForce(which.at) : direct(which)} offset 0) m on true
        left join person p on p.id = x.member_id left join grp child on child.id = x.member_id order by x.group_id, x.member_id`,
  );
}

export async function membersAfter(
  context: ReadContext,
  group: GroupRecord,
  which: Which,
  { after, limit }: Stretch,
): Promise<ListedMembership[]> {
  requireRight(group, "read");
  // A script would take a short list for the whole.
  if (which.effective && (await veilFor(context, { otherTimes: which.at }))?.partial.has(group.id))
    refuse("forbidden.veiled", { group: group.displayName });
  const all = which.effective
    ? sql`select group_id, person_id from (${await seenMembersSql(context, [group.id], which.at)}) e where person_id > ${after}`
    : sql`select m.group_id, m.member_id from membership m
          where m.group_id = ${group.id} and m.member_id > ${after} and ${direct(which)} and ${memberIsVisible(context)}`;
  return listed(context, sql`${all} order by 2 limit ${limit}`, which);
}

/** Among the groups whose members the reader may see. */
export async function groupsAfter(
  context: ReadContext,
  { id }: Pick<PersonRecord, "id">,
  which: Which,
  { after, limit }: Stretch,
): Promise<ListedMembership[]> {
  const counts =
    which.effective && (await firstRow(readerOf(context), sql`select 1 where ${present(sql`${id}::int`, which.at)}`));
  const groupIds = which.effective
    ? sql`select unnest(${ints(counts ? (await seenGraphAbove(context, [id], which.at)).groupsOf(id) : [])})`
    : sql`select m.group_id from membership m where m.member_id = ${id} and ${direct(which)}`;
  return listed(
    context,
    sql`select g.id, ${id}::int from grp g where g.id in (${groupIds}) and g.id > ${after} and ${mayOnGroup(context, "read")} order by 1 limit ${limit}`,
    which,
  );
}

/** The direct membership that is on record, even an ended one, if the reader may see it. */
export async function membershipOfPair(
  context: ReadContext,
  groupId: number,
  memberId: number,
): Promise<ListedMembership | undefined> {
  const pair = sql`select m.group_id, m.member_id from membership m join grp g on g.id = m.group_id
    where m.group_id = ${groupId} and m.member_id = ${memberId} and ${onRecord()} and ${mayOnGroup(context, "read")} and ${memberIsVisible(context)}`;
  const [found] = await listed(context, pair, {});
  return found?.direct === false ? (await listed(context, pair, { ended: true }))[0] : found;
}
