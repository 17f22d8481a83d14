// The policy as SQL conditions, so that lists are filtered before they are paged or counted.
import { type SQL, sql } from "drizzle-orm";
import { ints } from "@/db/sql";
import { ROOT_ID } from "@/lib/model/folder";
import { has, type Right, type Rights } from "@/lib/model/rights";
import type { Access } from "./access";
import { editsMembers, holdsEverywhere, holdsSomewhere, keepsPeople, mayAddPeople, maySearchPeople } from "./policy";

function holding(held: Map<number, Rights>, right: Right): number[] {
  return [...held].flatMap(([id, rights]) => (has(rights, right) ? [id] : []));
}

/** The actor holds `right` on the `grp` row called `alias`. Ask about `lead` only for a lab. */
export function mayOnGroup(access: Access, right: Exclude<Right, "create">, alias = "g"): SQL {
  if (holdsEverywhere(access, right)) return sql`true`;
  const g = sql.raw(alias);
  const direct = sql`${g}.id = any(${ints(holding(access.groups, right))})`;
  const folders = holding(access.folders, right);
  if (folders.length === 0) return direct;
  return sql`(${direct} or ${g}.folder_id = any(array(select id from folder where lineage && ${ints(folders)})))`;
}

/** The `folder` row `f` is one on which the actor holds a right, or lies on the way to something they may view. */
export function folderIsVisible(access: Access): SQL {
  if (holdsEverywhere(access, "view")) return sql`true`;
  const held = ints(access.folders.keys());
  return sql`(f.id = ${ROOT_ID} or f.lineage && ${held} or f.id in (
    select unnest(lineage) from folder
    where id = any(${held}) or id in (select folder_id from grp where id = any(${ints(access.groups.keys())}) and not deleted)))`;
}

/** The `person` row `p` can be found by name or address, in order to add them to a group. */
export const personIsFindable = (access: Access): SQL =>
  maySearchPeople(access) ? anyone(access) : personIsVisible(access);

/** The `person` row `p` can be named by what nobody could guess their way through: a whole login, or a uuid. */
export const personIsNameable = (access: Access): SQL =>
  editsMembers(access) ? anyone(access) : personIsVisible(access);

/** The `person` row `p` can be named in the same way, in order to ask which of the actor's readable groups they are in. */
export const personIsAskable = (access: Access): SQL =>
  access.grantedRead && holdsSomewhere(access, "read") ? anyone(access) : personIsNameable(access);

function anyone(access: Access): SQL {
  const self = sql`p.id = ${access.actor.personId ?? 0}`;
  return access.actor.folderId ? sql`(${self} or p.site_role = 'user' or ${inReadableGroup(access)})` : sql`true`;
}

/**
 * The `person` row `p` can be listed and opened: oneself, and the direct members of groups that one may read.
 * For a `few` people each is looked up alone, where the planner would first gather every member of those groups.
 */
export function personIsVisible(access: Access, { few = false } = {}): SQL {
  if (keepsPeople(access)) return personIsFindable(access);
  return sql`(p.id = ${access.actor.personId ?? 0} or ${inReadableGroup(access, few)})`;
}

function inReadableGroup(access: Access, few = false): SQL {
  return sql`exists (select from membership m join grp g on g.id = m.group_id
                     where m.member_id = p.id and m.removed_by is null and ${mayOnGroup(access, "read")} ${few ? sql`offset 0` : sql``})`;
}

/** The actor holds `right` on the `folder` row `f`. */
export function mayOnFolder(access: Access, right: "admin" | "create"): SQL {
  return sql`f.lineage && ${ints(holding(access.folders, right))}`;
}

/** The actor brought the `person` row `p` into Muster, and so may name them until they sign in and can do that themselves. */
export function mayName(access: Access): SQL {
  if (!mayAddPeople(access) || access.actor.folderId) return sql`false`;
  return sql`(p.site_role = 'user' and ${personIsVisible(access, { few: true })}
    and exists (select from change c where c.id = p.created_by and c.actor_id = ${access.actor.personId ?? 0})
    and not exists (select from account a where a.person_id = p.id and a.signed_in_at is not null))`;
}
