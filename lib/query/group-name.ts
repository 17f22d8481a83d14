// An API without folders works in its token's folder, or else in the root, and names deeper groups by path from there.
import { type SQL, sql } from "drizzle-orm";
import type { Access } from "@/lib/access/access";
import { pathKey, ROOT_ID } from "@/lib/folders/folder";
import { fold } from "@/lib/text/normalize";

export const homeOf = ({ actor }: Access): number => actor.folderId ?? ROOT_ID;

function homePrefix(access: Access, column: SQL): SQL {
  const home = homeOf(access);
  return home === ROOT_ID ? sql`''` : sql`(select ${column} || ':' from folder where id = ${home})`;
}

/** The name of the `grp` row called `alias`. */
export function groupName(access: Access, alias = "g"): SQL {
  const g = sql.raw(alias);
  return sql`(case when ${g}.folder_id = ${homeOf(access)} then ${g}.display_name
              else substr(${g}.path, length(${homePrefix(access, sql`path`)}) + 1) end)`;
}

/** Narrows `grp g` by index to those that could have this name. */
export function couldBeNamed(access: Access, name: string): SQL {
  const start = Array.from(fold(name)).slice(0, 100).join("");
  return sql`(g.search between ${start} and ${`${start}\u{10ffff}`}
              or (not g.deleted and g.path_key = ${homePrefix(access, sql`path_key`)} || ${pathKey(name)}))`;
}
