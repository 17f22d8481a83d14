// A request `q`, with its group `g`, its asker `p` and the asker's membership `held`, as they are now.

import { type SQL, sql } from "drizzle-orm";
import type { Access } from "@/lib/access/access";
import { mayOnGroup } from "@/lib/access/policy-sql";
import { groupNotEnded } from "@/lib/graph/dormancy";
import { IS_COMPOSITE } from "@/lib/read/groups/group-sql";
import type { Matter } from "@/lib/workflows/inbox/responsible";
import { waitsOn } from "@/lib/workflows/inbox/responsible";

/** A newcomer's address may have become somebody's since, and an asker may have been merged. */
export const REQUESTS = sql`request q join grp g on g.id = q.group_id
  left join person p on p.id = coalesce((select coalesce(merged_into, id) from person where id = q.person_id),
                                        (select person_id from login where key = q.email_key))
  left join membership held on held.group_id = g.id and held.member_id = p.id and held.removed_by is null`;

export const IS_PENDING = sql`(q.status = 'pending' and q.expires_at > now())`;
export const STATUS = sql`case when q.status = 'pending' and q.expires_at <= now() then 'lapsed' else q.status end`;
export const expiresInDays = (days: number): SQL => sql`now() + make_interval(days => ${days})`;

const HOLDS = sql`(held.member_id is not null and coalesce(held.ends_at > now(), true))`;

/** A key of `OBSTACLES`, or null. */
export const OBSTACLE = sql`case
  when g.deleted then 'groupDeleted' when p.deleted then 'personDeleted' when not p.active then 'personInactive'
  when g.kind = 'entity' or ${IS_COMPOSITE} then 'noDirectMembers' when g.filter is not null then 'followsRule'
  when q.kind <> 'leave' and not ${groupNotEnded(sql`g.id`)} then 'groupEnded'
  when q.kind = 'join' then case when ${HOLDS} then 'alreadyMember' end
  when held.member_id is null or (q.kind = 'leave' and not ${HOLDS}) then 'notMember'
  when q.kind = 'renew' and held.ends_at is null then 'noEnd' end`;

export const REQUEST_MATTER: Matter = {
  takesLead: sql`(q.kind <> 'join' and coalesce(held.role, 'member') <> 'member')`,
  takesRead: false,
  askerId: sql`coalesce(p.id, 0)`,
  isEscalated: sql`false`,
};

export const isOwn = ({ actor }: Access): SQL => sql`coalesce(p.id = ${actor.personId ?? 0}, false)`;

/** Those who led a deleted group may still be told why its requests cannot be granted. */
export function mayKnowOf(access: Access): SQL {
  const { personId, folderId } = access.actor;
  const beyondGroups = sql`${isOwn(access)} or (g.deleted and exists (select from membership m
    where m.member_id = ${personId ?? 0} and m.group_id = g.id and m.role <> 'member' and m.removed_by = g.changed_by))`;
  return sql`(q.status <> 'unproved' and (${mayOnGroup(access, "update")}
              or ((${beyondGroups}) and ${folderId ? mayOnGroup(access, "view") : sql`true`})))`;
}

export const requestWaitsOn = (access: Access): SQL => sql`(${IS_PENDING} and ${waitsOn(access, REQUEST_MATTER)})`;
