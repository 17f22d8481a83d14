import { type SQL, sql } from "drizzle-orm";
import { onlyRow, rows } from "@/db/sql";
import { direction } from "@/lib/base/page-sql";
import { pathKey } from "@/lib/model/folder";
import { compile, compileField, ordered, type Scope } from "./compile";
import { ALWAYS, type Matches, type Search } from "./condition";
import { type ReadContext, readerOf } from "./context";

type Source = { table: SQL; id: SQL; allowed: SQL; select: SQL; scope: Scope };

export async function runSearch<Row>(
  context: ReadContext,
  { table, id, allowed, select, scope }: Source,
  { where = ALWAYS, order, offset = 0, limit, after }: Search,
): Promise<Matches<Row>> {
  const reader = readerOf(context);
  const from = sql`from ${table} where ${allowed} and ${await compile(where, scope)} ${after ? sql`and ${id} > ${after}` : undefined}`;
  const way = direction(order?.descending ? "desc" : "asc");
  const key = order && sql`${ordered(await compileField(order.field, scope), order.as)} ${way},`;
  const sorted = sql`order by ${key} ${id} ${way}`;
  // A page is chosen first, so that the select list is not computed for the rows that are skipped.
  const chosen =
    limit === undefined && offset === 0
      ? from
      : sql`from ${table} where ${id} = any(array(select ${id} ${from} ${sorted} limit ${limit ?? null} offset ${offset}))`;
  const found = await rows<Row>(reader, sql`select ${select} ${chosen} ${sorted}`);
  const isLastPage = found.length < (limit ?? Infinity) && (found.length > 0 || offset === 0);
  if (isLastPage || after !== undefined) return { total: offset + found.length, rows: found };
  return { ...(await onlyRow<{ total: number }>(reader, sql`select count(*) as total ${from}`)), rows: found };
}

/** The groups or folders that were looked up, by each kind of key. */
export type Found<Row> = {
  all: Row[];
  byId: (id: number) => Row | undefined;
  byPath: (path: string) => Row | undefined;
  byUuid: (uuid: string) => Row | undefined;
};

export function indexed<Row extends { id: number; uuid: string }>(
  all: Row[],
  pathKeysOf: (row: Row) => string[],
): Found<Row> {
  const ids = new Map(all.map((row) => [row.id, row]));
  const uuids = new Map(all.map((row) => [row.uuid, row]));
  const paths = new Map(all.flatMap((row) => pathKeysOf(row).map((key) => [key, row] as const)));
  return {
    all,
    byId: (id) => ids.get(id),
    byPath: (path) => paths.get(pathKey(path)),
    byUuid: (uuid) => uuids.get(uuid),
  };
}
