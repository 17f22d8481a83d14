// The connections of one instance, and the limit on every wait for the database.
import { drizzle, type PostgresJsDatabase } from "drizzle-orm/postgres-js";
import postgres, { type Sql } from "postgres";

export type Database = PostgresJsDatabase & { $client: Sql };

/**
 * Each kind of work has connections of its own, so that none can take another's. `seconds` limits one statement, with
 * its wait for a connection. A server that has fallen silent is given up on two seconds after that.
 */
const POOLS = {
  reads: { max: 6, seconds: 22 },
  writes: { max: 5, seconds: 22 },
  /** Exports, large changes, backups and migrations. */
  long: { max: 6, seconds: 0 },
  /** Only ever asks whether the database answers. */
  probe: { max: 1, seconds: 3 },
};

export type PoolName = keyof typeof POOLS;

const QUEUE_SECONDS = 10;
const INT8 = 20;
const TIMESTAMPTZ = 1184;

/** It connects when it is first used. */
export function openPool(url: string, name: PoolName, settings: Record<string, string>): Database {
  const { max, seconds } = POOLS[name];
  const client = postgres(url, {
    max,
    // Named statements do not survive a pooler in transaction mode.
    prepare: false,
    // A quick query must not queue behind a slow one on the same connection.
    max_pipeline: 1,
    connect_timeout: 5,
    queue_timeout: QUEUE_SECONDS,
    query_timeout: seconds,
    cancel_timeout: 2,
    // A request is answered 503 at once while the database is away, and served as soon as it is back.
    backoff: () => 0,
    onnotice: () => {},
    // Whatever the database's own defaults are, since instants are read from the text that it sends.
    connection: { application_name: "muster", TimeZone: "UTC", DateStyle: "ISO, MDY", ...settings },
    transform: { column: { from: postgres.toCamel } },
  });
  const database = drizzle(client, { casing: "snake_case" });
  // After drizzle(), which installs parsers of its own.
  client.options.parsers[INT8] = Number;
  client.options.parsers[TIMESTAMPTZ] = (text: string) => new Date(text).toISOString();
  return database;
}
