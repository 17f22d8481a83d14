import { type AddressInfo, createServer } from "node:net";
import { setTimeout as sleep } from "node:timers/promises";
import postgres from "postgres";
import { isUnavailable, OperatorError } from "@/db/errors";
import { LOCKS } from "@/db/locks";
import { Cluster } from "./cluster";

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
  const cluster = new Cluster(dataDir);
  // Several tries, because a server that is just starting or stopping neither answers nor lets another start.
  for (let attempt = 0; attempt < 5; attempt++) {
    const running = await claim(cluster);
    if (running) return running;
    if (!cluster.start(await freePort())) await sleep(500);
  }
  throw new OperatorError(`The embedded database did not start; ${cluster.logFile} says why.`);
}

async function claim(cluster: Cluster): Promise<EmbeddedServer | undefined> {
  const port = cluster.lastPort();
  if (!port) return undefined;
  const url = `postgres://muster:${cluster.password}@127.0.0.1:${port}/postgres`;
  const holder = postgres(url, { max: 1, max_lifetime: null, connect_timeout: 3 });
  try {
    const [lock] = await holder<{ owned: boolean }[]>`select pg_try_advisory_lock(${LOCKS.instance}) as owned`;
    const owned = lock?.owned === true;
    const stop = async (): Promise<void> => {
      await holder.end({ timeout: 1 });
      if (owned) cluster.stop();
    };
    return { url, owned, stop };
  } catch (error) {
    await holder.end({ timeout: 0 });
    if (isUnavailable(error)) return undefined;
    throw error;
  }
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
