import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import path from "node:path";
import { readMigrationFiles } from "drizzle-orm/migrator";
import type { TransactionSql } from "postgres";
import { OperatorError } from "./errors";
import { LOCKS } from "./locks";
import type { Database } from "./pools";

const OLDEST_SERVER = 15;

/** Hears of each migration that a site with data is about to be given, counting from 1. */
export type OnStep = (step: number, steps: number) => void;

/**
 * Brings the database up to date in one transaction. Drizzle's own runner is not used because it takes no lock, so
 * two instances starting together would both migrate, and because it accepts a database from a newer release.
 */
export async function migrate(database: Database, migrationsFolder: string, onStep?: OnStep): Promise<void> {
  await database.$client.begin(async (tx) => {
    const [{ major = 0, encoding = "" } = {}] = await tx<{ major: number; encoding: string }[]>`
      select current_setting('server_version_num')::int / 10000 as major, current_setting('server_encoding') as encoding`;
    if (major < OLDEST_SERVER)
      throw new OperatorError(`The database runs PostgreSQL ${major}, and Muster needs ${OLDEST_SERVER} or later.`);
    if (encoding !== "UTF8")
      throw new OperatorError(`The database's encoding is ${encoding}, and Muster needs one created as UTF8.`);
    await applyMigrations(tx, migrationsFolder, { onStep });
  });
}

export async function countApplied(tx: TransactionSql): Promise<number> {
  const [{ applied = 0 } = {}] = await tx<{ applied: number }[]>`select count(*) as applied from migration`;
  return applied;
}

export const countMigrations = (migrationsFolder: string): number => readMigrationFiles({ migrationsFolder }).length;

/** Applies those that are missing: all of them, or up to a total of `upTo`. With none missing, it writes nothing. */
export async function applyMigrations(
  tx: TransactionSql,
  migrationsFolder: string,
  { upTo, onStep }: { upTo?: number; onStep?: OnStep } = {},
): Promise<void> {
  const migrations = readMigrationFiles({ migrationsFolder });
  await tx`select pg_advisory_xact_lock(${LOCKS.migration})`;
  if (!(await enterOwnSchema(tx))) await tx`create table migration (number int primary key, hash text not null)`;
  const applied = await tx<{ hash: string }[]>`select hash from migration order by number`;
  if (applied.length > migrations.length)
    throw new OperatorError("The database was written by a newer Muster, so upgrade Muster before using it.");
  for (const [number, migration] of migrations.slice(0, upTo).entries()) {
    const hash = applied[number]?.hash;
    if (hash !== undefined) {
      requireUnchanged(migrationsFolder, number, hash);
      continue;
    }
    if (applied.length > 0) onStep?.(number - applied.length + 1, migrations.length - applied.length);
    // Drizzle writes the default schema into each foreign key.
    for (const statement of migration.sql) await tx.unsafe(statement.replaceAll('"public".', ""));
    await tx`insert into migration values (${number}, ${migration.hash})`;
  }
}

/**
 * Narrows the transaction's search path to the schema that holds Muster's tables, and says whether there is one.
 * If not, it is narrowed to the first schema, where they are to be made.
 */
async function enterOwnSchema(tx: TransactionSql): Promise<boolean> {
  const [schema] = await tx<{ name: string; isOwn: boolean }[]>`
    select name, (select count(*) = 2 from pg_class
                  where relnamespace = quote_ident(name)::regnamespace and relname in ('migration', 'access_grant')
                    and has_table_privilege(oid, 'select')) as is_own
    from unnest(current_schemas(false)) with ordinality path(name, place) order by 2 desc, place limit 1`;
  if (!schema)
    throw new OperatorError(
      "No schema on the database user's search path exists for them, so create one that they own.",
    );
  await tx`select set_config('search_path', quote_ident(${schema.name}), true)`;
  return schema.isOwn;
}

function requireUnchanged(migrationsFolder: string, number: number, applied: string): void {
  const read = (file: string): string => readFileSync(path.join(migrationsFolder, file), "utf8");
  const name = (JSON.parse(read("meta/_journal.json")) as { entries: { tag: string }[] }).entries[number]?.tag;
  // A checkout on Windows may have either kind of line end.
  const lines = read(`${name}.sql`).split(/\r?\n/);
  if (!["\n", "\r\n"].some((end) => createHash("sha256").update(lines.join(end)).digest("hex") === applied))
    throw new OperatorError(
      `The migration ${name} is not the one that this database was given, so install Muster again, or the version that last used the database.`,
    );
}
