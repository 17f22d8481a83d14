// How a change waits for others, and for how long.

import { setTimeout as sleep } from "node:timers/promises";
import type { Transaction } from "@/db/connection";
import { inSnapshot, inTransaction } from "@/db/connection";
import { errorCode } from "@/db/errors";
import { Busy, gateNamed } from "@/db/gate";
import { Locks, LostRace } from "./store/locks";

/** With more items than this, a change runs on the connections for long work. */
export const LARGE_CHANGE = 5000;

/**
 * A small change does not sit on a connection while it waits for a lock, or a few that wait for one group would hold
 * up all the others: it lets go and tries again. A large one costs too much to plan twice, and waits where it is.
 */
const WAITS = {
  small: { lock: "500ms", allMs: 10_000 },
  large: { lock: "20s", allMs: 0 },
};

const ATTEMPTS = 12;
/** Another change got there first: a name was taken, or the two waited for each other. Planning again settles it. */
const RACES = new Set(["23505", "40P01", "40001"]);
const LOCK_TIMEOUT = "55P03";

type Work<T> = (tx: Transaction, locks: Locks) => Promise<T>;

/** Runs the work in a transaction, again if it loses a race, and throws an outage if its turn does not come. */
export function takeTurn<T>({ dryRun, large }: { dryRun?: boolean; large: boolean }, work: Work<T>): Promise<T> {
  const run = (): Promise<T> =>
    dryRun ? inSnapshot((tx) => work(tx, new Locks(tx, false)), { long: large }) : withRetries(large, work);
  return large ? gateNamed("large changes", 2, 120_000).through(run) : run();
}

async function withRetries<T>(large: boolean, work: Work<T>): Promise<T> {
  const { lock, allMs } = WAITS[large ? "large" : "small"];
  const deadline = Date.now() + allMs;
  for (let races = 0, waits = 0; ; ) {
    try {
      return await inTransaction(
        async (tx) => {
          const locks = new Locks(tx, true);
          // Those that have raced once take turns.
          if (races > 0) await locks.waitForStructure();
          return work(tx, locks);
        },
        { long: large, lockTimeout: lock },
      );
    } catch (error) {
      const code = errorCode(error) ?? "";
      if (code === LOCK_TIMEOUT && Date.now() < deadline) await sleep(Math.random() * Math.min(200 * ++waits, 1500));
      else if (!(error instanceof LostRace || RACES.has(code))) throw error;
      else if (++races === ATTEMPTS) throw new Busy(`A change lost ${ATTEMPTS} races, the last with ${code}.`);
      else await sleep(Math.random() * 10 * races);
    }
  }
}
