// Many rows in few statements. Every row has the same fields as the first.
import { Readable } from "node:stream";
import { pipeline } from "node:stream/promises";
import { setTimeout as sleep } from "node:timers/promises";
import { getTableColumns, getTableName, sql } from "drizzle-orm";
import { toSnakeCase } from "drizzle-orm/casing";
import type { PgColumn, PgTable } from "drizzle-orm/pg-core";
import { driverOf, type Transaction } from "@/db/connection";
import { batches } from "@/db/sql";
import { isDue, pause } from "@/lib/base/pacing";

const UPDATE_BATCH = 5000;
const COPY_CHUNK = 32 * 1024;

type Row = Record<string, unknown>;

function columnsOf(table: PgTable, row: Row): { field: string; name: string; column: PgColumn }[] {
  const columns = getTableColumns(table);
  return Object.keys(row).map((field) => {
    const column = columns[field];
    if (!column) throw new Error(`The table ${getTableName(table)} has no column for ${field}.`);
    return { field, name: toSnakeCase(column.name), column };
  });
}

const SPECIAL = /[\\\t\n\r]/g;
const ESCAPES: Record<string, string> = { "\\": "\\\\", "\t": "\\t", "\n": "\\n", "\r": "\\r" };

/** In the text format of COPY. */
function cellOf(column: PgColumn, value: unknown): string {
  if (value === null || value === undefined) return "\\N";
  const text = String(column.mapToDriverValue(value));
  return typeof value === "number" || text.search(SPECIAL) < 0
    ? text
    : text.replace(SPECIAL, (special) => ESCAPES[special] ?? special);
}

/** Inserts a row for each item, by one COPY. Each row is made while the database is working on those before it. */
export async function insertAll<Table extends PgTable, Item>(
  tx: Transaction,
  table: Table,
  items: readonly Item[],
  toRow: (item: Item) => Table["$inferInsert"],
  onProgress?: (done: number) => void,
): Promise<void> {
  if (items.length === 0) return;
  const first: Row = toRow(items[0] as Item);
  const columns = columnsOf(table, first);
  async function* chunks(): AsyncGenerator<string> {
    let text = "";
    for (const [index, item] of items.entries()) {
      const row: Row = index === 0 ? first : toRow(item);
      text += `${columns.map(({ field, column }) => cellOf(column, row[field])).join("\t")}\n`;
      if (text.length < COPY_CHUNK && index < items.length - 1) continue;
      yield text;
      text = "";
      onProgress?.(index + 1);
      if (isDue()) await pause();
    }
  }
  const driver = driverOf(tx);
  const copy = driver`copy ${driver(getTableName(table))} (${driver(columns.map(({ name }) => name))}) from stdin`;
  await pipeline(Readable.from(chunks(), { highWaterMark: 1 }), await copy.writable());
}

/** A batch to a statement, each of which is made while the database is still working on the one before. */
export async function updateAll<Table extends PgTable, Item>(
  tx: Transaction,
  table: Table,
  items: readonly Item[],
  toRow: (item: Item) => Partial<Table["$inferInsert"]> & { id: number },
): Promise<void> {
  let running: Promise<unknown> | undefined;
  for (const batch of batches(items, UPDATE_BATCH)) {
    const sent = batch.map(toRow);
    const columns = columnsOf(table, sent[0] ?? {});
    const declared = columns.map(({ field, column }) => sql`${sql.identifier(field)} ${sql.raw(column.getSQLType())}`);
    const settings = columns
      .filter(({ field }) => field !== "id")
      .map(({ field, name }) => sql`${sql.identifier(name)} = r.${sql.identifier(field)}`);
    const next = sql`update ${table} t set ${sql.join(settings, sql`, `)}
                     from json_to_recordset(${JSON.stringify(sent)}::text::json) as r(${sql.join(declared, sql`, `)}) where t.id = r.id`;
    await running;
    running = tx.execute(next).execute();
    // Only so that a failure is not reported as unhandled before it is awaited.
    running.catch(() => {});
    // Sending takes a round trip of its own, which the work on the next batch would hold up.
    if (items.length > UPDATE_BATCH) await sleep(2);
  }
  await running;
}
