import { setTimeout as sleep } from "node:timers/promises";
import { getTableColumns, type SQL, sql } from "drizzle-orm";
import { toSnakeCase } from "drizzle-orm/casing";
import type { PgTable } from "drizzle-orm/pg-core";
import type { Transaction } from "@/db/connection";
import { batches } from "@/db/sql";

const BATCH = 5000;

/** Rows as a relation `r`, sent as one JSON parameter. Every row has the same fields as the first. */
function relation(table: PgTable, batch: object[]): { columns: SQL[]; source: SQL } {
  const types = getTableColumns(table);
  const fields = Object.keys(batch[0] ?? {});
  const columns = fields.map((field) => sql`${sql.identifier(toSnakeCase(types[field]?.name ?? field))}`);
  const declared = fields.map(
    (field) => sql`${sql.identifier(field)} ${sql.raw(types[field]?.getSQLType() ?? "text")}`,
  );
  const source = sql`(select * from json_to_recordset(${JSON.stringify(batch)}::text::json) as sent(${sql.join(declared, sql`, `)}))
                     r(${sql.join(columns, sql`, `)})`;
  return { columns, source };
}

/** Inserts a row for each item, a batch to a statement, making each batch's rows only when it is sent. */
export async function insertAll<Table extends PgTable, Item>(
  tx: Pick<Transaction, "execute">,
  table: Table,
  items: readonly Item[],
  toRow: (item: Item) => Table["$inferInsert"],
): Promise<void> {
  await runEach(tx, items, (batch) => {
    const { columns, source } = relation(table, batch.map(toRow));
    return sql`insert into ${table} (${sql.join(columns, sql`, `)}) select * from ${source}`;
  });
}

/** Each statement is made while the database is still working on the one before. */
async function runEach<Item>(
  tx: Pick<Transaction, "execute">,
  items: readonly Item[],
  statement: (batch: Item[]) => SQL,
): Promise<void> {
  let running: Promise<unknown> | undefined;
  for (const batch of batches(items, BATCH)) {
    const next = statement(batch);
    await running;
    running = tx.execute(next).execute();
    // Only so that a failure is not reported as unhandled before it is awaited.
    running.catch(() => {});
    // Sending takes a round trip of its own, which the work on the next batch would hold up.
    if (items.length > BATCH) await sleep(2);
  }
  await running;
}

export async function updateAll<Table extends PgTable, Item>(
  tx: Transaction,
  table: Table,
  items: readonly Item[],
  toRow: (item: Item) => Partial<Table["$inferInsert"]> & { id: number },
): Promise<void> {
  await runEach(tx, items, (batch) => {
    const { columns, source } = relation(table, batch.map(toRow));
    const settings = columns.map((column) => sql`${column} = r.${column}`);
    return sql`update ${table} t set ${sql.join(settings, sql`, `)} from ${source} where t.id = r.id`;
  });
}
