import { type AddressInfo, createServer } from "node:net";
import { setTimeout as sleep } from "node:timers/promises";
import postgres, { type Sql } from "postgres";
import { isUnavailable, OperatorError } from "@/db/errors";
import { LOCKS } from "@/db/locks";
import { Cluster } from "./cluster";

const PATIENCE_SECONDS = 3;

export type EmbeddedServer = {
  url: string;
  /** False when another live process runs the server. It may still be used, and `stop` then leaves it running. */
  owned: boolean;
  stop(): Promise<void>;
};

/**
 * Starts the data folder's PostgreSQL, or finds it running. Ownership is an advisory lock inside that server, which
 * ends with its holder's connection: so a server orphaned by `kill -9` is adopted, and a live owner is recognised,
 * with no pid file to go stale.
 */
export async function openEmbeddedServer(dataDir: string): Promise<EmbeddedServer> {
  const cluster = await Cluster.open(dataDir);
  // Several tries, because a server that is just starting or stopping neither answers nor lets another start.
  for (let attempt = 0; attempt < 5; attempt++) {
    const running = await claim(cluster);
    if (running) return running;
    if (!(await cluster.start(await freePort()))) await sleep(500);
  }
  const [pid] = cluster.pidFile.liveServers();
  throw new OperatorError(
    pid
      ? `A PostgreSQL (process ${pid}) is running on ${dataDir} but does not let Muster in, so stop it or try again later; ${cluster.logFile} may say why.`
      : `The embedded database did not start; ${cluster.logFile} says why.`,
  );
}

async function claim(cluster: Cluster): Promise<EmbeddedServer | undefined> {
  const port = cluster.pidFile.port();
  if (!port) return undefined;
  const url = `postgres://muster:${cluster.password}@127.0.0.1:${port}/postgres`;
  const holder = postgres(url, {
    max: 1,
    max_lifetime: null,
    connect_timeout: PATIENCE_SECONDS,
    backoff: () => 0,
    onnotice: () => {},
  });
  if (!(await servesFolder(holder, cluster))) {
    await holder.end({ timeout: 0 });
    return undefined;
  }
  try {
    const owned = await takeLock(holder);
    const stopping = new AbortController();
    const watching = owned && keepRunning(cluster, port, holder, stopping.signal);
    const stop = async (): Promise<void> => {
      stopping.abort();
      await watching;
      await holder.end({ timeout: 1 });
      if (owned) await cluster.stop();
    };
    return { url, owned, stop };
  } catch (error) {
    await holder.end({ timeout: 0 });
    if (isUnavailable(error)) return undefined;
    throw error;
  }
}

/** Anything may be listening on an old port, even the server of a copy of this folder, which has the same password. */
function servesFolder(sql: Sql, cluster: Cluster): Promise<boolean> {
  return cluster.withMark((name) =>
    Promise.race([
      sql`select pg_stat_file(${name})`.then(
        () => true,
        () => false,
      ),
      // The driver keeps trying a program that accepts connections and then drops them.
      sleep(PATIENCE_SECONDS * 1000, false, { ref: false }),
    ]),
  );
}

async function takeLock(holder: Sql): Promise<boolean> {
  const [lock] = await holder<{ owned: boolean }[]>`select pg_try_advisory_lock(${LOCKS.instance}) as owned`;
  return lock?.owned === true;
}

/** Starts the server again, on the same port, whenever it has died, and takes the lock back. */
async function keepRunning(cluster: Cluster, port: number, holder: Sql, signal: AbortSignal): Promise<void> {
  while (await sleep(1000, true, { signal, ref: false }).catch(() => false))
    await takeLock(holder).catch(() => cluster.start(port).catch(() => false));
}

export function freePort(): Promise<number> {
  return new Promise((resolve, reject) => {
    const probe = createServer().once("error", reject);
    probe.listen(0, "127.0.0.1", () => {
      const { port } = probe.address() as AddressInfo;
      probe.close(() => resolve(port));
    });
  });
}
