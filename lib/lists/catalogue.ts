// What the catalogues of groups and of folders share: finding many by their keys, and searching with a filter.
import { type SQL, sql } from "drizzle-orm";
import { fold } from "@/lib/text/normalize";

export type Keys = { ids?: Iterable<number>; paths?: string[]; uuids?: string[] };

/** What was found, by each kind of key. */
export type Catalogue<Entry> = {
  byId: (id: number) => Entry | undefined;
  byPath: (path: string) => Entry | undefined;
  byUuid: (uuid: string) => Entry | undefined;
};

export type Filter<Test> = { test: Test } | { join: "and" | "or" | "minus"; left: Filter<Test>; right: Filter<Test> };

export type Window = {
  sort: "path" | "displayPath" | "name" | "displayName";
  descending: boolean;
  offset: number;
  /** Undefined for everything. */
  limit?: number;
};

export function catalogueOf<Entry extends { id: number; uuid: string }>(
  found: { entry: Entry; pathKeys: string[] }[],
  keyOfPath: (path: string) => string,
): Catalogue<Entry> {
  const ids = new Map(found.map(({ entry }) => [entry.id, entry]));
  const uuids = new Map(found.map(({ entry }) => [entry.uuid, entry]));
  const paths = new Map(found.flatMap(({ entry, pathKeys }) => pathKeys.map((key) => [key, entry] as const)));
  return { byId: (id) => ids.get(id), byPath: (path) => paths.get(keyOfPath(path)), byUuid: (uuid) => uuids.get(uuid) };
}

const JOINS = { and: sql`and`, or: sql`or`, minus: sql`and not` };

export function filterSql<Test>(filter: Filter<Test>, testSql: (test: Test) => SQL): SQL {
  if ("test" in filter) return sql`(${testSql(filter.test)})`;
  return sql`(${filterSql(filter.left, testSql)} ${JOINS[filter.join]} ${filterSql(filter.right, testSql)})`;
}

/** ORDER BY, LIMIT and OFFSET for the `grp` or `folder` row called `alias`, selected with its `display_path`. */
export function windowSql({ sort, descending, offset, limit }: Window, alias: "g" | "f"): SQL {
  const columns = {
    path: [`${alias}.path_key`],
    displayPath: ["display_path", `${alias}.search`],
    name: [`${alias}.name`],
    displayName: [`${alias}.search`],
  }[sort];
  const order = [...columns, `${alias}.id`].map((column) => `${column} ${descending ? "desc" : "asc"}`);
  return sql`order by ${sql.raw(order.join(", "))} limit ${limit ?? null} offset ${offset}`;
}

/** The text occurs in the column, whatever its case. A `%` in it stands for anything. */
export const contains = (column: SQL, text: string): SQL =>
  sql`${column} ilike ${`%${text.replace(/[\\_]/g, "\\$&")}%`}`;

/** The same for a `search` column, where accents are ignored too. */
export const containsFolded = (column: SQL, text: string): SQL => contains(column, fold(text));

/** The display names of the `folder` row `f` and those above it, joined as in a path. */
export const DISPLAY_PATH = sql`(select coalesce(string_agg(above.display_name, ':' order by cardinality(above.lineage)), '')
  from folder above where above.id = any(f.lineage) and above.parent_id is not null)`;
