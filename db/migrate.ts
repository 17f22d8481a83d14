import { readMigrationFiles } from "drizzle-orm/migrator";
import type { TransactionSql } from "postgres";
import type { Database } from "./connection";
import { OperatorError } from "./errors";
import { LOCKS } from "./locks";

const OLDEST_SERVER = 15;

/**
 * Brings the database up to date in one transaction. Drizzle's own runner is not used because it takes no lock, so
 * two instances starting together would both migrate, and because it accepts a database from a newer release.
 */
export async function migrate(database: Database, migrationsFolder: string): Promise<void> {
  await database.$client.begin(async (tx) => {
    const [{ major = 0, encoding = "" } = {}] = await tx<{ major: number; encoding: string }[]>`
      select current_setting('server_version_num')::int / 10000 as major, current_setting('server_encoding') as encoding`;
    if (major < OLDEST_SERVER)
      throw new OperatorError(`The database runs PostgreSQL ${major}, and Muster needs ${OLDEST_SERVER} or later.`);
    if (encoding !== "UTF8")
      throw new OperatorError(`The database's encoding is ${encoding}, and Muster needs one created as UTF8.`);
    await applyMigrations(tx, migrationsFolder);
  });
}

export async function countApplied(tx: TransactionSql): Promise<number> {
  const [{ applied = 0 } = {}] = await tx<{ applied: number }[]>`select count(*) as applied from migration`;
  return applied;
}

export const countMigrations = (migrationsFolder: string): number => readMigrationFiles({ migrationsFolder }).length;

/** Applies those that are missing: all of them, or up to a total of `upTo`. */
export async function applyMigrations(tx: TransactionSql, migrationsFolder: string, upTo?: number): Promise<void> {
  const migrations = readMigrationFiles({ migrationsFolder });
  await tx`select pg_advisory_xact_lock(${LOCKS.migration})`;
  await tx`create table if not exists migration (number int primary key, hash text not null)`;
  const applied = await countApplied(tx);
  if (applied > migrations.length)
    throw new OperatorError("The database was written by a newer Muster, so upgrade Muster before using it.");

  for (const [number, migration] of migrations.slice(0, upTo).entries()) {
    if (number < applied) continue;
    for (const statement of migration.sql) await tx.unsafe(statement);
    await tx`insert into migration values (${number}, ${migration.hash})`;
  }
}
