// Which groups a target mirrors, and what it calls them.

import { type SQL, sql } from "drizzle-orm";
import { ints } from "@/db/sql";
import type { Target } from "./store";

/** A query for `(group_id, name)`. A webhook always gives the whole path. */
export function scopeOf({ folderId, groupIds, naming, kind }: Target): SQL {
  const inFolder = sql`${folderId}::int = any(f.lineage)`;
  const above = sql`(select length(nullif(path, '')) + 1 from folder where id = ${folderId}::int)`;
  const name =
    kind === "webhook"
      ? sql`g.path`
      : naming === "displayName"
        ? sql`g.display_name`
        : sql`case when ${inFolder} then substr(g.path, coalesce(${above}, 0) + 1) else g.path end`;
  return sql`select g.id as group_id, ${name} as name from grp g join folder f on f.id = g.folder_id
             where not g.deleted and g.kind <> 'entity' and (${inFolder} or g.id = any(${ints(groupIds)}))`;
}
