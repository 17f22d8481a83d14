import { type SQL, sql } from "drizzle-orm";
import type { Access } from "./access";
import { mayOnFolder, mayOnGroup } from "./policy-sql";

/** The `change` row `c` is the actor's own. A token limited to a folder claims none, since they may lie outside it. */
export function isOwnChange({ actor }: Access): SQL {
  return actor.folderId ? sql`false` : sql`c.actor_id is not distinct from ${actor.personId}::int`;
}

/** The tally `gc` is only of people whom the group's filter moved, because the change edited them. */
export const IS_SIDE_EFFECT = sql`(gc.by_rule and gc.action is null)`;

/**
 * The tallies of change `c` that the actor may see. History shows members, so it takes `read` on the group; but one
 * may always see one's own work on a group that one can still view, or has deleted.
 */
export function seenGroupChanges(access: Access): SQL {
  if (access.sysadmin) return sql`select * from group_change where change_id = c.id`;
  const tallies = sql`select gc.* from group_change gc join grp g on g.id = gc.group_id where gc.change_id = c.id`;
  const readable = mayOnGroup(access, "read");
  const ownWork = sql`${isOwnChange(access)} and not ${IS_SIDE_EFFECT} and (gc.action = 'deleted' or ${mayOnGroup(access, "view")})`;
  // In two parts, so that someone else's large import is not scanned.
  return sql`${tallies} and ${readable} union all ${tallies} and ${ownWork} and not ${readable}`;
}

/** The actor administers the folder with this id. */
export function administersFolder(access: Access, id: SQL): SQL {
  return sql`${id} in (select f.id from folder f where ${mayOnFolder(access, "admin")})`;
}

export function changeIsVisible(access: Access): SQL {
  if (access.sysadmin) return sql`true`;
  return sql`(${isOwnChange(access)} or c.id in (
    select gc.change_id from grp g join group_change gc on gc.group_id = g.id where ${mayOnGroup(access, "read")}
    union all select change_id from edit where subject = 'folder' and ${administersFolder(access, sql`subject_id`)}
    union all select created_by from folder f where ${mayOnFolder(access, "admin")}
    union all select unnest(array[added_by, removed_by]) from access_grant a where ${administersFolder(access, sql`a.folder_id`)}))`;
}
