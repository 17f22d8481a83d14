import { sql } from "drizzle-orm";
import { drizzle, type PostgresJsDatabase } from "drizzle-orm/postgres-js";
import postgres, { type Sql } from "postgres";

export type Database = PostgresJsDatabase & { $client: Sql };
export type Transaction = Parameters<Parameters<Database["transaction"]>[0]>[0];
/** Anything that can run a query. */
export type Reader = Pick<Database, "execute" | "select">;

type Pools = { reads: Database; writes: Database };

// On globalThis because the command and each of Next's bundles hold their own copy of this module.
const shared = globalThis as { musterPools?: Pools };

const INT8 = 20;
const TIMESTAMPTZ = 1184;

function openPool(url: string, max: number): Database {
  const client = postgres(url, {
    max,
    // Named statements do not survive a pooler in transaction mode.
    prepare: false,
    // A quick query must not queue behind a slow one on the same connection.
    max_pipeline: 1,
    connect_timeout: 5,
    // A request is answered 503 at once while the database is away, and served as soon as it is back.
    backoff: () => 0,
    onnotice: () => {},
    connection: { application_name: "muster", TimeZone: "UTC" },
    transform: { column: { from: postgres.toCamel } },
  });
  const database = drizzle(client, { casing: "snake_case" });
  // After drizzle(), which installs parsers of its own.
  client.options.parsers[INT8] = Number;
  client.options.parsers[TIMESTAMPTZ] = (text: string) => new Date(text).toISOString();
  return database;
}

/** Writers get a pool of their own, so that however many of them wait for a lock, a read still finds a connection. */
export function connect(url: string): void {
  shared.musterPools = { reads: openPool(url, 10), writes: openPool(url, 8) };
}

export async function disconnect(): Promise<void> {
  const open = Object.values(shared.musterPools ?? {});
  shared.musterPools = undefined;
  await Promise.all(open.map((pool) => pool.$client.end({ timeout: 5 })));
}

function pools(): Pools {
  if (!shared.musterPools) throw new Error("No database is connected. Start Muster with `npm start` or `npm run dev`.");
  return shared.musterPools;
}

/** For reads, and for single statements that never wait for a change. */
export const db = (): Database => pools().reads;

/** For transactions that take locks. */
export const writeDb = (): Database => pools().writes;

/** PostgreSQL's estimates for recursive and bulk statements would have them compiled, which takes longer than running them. */
const withoutJit =
  <T>(work: (tx: Transaction) => Promise<T>) =>
  async (tx: Transaction): Promise<T> => {
    await tx.execute(sql`set local jit = off`);
    return work(tx);
  };

/** Runs several reads against one consistent state, without locks. */
export function inSnapshot<T>(read: (tx: Transaction) => Promise<T>): Promise<T> {
  return db().transaction(withoutJit(read), { isolationLevel: "repeatable read", accessMode: "read only" });
}

export function inTransaction<T>(write: (tx: Transaction) => Promise<T>): Promise<T> {
  return writeDb().transaction(withoutJit(write));
}
