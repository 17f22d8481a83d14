import { type SQL, sql } from "drizzle-orm";
import type { Access } from "@/lib/access/access";
import { mayOnGroup } from "@/lib/access/policy-sql";
import { type At, inForce, present } from "@/lib/graph/time";
import { ROOT_ID } from "@/lib/model/folder";

/** The `grp` row `g` lies in this folder or beneath it. */
export function beneath(folderId: number | undefined): SQL {
  if (!folderId || folderId === ROOT_ID) return sql`true`;
  return sql`g.folder_id in (select id from folder where lineage @> array[${folderId}::int])`;
}

/** The membership `m` is that of an active PI of `g` who has started and has no end date. */
function lastingPi(at?: At): SQL {
  return sql`m.group_id = g.id and m.role = 'pi' and m.ends_at is null and ${inForce(at)} and ${present(sql`m.member_id`, at)}`;
}

export function needsPi(at?: At): SQL {
  return sql`(g.kind = 'lab' and not exists (select from membership m where ${lastingPi(at)}))`;
}

/** The id of the PI whom the lab `g` cannot lose, if it has just one. */
export const ONLY_PI = sql`(select min(m.member_id) from membership m where g.kind = 'lab' and ${lastingPi()} having count(*) = 1)`;

export const IS_COMPOSITE = sql`exists (select from composite c where c.group_id = g.id and c.removed_by is null)`;

/** Nobody is put in `g` by hand: it is a composite, or follows a filter. */
export const FOLLOWS_RULE = sql`(g.filter is not null or ${IS_COMPOSITE})`;

/** The member in `m` is a person, or a group that the reader may view. */
export function memberIsVisible(access: Access): SQL {
  if (access.sysadmin) return sql`true`;
  return sql`(m.member_group_id is null or exists (select from grp child where child.id = m.member_group_id and ${mayOnGroup(access, "view", "child")}))`;
}

/**
 * How many people are direct members of this group, of those for whom `counts` holds; it must hold for any membership
 * without dates. The whole is counted from an index alone and the few exceptions taken off, which is ten times as fast.
 */
export function countDirectPeople(groupId: SQL, counts: SQL): SQL {
  const count = (which: SQL): SQL =>
    sql`(select count(*) from membership m where m.group_id = ${groupId} and m.removed_by is null and ${which})`;
  const lapsed = sql`(m.starts_at is not null or m.ends_at is not null) and m.person_id is not null and not ${counts}`;
  return sql`(${count(sql`true`)} - ${count(sql`m.member_group_id is not null`)} - ${count(lapsed)})`;
}

/** Counting its members takes long enough for the answer to be worth keeping. */
export const isLarge = (groupId: SQL): SQL =>
  sql`exists (select from membership m where m.group_id = ${groupId} and m.removed_by is null offset 20000)`;

/** As `countDirectPeople`, for the groups in it that the reader may view. */
export function countDirectGroups(access: Access, groupId: SQL, counts: SQL): SQL {
  return sql`(select count(*) from membership m where m.group_id = ${groupId} and m.member_group_id is not null and m.removed_by is null and ${counts} and ${memberIsVisible(access)})`;
}

/** People come into `g` through other groups. */
export const HAS_GROUPS = sql`(${IS_COMPOSITE} or exists (select from membership m where m.group_id = g.id and m.member_group_id is not null and m.removed_by is null))`;

/** The membership `m` is that of someone active who now leads `g`: a PI, or in anything but a lab a manager too. */
export const LEADS = sql`m.group_id = g.id and m.role <> 'member' and (m.role = 'pi' or g.kind <> 'lab') and ${inForce()} and ${present(sql`m.member_id`)}`;

/** The `access_grant` row `r` lets someone who is active, or a group, administer `g`. */
export const ADMINISTERS = sql`r.group_id = g.id and r.privilege = 'admin' and r.removed_by is null and ${present(sql`r.holder_id`)}`;

/** A lab that needs a PI, or a group kept by hand that has no manager and no admin of its own. */
export const UNLED = sql`(${needsPi()} or (g.kind in ('group', 'role') and not ${FOLLOWS_RULE} and not exists (select from membership m where ${LEADS})
  and not exists (select from access_grant r where ${ADMINISTERS})))`;

/** It is unled, and has not always been. */
export const LOST_LEADER = sql`(${UNLED} and (g.kind = 'lab'
  or exists (select from membership m where m.group_id = g.id and m.role <> 'member' and m.removed_by is not null)
  or exists (select from membership m where m.group_id = g.id and m.role <> 'member' and m.removed_by is null and coalesce(m.starts_at <= now(), true))
  or exists (select from access_grant a where a.group_id = g.id and a.privilege = 'admin')))`;
