// A group's direct members, as far as the reader may see them.
import { type SQL, sql } from "drizzle-orm";
import { ints, rows, texts } from "@/db/sql";
import type { Access } from "@/lib/access/access";
import { mayOnGroup, personIsFindable } from "@/lib/access/policy-sql";
import { inForce, notEnded, onRecord } from "@/lib/effective/time";
import { memberIsVisible } from "@/lib/groups/group-sql";
import { NAME } from "@/lib/people/person-sql";
import { compile, type Scope } from "./compile";
import { type Condition, type Key, type Reading, UUID } from "./condition";
import { groupName } from "./group-name";

type Identity = { id: number; uuid: string; isGroup: boolean };
export type MemberRecord = Identity & { name: string };

/** Follows a relation `m` that has a `member_id`. */
const DETAILS = sql`left join person p on p.id = m.member_id left join grp mg on mg.id = m.member_id`;

function scopeOf(access: Access): Scope {
  const byUuid = (uuid: string): SQL =>
    sql`m.member_id = (select id from person where uuid = ${uuid}::uuid union all select id from grp where uuid = ${uuid}::uuid limit 1)`;
  return {
    access,
    columns: {
      id: sql`m.member_id::text`,
      uuid: sql`coalesce(p.uuid, mg.uuid)::text`,
      name: sql`coalesce(${NAME}, ${groupName(access, "mg")})`,
      isGroup: sql`(mg.id is not null)::text`,
    },
    probes: { uuid: (value) => (UUID.test(value) ? byUuid(value) : sql`false`) },
  };
}

const seen = (access: Access): SQL => sql`${mayOnGroup(access, "read")} and ${memberIsVisible(access)}`;

/** Those whose membership holds now, by group. */
export async function membersOfGroups(
  { access, reader }: Reading,
  groupIds: number[],
): Promise<Map<number, MemberRecord[]>> {
  const { uuid, name } = scopeOf(access).columns;
  const found = await rows<MemberRecord & { groupId: number }>(
    reader,
    sql`select m.group_id, m.member_id as id, ${uuid} as uuid, ${name} as name, mg.id is not null as is_group
        from membership m join grp g on g.id = m.group_id ${DETAILS}
        where m.group_id = any(${ints(groupIds)}) and ${inForce()} and ${seen(access)} order by m.group_id, m.member_id`,
  );
  const members = new Map<number, MemberRecord[]>(groupIds.map((id) => [id, []]));
  for (const member of found) members.get(member.groupId)?.push(member);
  return members;
}

/** `grp g` has a member who meets the condition. */
export async function hasSomeMember(access: Access, where: Condition): Promise<SQL> {
  return sql`exists (select from membership m ${DETAILS}
                     where m.group_id = g.id and ${inForce()} and ${seen(access)} and ${await compile(where, scopeOf(access))})`;
}

/** The people and groups that these keys name, among those that the reader could pick as members. */
export function findMembers({ access, reader }: Reading, keys: Key[]): Promise<Identity[]> {
  const ids = ints(keys.flatMap((key) => ("id" in key ? [key.id] : [])));
  const uuids = texts(keys.flatMap((key) => ("uuid" in key ? [key.uuid] : [])));
  const named = sql`not deleted and (id = any(${ids}) or uuid = any(${uuids}::uuid[]))`;
  return rows<Identity>(
    reader,
    sql`select id, uuid, false as is_group from person p where ${named} and ${personIsFindable(access)}
        union all select id, uuid, true from grp g where ${named} and ${mayOnGroup(access, "view")}`,
  );
}

/** Memberships of the group that have not ended, though they may not have started. */
function standing(access: Access, groupId: number): SQL {
  return sql`select m.member_id from membership m join grp g on g.id = m.group_id
             where m.group_id = ${groupId} and ${onRecord()} and ${notEnded()} and ${seen(access)}`;
}

/** The ids of those who meet the condition, among the group's members and those who are `joining` it. */
export async function matchingMembers(
  { access, reader }: Reading,
  groupId: number,
  joining: Iterable<number>,
  where: Condition,
): Promise<number[]> {
  const found = await rows<{ memberId: number }>(
    reader,
    sql`select m.member_id from (${standing(access, groupId)} union all select unnest(${ints(joining)})) m ${DETAILS}
        where ${await compile(where, scopeOf(access))}`,
  );
  return found.map(({ memberId }) => memberId);
}

/** Who must join and who must leave for the members to be exactly these. Those who stay are never read. */
export async function memberDifference(
  { access, reader }: Reading,
  groupId: number,
  wanted: Iterable<number>,
): Promise<{ id: number; joins: boolean }[]> {
  return rows(
    reader,
    sql`select coalesce(w.id, s.member_id) as id, s.member_id is null as joins
        from unnest(${ints(wanted)}) w(id) full join (${standing(access, groupId)}) s on s.member_id = w.id
        where w.id is null or s.member_id is null order by 1`,
  );
}
