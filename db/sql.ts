import { type SQL, sql } from "drizzle-orm";
import type { Reader } from "./connection";

/** Column names come back in camel case, counts as numbers and instants as ISO strings. */
export async function rows<Row>(reader: Reader, query: SQL): Promise<Row[]> {
  return Array.from(await reader.execute(query)) as Row[];
}

export async function firstRow<Row>(reader: Reader, query: SQL): Promise<Row | undefined> {
  return (await rows<Row>(reader, query))[0];
}

/** For a query that always yields a row, such as an aggregate. */
export async function onlyRow<Row>(reader: Reader, query: SQL): Promise<Row> {
  const row = await firstRow<Row>(reader, query);
  if (!row) throw new Error("A query that must yield a row yielded none.");
  return row;
}

// Each list is one parameter however long it is, since a statement takes at most 65,534.

export function ints(values: Iterable<number>): SQL {
  // Not by way of text, which PostgreSQL would parse again for every row that it compares with the list.
  return sql`${`{${Array.from(values).join(",")}}`}::int[]`;
}

export function texts(values: Iterable<string | null>): SQL {
  return sql`${sql.param(Array.from(values))}::text[]`;
}

export function json(value: unknown): SQL {
  return sql`${JSON.stringify(value)}::text::jsonb`;
}

export function instantOf(iso: string): SQL {
  return sql`${iso}::text::timestamptz`;
}

export function allOf(conditions: (SQL | false | undefined | null | "" | 0)[]): SQL {
  const present = conditions.flatMap((condition) => (condition ? [sql`(${condition})`] : []));
  return present.length > 0 ? sql.join(present, sql` and `) : sql`true`;
}

export function* batches<T>(items: readonly T[], size: number): Generator<T[]> {
  for (let start = 0; start < items.length; start += size) yield items.slice(start, start + size);
}

/** Reads a query of any size a batch at a time. For use inside a transaction, one cursor after another. */
export async function* cursor<Row>(tx: Reader, query: SQL): AsyncGenerator<Row[]> {
  await tx.execute(sql`declare reading no scroll cursor for ${query}`);
  for (;;) {
    const batch = await rows<Row>(tx, sql`fetch 2000 from reading`);
    if (batch.length === 0) break;
    yield batch;
  }
  await tx.execute(sql`close reading`);
}
