// Who is to join or leave a group, worked out in the database so that its members are never loaded.
import { type SQL, sql } from "drizzle-orm";
import { ints, rows } from "@/db/sql";
import { mayOnGroup, personIsNameable } from "@/lib/access/policy-sql";
import { inForce, notEnded, onRecord } from "@/lib/graph/time";
import { compile } from "./compile";
import { type Condition, hasKey, type Key } from "./condition";
import { type ReadContext, readerOf } from "./context";
import { groupScope, MEMBER_DETAILS, memberScope, membershipIsSeen } from "./group-scope";
import { personScope } from "./person-scope";

/**
 * The people and groups that these keys name, among those that the reader could pick as members. A number counts as
 * naming someone here, since ODM lets anyone make a group and has no other way to say who is to join it.
 * `meantId` differs from `id` for a merged record, and is null for whoever has been deleted.
 */
export async function findMembers(
  context: ReadContext,
  keys: Key[],
): Promise<{ id: number; uuid: string; meantId: number | null; isGroup: boolean }[]> {
  const named = hasKey(keys);
  return rows(
    readerOf(context),
    sql`select named.id, named.uuid, case when not p.deleted then p.id end as meant_id, false as is_group
        from (select id, uuid, merged_into from person p where ${await compile(named, personScope(context))}) named
        join person p on p.id = coalesce(named.merged_into, named.id) where p.deleted or ${personIsNameable(context)}
        union all select id, uuid, case when not deleted then id end, true from grp g
        where ${await compile(named, groupScope(context))} and (deleted or ${mayOnGroup(context, "view")})`,
  );
}

/** Memberships of the group that have not ended, though they may not have started. */
function standing(context: ReadContext, groupId: number): SQL {
  return sql`select m.member_id, not ${inForce()} as is_waiting from membership m join grp g on g.id = m.group_id
             where m.group_id = ${groupId} and ${onRecord()} and ${notEnded()} and ${membershipIsSeen(context)}`;
}

/** The ids of those who meet the condition, among the group's members and those who are `joining` it. */
export async function membersWhere(
  context: ReadContext,
  groupId: number,
  joining: Iterable<number>,
  where: Condition,
): Promise<number[]> {
  const found = await rows<{ memberId: number }>(
    readerOf(context),
    sql`select m.member_id from (${standing(context, groupId)} union all select unnest(${ints(joining)}), false) m ${MEMBER_DETAILS}
        where ${await compile(where, memberScope(context))}`,
  );
  return found.map(({ memberId }) => memberId);
}

/** Who must join and who must leave for the members to be exactly these. Whoever has yet to start must join. Those who stay are never read. */
export function memberDifference(
  context: ReadContext,
  groupId: number,
  wanted: Iterable<number>,
): Promise<{ id: number; joins: boolean }[]> {
  return rows(
    readerOf(context),
    sql`select coalesce(w.id, s.member_id) as id, w.id is not null as joins
        from unnest(${ints(wanted)}) w(id) full join (${standing(context, groupId)}) s on s.member_id = w.id
        where w.id is null or s.member_id is null or s.is_waiting order by 1`,
  );
}
