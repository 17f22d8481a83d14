import { type SQL, sql } from "drizzle-orm";
import { z } from "zod";
import { db } from "@/db/connection";
import { rows } from "@/db/sql";
import type { Access } from "@/lib/access/access";
import { folderIsVisible, mayOnFolder, mayOnGroup, personIsFindable, personIsVisible } from "@/lib/access/policy-sql";
import { fold } from "@/lib/base/normalize";
import { matches } from "@/lib/base/page-sql";
import { FOLLOWS_RULE } from "@/lib/read/groups/group-sql";
import { LOGIN, NAME } from "@/lib/read/people/person-sql";
import type { Named } from "./named";

/** What may be suggested: each part is left out unless asked for, and says what the choice will be used for. */
export const SuggestScope = z.object({
  people: z.enum(["add", "lead", "open"]).optional(),
  groups: z.enum(["view", "read", "update"]).optional(),
  folders: z.enum(["view", "create"]).optional(),
});
export type SuggestScope = z.infer<typeof SuggestScope>;

export type Suggestion = Named & { id: number };

const LIMIT = 8;

/** A few people, groups and folders that match, with those that begin with the query first. */
export async function suggest(access: Access, query: string, scope: SuggestScope): Promise<Suggestion[]> {
  const best = (select: SQL, search: SQL, allowed: SQL, order = sql`sort_key`): Promise<Suggestion[]> =>
    rows<Suggestion>(
      db(),
      sql`${select} where not deleted and ${matches(search, query)} and ${allowed}
          order by starts_with(${search}, ${fold(query)}) desc, ${order} limit ${LIMIT}`,
    );
  const takesMembers = sql`g.kind <> 'entity' and not ${FOLLOWS_RULE}`;
  // A sysadmin gives the PI site role along with the lab.
  const eligible = scope.people === "lead" && !access.sysadmin ? sql`p.site_role <> 'user'` : sql`true`;
  const found = await Promise.all([
    scope.people && query.trim() !== ""
      ? best(
          sql`select 'person' as type, p.id, ${NAME} as name, ${LOGIN} || case when p.active then '' else ' (deactivated)' end as hint from person p`,
          sql`p.search`,
          scope.people === "open" ? personIsVisible(access) : sql`${personIsFindable(access)} and ${eligible}`,
        )
      : [],
    scope.groups
      ? best(
          sql`select 'group' as type, g.id, g.display_name as name, g.path as hint from grp g`,
          sql`g.search`,
          sql`${mayOnGroup(access, scope.groups)} and ${scope.groups === "update" ? takesMembers : sql`true`}`,
        )
      : [],
    scope.folders
      ? best(
          sql`select 'folder' as type, f.id, f.display_name as name, f.path as hint from folder f`,
          sql`f.search`,
          sql`f.parent_id is not null and ${scope.folders === "view" ? folderIsVisible(access) : mayOnFolder(access, "create")}`,
          sql`f.search`,
        )
      : [],
  ]);
  return found.flat();
}
