import { sql } from "drizzle-orm";
import { databaseState, db } from "@/db/connection";
import { onlyRow } from "@/db/sql";
import type { Access } from "@/lib/access/access";
import { requireSysadmin } from "@/lib/access/policy";

export type DatabaseFacts = { version: string; schema: string; size: string; readOnly: boolean; connections: number };

export async function readDatabaseFacts(access: Access): Promise<DatabaseFacts> {
  requireSysadmin(access, "see the site’s status");
  return onlyRow<DatabaseFacts>(
    db(),
    sql`select split_part(current_setting('server_version'), ' ', 1) as version,
               (select relnamespace::regnamespace::text from pg_class where oid = 'change'::regclass) as schema,
               pg_size_pretty(pg_database_size(current_database())) as size,
               current_setting('transaction_read_only')::boolean as read_only,
               (select count(*) from pg_stat_activity where datname = current_database() and application_name = 'muster') as connections`,
  );
}

/** For anyone. A database that is read-only still answers, and so is healthy. */
export async function readHealth(): Promise<{ status: "ok" | "unavailable"; readOnly?: true }> {
  const state = await databaseState();
  return state === "away"
    ? { status: "unavailable" }
    : { status: "ok", ...(state === "readOnly" && { readOnly: true }) };
}
