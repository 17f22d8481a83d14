import { sql } from "drizzle-orm";
import { readMigrationFiles } from "drizzle-orm/migrator";
import type { Database } from "./connection";
import { OperatorError } from "./errors";
import { LOCKS } from "./locks";
import { onlyRow } from "./sql";

const OLDEST_SERVER = 15;

/**
 * Brings the database up to date in one transaction. Drizzle's own runner is not used because it takes no lock, so
 * two instances starting together would both migrate, and because it accepts a database from a newer release.
 */
export async function migrate(database: Database, migrationsFolder: string): Promise<void> {
  const migrations = readMigrationFiles({ migrationsFolder });
  await database.transaction(async (tx) => {
    const server = await onlyRow<{ major: number; encoding: string }>(
      tx,
      sql`select current_setting('server_version_num')::int / 10000 as major, current_setting('server_encoding') as encoding`,
    );
    if (server.major < OLDEST_SERVER)
      throw new OperatorError(
        `The database runs PostgreSQL ${server.major}, and Muster needs ${OLDEST_SERVER} or later.`,
      );
    if (server.encoding !== "UTF8")
      throw new OperatorError(`The database's encoding is ${server.encoding}, and Muster needs one created as UTF8.`);

    await tx.execute(sql`select pg_advisory_xact_lock(${LOCKS.migration})`);
    await tx.execute(sql`create table if not exists migration (number int primary key, hash text not null)`);
    const { applied } = await onlyRow<{ applied: number }>(tx, sql`select count(*) as applied from migration`);
    if (applied > migrations.length)
      throw new OperatorError("The database was written by a newer Muster, so upgrade Muster before using it.");

    for (const [number, migration] of migrations.entries()) {
      if (number < applied) continue;
      for (const statement of migration.sql) await tx.execute(sql.raw(statement));
      await tx.execute(sql`insert into migration values (${number}, ${migration.hash})`);
    }
  });
}
