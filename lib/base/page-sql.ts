import { type SQL, sql } from "drizzle-orm";
import { db } from "@/db/connection";
import { allOf, onlyRow, rows } from "@/db/sql";
import { fold } from "./normalize";
import { clampPage, PAGE_SIZE, type Page } from "./page";

export function searchWords(query: string): string[] {
  return fold(query)
    .split(/[\s,]+/)
    .filter(Boolean)
    .slice(0, 8);
}

/** Every word of the query occurs in the folded column. */
export function matches(column: SQL, query: string): SQL {
  return allOf(searchWords(query).map((word) => sql`strpos(${column}, ${word}) > 0`));
}

export const direction = (dir: "asc" | "desc"): SQL => (dir === "desc" ? sql`desc` : sql`asc`);

/** Counts `from` (a FROM clause with its WHERE), then runs `select` with the LIMIT and OFFSET for the page. */
export function pageOf<Row>(from: SQL, wanted: number, select: (window: SQL) => SQL): Promise<Page<Row>> {
  return countedPage(sql`(select count(*) ${from})`, wanted, select);
}

/** For a list with a quicker way to its total. `upTo` is how many rows there are to the end of the page. */
export async function countedPage<Row>(
  count: SQL,
  wanted: number,
  select: (window: SQL, upTo: number) => SQL,
): Promise<Page<Row>> {
  const read = (page: number): Promise<Row[]> =>
    rows<Row>(db(), select(sql`limit ${PAGE_SIZE} offset ${(page - 1) * PAGE_SIZE}`, page * PAGE_SIZE));
  const [{ total }, found] = await Promise.all([
    onlyRow<{ total: number }>(db(), sql`select ${count} as total`),
    read(wanted),
  ]);
  const page = clampPage(wanted, total);
  return { rows: page === wanted ? found : await read(page), total, page };
}

/** A list as the keys of its rows, in order. A page, an export and "all that match" are all taken from the same one. */
export type Listed = { total: SQL; keys: (window: SQL, upTo?: number) => SQL };

export async function pageOfList<Key, Row>(
  { total, keys }: Listed,
  page: number,
  rowsOf: (keys: Key[]) => Promise<Row[]>,
): Promise<Page<Row>> {
  const found = await countedPage<Key>(total, page, keys);
  return { ...found, rows: found.rows.length > 0 ? await rowsOf(found.rows) : [] };
}

export const wholeList = <Key>({ keys }: Listed): Promise<Key[]> => rows<Key>(db(), keys(sql``));
