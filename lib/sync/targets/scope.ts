// Which groups a target mirrors, and what it calls them.

import { type SQL, sql } from "drizzle-orm";
import { ints } from "@/db/sql";
import { kindOf, type Target } from "./store";

/** A query for `(group_id, name, number)`. A webhook always gives the whole path. */
export function scopeOf({ folderId, groupIds, naming, kind, settings }: Target): SQL {
  const mirrors = kindOf({ kind });
  const isPosix = "open" in mirrors && mirrors.isPosix?.(settings);
  const inFolder = sql`${folderId}::int = any(f.lineage)`;
  const above = sql`(select length(nullif(path, '')) + 1 from folder where id = ${folderId}::int)`;
  const name =
    kind === "webhook"
      ? sql`g.path`
      : naming === "displayName"
        ? sql`g.display_name`
        : sql`case when ${inFolder} then substr(g.path, coalesce(${above}, 0) + 1) else g.path end`;
  const called = isPosix
    ? sql`coalesce(g.posix_name, ${name}) as name, g.gid_number as number`
    : sql`${name} as name, null::bigint as number`;
  return sql`select g.id as group_id, ${called} from grp g join folder f on f.id = g.folder_id
             where not g.deleted and g.kind <> 'entity' and (${inFolder} or g.id = any(${ints(groupIds)}))`;
}
