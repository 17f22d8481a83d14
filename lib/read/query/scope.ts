// The parts from which each kind of row builds its `Scope`.

import { type SQL, sql } from "drizzle-orm";
import { ints, texts } from "@/db/sql";
import { timeOf } from "@/lib/graph/time";
import { pathKey } from "@/lib/model/folder";
import { isId, UUID } from "@/lib/model/refs";
import type { Scope } from "./compile";
import type { Keys } from "./condition";

type Alias = "p" | "g" | "f";

/** A probe for a column that holds an id. */
export const isIdIn =
  (column: SQL) =>
  (value: string): SQL =>
    isId(Number(value)) ? sql`${column} = ${Number(value)}` : sql`false`;

/** The select list of a `Versioned`. */
export function versionColumns(alias: Alias): SQL {
  const row = sql.raw(alias);
  return sql`${row}.changed_by as version, ${timeOf(sql`${row}.created_by`)} as created_at, ${timeOf(sql`${row}.changed_by`)} as changed_at`;
}

/** The columns and probes that `person`, `grp` and `folder` have in common. */
export function commonTo(alias: Alias): Required<Pick<Scope, "columns" | "probes" | "changeIds">> {
  const row = sql.raw(alias);
  return {
    columns: {
      id: sql`${row}.id::text`,
      uuid: sql`${row}.uuid::text`,
      bareUuid: sql`replace(${row}.uuid::text, '-', '')`,
      version: sql`${row}.changed_by::text`,
      createdAt: timeOf(sql`${row}.created_by`),
      changedAt: timeOf(sql`${row}.changed_by`),
      displayName: sql`nullif(${row}.display_name, '')`,
      search: sql`${row}.search`,
    },
    changeIds: { createdAt: sql`${row}.created_by`, changedAt: sql`${row}.changed_by` },
    probes: {
      id: isIdIn(sql`${row}.id`),
      uuid: (value) => (UUID.test(value) ? sql`${row}.uuid = ${value}::uuid` : sql`false`),
    },
  };
}

/** Those that a group has in common with a folder. `f` is the folder itself, or the group's. */
export function placedIn(alias: "g" | "f"): Scope["columns"] {
  const row = sql.raw(alias);
  const folders = sql`(select string_agg(above.display_name, ':' order by cardinality(above.lineage))
                       from folder above where above.id = any(f.lineage) and above.parent_id is not null)`;
  return {
    name: sql`${row}.name`,
    path: sql`${row}.path`,
    pathKey: sql`${row}.path_key`,
    description: sql`nullif(${row}.description, '')`,
    displayPath: alias === "g" ? sql`concat_ws(':', ${folders}, g.display_name)` : sql`coalesce(${folders}, '')`,
  };
}

const TABLES = { p: sql`person`, g: sql`grp`, f: sql`folder` };

/** Each kind of key is looked up in its own index, which the planner does not manage for a plain OR. */
export function hasAnyKey(alias: Alias, { ids = [], uuids = [], paths = [], followMerges }: Keys): SQL {
  const merges = !!followMerges && alias === "p";
  const known = ints([...ids].filter(isId));
  // As a constant, so that the planner knows how many there are.
  if (uuids.length + paths.length === 0 && !merges) return sql`${sql.raw(alias)}.id = any(${known})`;
  const table = TABLES[alias];
  const pathKeys = texts(paths.map(pathKey));
  const byPath = alias !== "p" && paths.length > 0;
  const lookups = [
    sql`select unnest(${known})`,
    uuids.length > 0 && sql`select id from ${table} where uuid = any(${texts(uuids)}::uuid[])`,
    merges &&
      sql`select merged_into from person where merged_into is not null and (id = any(${known}) or uuid = any(${texts(uuids)}::uuid[]))`,
    byPath && sql`select id from ${table} where path_key = any(${pathKeys}) and not deleted`,
    byPath && alias === "g" && sql`select group_id from former_path where path_key = any(${pathKeys})`,
  ].filter((lookup) => lookup !== false);
  return sql`${sql.raw(alias)}.id = any(array(${sql.join(lookups, sql` union all `)}))`;
}
