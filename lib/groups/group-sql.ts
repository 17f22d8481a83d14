import { type SQL, sql } from "drizzle-orm";
import type { Access } from "@/lib/access/access";
import { mayOnGroup } from "@/lib/access/policy-sql";
import { type At, inForce, present } from "@/lib/effective/time";
import { ROOT_ID } from "@/lib/folders/folder";

/** The `grp` row `g` lies in this folder or beneath it. */
export function beneath(folderId: number | undefined): SQL {
  if (!folderId || folderId === ROOT_ID) return sql`true`;
  return sql`g.folder_id in (select id from folder where lineage @> array[${folderId}::int])`;
}

/** `g` is a lab without an active PI who has started and has no end date. */
export function needsPi(at?: At): SQL {
  return sql`(g.kind = 'lab' and not exists (
    select from membership m where m.group_id = g.id and m.role = 'pi' and m.ends_at is null and ${inForce(at)} and ${present(sql`m.member_id`, at)}))`;
}

export const IS_COMPOSITE = sql`exists (select from composite c where c.group_id = g.id and c.removed_by is null)`;

/** The member in `m` is a person, or a group that the reader may view. */
export function memberIsVisible(access: Access): SQL {
  if (access.sysadmin) return sql`true`;
  return sql`(m.member_group_id is null or exists (select from grp child where child.id = m.member_group_id and ${mayOnGroup(access, "view", "child")}))`;
}
