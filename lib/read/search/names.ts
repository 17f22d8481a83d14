import { sql } from "drizzle-orm";
import { db } from "@/db/connection";
import { ints, rows } from "@/db/sql";
import type { Access } from "@/lib/access/access";
import { isOwnChange } from "@/lib/access/history-sql";
import { keepsPeople } from "@/lib/access/policy";
import { folderIsVisible, mayOnGroup, personIsVisible } from "@/lib/access/policy-sql";
import { EVERYONE } from "@/lib/model/grant";
import { HIDDEN_GROUP } from "@/lib/model/group";
import { LOGIN, NAME } from "@/lib/read/people/person-sql";
import type { Named } from "./named";

const HIDDEN: Named = { type: "hidden", id: null, name: HIDDEN_GROUP, hint: "" };
const HIDDEN_FOLDER: Named = { ...HIDDEN, name: "a folder you can’t see" };

export type Names = { member: (id: number) => Named; folder: (id: number) => Named };

/**
 * Names for ids that the reader has come by legitimately, such as the members of a group that they may read.
 * Groups and folders that they may not view are masked. `planned` names what is not stored yet.
 */
export async function loadNames(
  access: Access,
  memberIds: Iterable<number>,
  folderIds: Iterable<number> = [],
  planned: [number, Named][] = [],
): Promise<Names> {
  const ids = ints(new Set(memberIds));
  const deletedByReader = (row: "g" | "f") =>
    sql`(${sql.raw(row)}.deleted and exists (select from change c where c.id = ${sql.raw(row)}.changed_by and ${isOwnChange(access)}))`;
  const found = await rows<Named & { id: number; closed: boolean }>(
    db(),
    sql`select 'person' as type, p.id, ${NAME} as name, case when p.erased then '' else ${LOGIN} end as hint, p.deleted or not ${personIsVisible(access, { few: true })} as closed from person p where p.id = any(${ids})
        union all
        select 'group', g.id, g.display_name, g.path, g.deleted from grp g
        where g.id = any(${ids}) and (${mayOnGroup(access, "view")} or ${deletedByReader("g")})
        union all
        select 'attribute', id, display_name, name, true from attribute where id = any(${ids}) and ${keepsPeople(access)}
        union all
        select 'folder', f.id, coalesce(nullif(f.display_name, ''), 'the top level'), f.path, f.deleted from folder f
        where f.id = any(${ints(new Set(folderIds))}) and (${folderIsVisible(access)} or ${deletedByReader("f")})`,
  );
  // What a plan creates has ids from one counter, so those need no separating by type.
  const members = new Map<number, Named>([
    ...planned,
    [EVERYONE, { type: "everyone", id: null, name: "Everyone", hint: "" }],
  ]);
  const folders = new Map<number, Named>(planned);
  for (const { closed, ...named } of found)
    (named.type === "folder" ? folders : members).set(named.id, { ...named, id: closed ? null : named.id });
  return { member: (id) => members.get(id) ?? HIDDEN, folder: (id) => folders.get(id) ?? HIDDEN_FOLDER };
}
