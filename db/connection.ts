import { setTimeout as sleep } from "node:timers/promises";
import { sql } from "drizzle-orm";
import type { Sql } from "postgres";
import { errorCode } from "./errors";
import { type Database, openPool, type PoolName } from "./pools";

export type Transaction = Parameters<Parameters<Database["transaction"]>[0]>[0];
/** Anything that can run a query. */
export type Reader = Pick<Database, "execute" | "select">;

/** For what Drizzle cannot send, such as COPY. */
export const driverOf = (tx: Transaction): Sql => (tx._.session as unknown as { client: Sql }).client;

type Connected = {
  url: string;
  /** What every connection asks of the server. */
  settings: Record<string, string>;
  pools: Partial<Record<PoolName, Database>>;
  probing?: Promise<DatabaseState>;
  /** For `lower`, where the database's own will not do. */
  caseCollation?: string;
};

// On globalThis because the command and each of Next's bundles hold their own copy of this module.
const shared = globalThis as { musterDatabase?: Connected };

export function connect(url: string, settings: Connected["settings"] = {}): void {
  shared.musterDatabase = { url, settings, pools: {} };
}

export async function disconnect(): Promise<void> {
  const open = Object.values(shared.musterDatabase?.pools ?? {});
  shared.musterDatabase = undefined;
  await Promise.all(open.map((each) => each.$client.end({ timeout: 5 })));
}

export function connected(): Connected {
  if (!shared.musterDatabase)
    throw new Error("No database is connected. Start Muster with `npm start` or `npm run dev`.");
  return shared.musterDatabase;
}

function pool(name: PoolName): Database {
  const { url, settings, pools } = connected();
  pools[name] ??= openPool(url, name, settings);
  return pools[name];
}

/** For reads, and for single statements that never wait for a change. */
export const db = (): Database => pool("reads");

/** For transactions that take locks. */
export const writeDb = (): Database => pool("writes");

/** For statements that may rightly take minutes. */
export const longDb = (): Database => pool("long");

export type DatabaseState = "ok" | "readOnly" | "away";

/** Answers within seconds, however busy Muster is. Those who ask at once share one question. */
export function databaseState(): Promise<DatabaseState> {
  const connection = connected();
  connection.probing ??= pool("probe")
    .execute<{ readOnly: boolean }>(sql`select current_setting('transaction_read_only')::boolean as read_only`)
    .then(([row]): DatabaseState => (row?.readOnly ? "readOnly" : "ok"))
    .catch((): DatabaseState => "away")
    .then((state) => {
      connection.probing = undefined;
      if (state === "readOnly") reconnect();
      return state;
    });
  return connection.probing;
}

let reconnectedAt = 0;

/** A connection made while the database was read-only may stay so, or stay with a server that has been demoted. */
function reconnect(): void {
  if (Date.now() - reconnectedAt < 1000) return;
  reconnectedAt = Date.now();
  for (const each of Object.values(shared.musterDatabase?.pools ?? {})) each.$client.close().catch(() => {});
}

/** For a statement that failed. Says whether that was because the database is read-only. */
export function noticeReadOnly(error: unknown): boolean {
  if (errorCode(error) !== "25006") return false;
  reconnect();
  return true;
}

type Work<T> = (tx: Transaction) => Promise<T>;

/** `long` is for work of which one statement may take longer than a request should. */
type Options = { long?: boolean; lockTimeout?: string };

/** Runs several reads against one consistent state, without locks. */
export function inSnapshot<T>(read: Work<T>, { long }: Options = {}): Promise<T> {
  return transact(long ? "long" : "reads", "repeatable read, read only", read);
}

/** With `snapshot`, it reads one consistent state, and so fails if another has since written a row that it writes. */
export function inTransaction<T>(
  write: Work<T>,
  { long, lockTimeout, snapshot }: Options & { snapshot?: boolean } = {},
): Promise<T> {
  return transact(long ? "long" : "writes", snapshot ? "repeatable read" : "read committed", write, lockTimeout);
}

async function transact<T>(name: PoolName, mode: string, work: Work<T>, lockTimeout = "10s"): Promise<T> {
  const database = pool(name);
  const finished = new AbortController();
  if (name === "long") abandonIfSilent(database, finished.signal);
  try {
    return await database.transaction(async (tx) => {
      // JIT is turned off again, since a pooler may not have passed that on. The last setting frees the locks of an
      // instance that has hung or been cut off.
      await tx.execute(
        sql.raw(`set transaction isolation level ${mode}; set local jit = off; set local lock_timeout = '${lockTimeout}';
                 set local idle_in_transaction_session_timeout = '${name === "long" ? "10min" : "1min"}'`),
      );
      return work(tx);
    });
  } catch (error) {
    noticeReadOnly(error);
    throw error;
  } finally {
    finished.abort();
  }
}

const SILENCE_MS = 18_000;

/** A long statement has no time limit, so it is the database's silence on another connection that ends the wait. */
async function abandonIfSilent(database: Database, signal: AbortSignal): Promise<void> {
  let heardAt = Date.now();
  while (await sleep(2000, true, { signal, ref: false }).catch(() => false)) {
    const connection = shared.musterDatabase;
    if (!connection) return;
    if ((await databaseState()) !== "away") heardAt = Date.now();
    if (signal.aborted || Date.now() - heardAt < SILENCE_MS) continue;
    if (connection.pools.long === database) delete connection.pools.long;
    return database.$client.end({ timeout: 0 }).catch(() => {});
  }
}
