import { type SQL, sql } from "drizzle-orm";
import { inSnapshot, type Reader } from "@/db/connection";
import { errorCode } from "@/db/errors";
import { onlyRow, rows } from "@/db/sql";
import { loadAccess } from "@/lib/access/access";
import type { Actor } from "@/lib/access/actor";
import { refuse } from "@/lib/changes/problems";
import { Id } from "@/lib/changes/refs";
import { askable, compile, compileField, ordered, type Scope } from "./compile";
import { type Matches, type Reading, type Search, UUID } from "./condition";

const QUERY_CANCELLED = "57014";

/** Runs reads against one state. The caller writes the conditions, so no statement may run for long. */
export async function whileReading<T>(actor: Actor, read: (reading: Reading) => Promise<T>): Promise<T> {
  try {
    return await inSnapshot(async (reader) => {
      await reader.execute(sql`select set_config('jit', 'off', true), set_config('statement_timeout', '30s', true)`);
      return read({ access: await loadAccess(actor, reader), reader });
    });
  } catch (error) {
    if (errorCode(error) !== QUERY_CANCELLED) throw error;
    return refuse("input.invalid", { reason: "That search takes too long. Ask for less, or with fewer conditions." });
  }
}

/** Until the transaction ends, others who are about to check and take this name wait. No index can make them. */
export async function holdName({ reader }: Reading, name: string): Promise<void> {
  await reader.execute(sql`select pg_advisory_xact_lock(0, hashtext(lower(normalize(${askable(name)}::text))))`);
}

/** The columns and probes that `person` and `grp` have in common, and the select list of a `Stamped`. */
export function stamped(alias: "p" | "g"): Pick<Scope, "columns" | "probes"> & { select: SQL } {
  const row = sql.raw(alias);
  return {
    select: sql`${row}.id, ${row}.uuid, ${row}.changed_by as version, ${row}.created_at, ${row}.changed_at`,
    columns: {
      id: sql`${row}.id::text`,
      uuid: sql`${row}.uuid::text`,
      version: sql`${row}.changed_by::text`,
      createdAt: sql`${row}.created_at`,
      changedAt: sql`${row}.changed_at`,
    },
    probes: {
      id: (value) => (Id.safeParse(Number(value)).success ? sql`${row}.id = ${Number(value)}` : sql`false`),
      uuid: (value) => (UUID.test(value) ? sql`${row}.uuid = ${value}::uuid` : sql`false`),
    },
  };
}

type Source = { table: SQL; id: SQL; allowed: SQL; select: SQL; scope: Scope };

export async function runSearch<Row>(
  reader: Reader,
  { table, id, allowed, select, scope }: Source,
  { where, order, offset, limit }: Search,
): Promise<Matches<Row>> {
  const from = sql`from ${table} where ${allowed} and ${await compile(where, scope)}`;
  const key = order && ordered(await compileField(order.field, scope), order.as);
  const sorted = key ? sql`order by ${key} ${order.descending ? sql`desc` : sql`asc`}, ${id}` : sql`order by ${id}`;
  // The page is chosen first, so that the select list is not computed for the rows that are skipped.
  const found = await rows<Row>(
    reader,
    sql`select ${select} from ${table}
        where ${id} = any(array(select ${id} ${from} ${sorted} limit ${limit} offset ${offset})) ${sorted}`,
  );
  const isLastPage = found.length < limit && (found.length > 0 || offset === 0);
  if (isLastPage) return { total: offset + found.length, rows: found };
  return { ...(await onlyRow<{ total: number }>(reader, sql`select count(*) as total ${from}`)), rows: found };
}
