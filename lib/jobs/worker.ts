// Runs the queue's jobs: those that are due, and those whose outcome someone is waiting for.

import { setTimeout as sleep } from "node:timers/promises";
import { sql } from "drizzle-orm";
import { db, noticeReadOnly } from "@/db/connection";
import { errorCode } from "@/db/errors";
import { Busy } from "@/db/gate";
import { log, logError, safeMessage } from "@/lib/base/log";
import {
  claimDue,
  claimOne,
  enqueue,
  finish,
  GiveUp,
  type Job,
  type JobKind,
  LEASE_MS,
  renew,
  setBack,
  wake,
} from "./queue";

const SECONDS_BEFORE_RETRY = [5, 30, 120, 600, 1800, 3600, 7200, 14_400, 28_800, 28_800];
/** Of each kind, so that one kind that is stuck holds up no other. */
const AT_ONCE = 4;
/** A pooler in transaction mode passes on no notification, so the table is asked. */
const POLL_MS = 1000;

export type JobOutcome = { state: "done" | "skipped" | "queued" } | { state: "retrying" | "failed"; error: string };

const keepAlive = (job: Job): NodeJS.Timeout => setInterval(() => renew(job).catch(() => {}), LEASE_MS / 4).unref();

async function perform(kind: JobKind, job: Job): Promise<JobOutcome> {
  const heartbeat = keepAlive(job);
  try {
    if (!kind.everyMs && job.attempts > SECONDS_BEFORE_RETRY.length + 1)
      throw new GiveUp("Muster stopped during its last try.");
    const state = (await kind.run(job)) ?? "done";
    // If this fails the lease runs out, which is the one case in which a job that was done runs again.
    await finish(job, kind).catch(logError);
    return { state };
  } catch (thrown) {
    const error = safeMessage(thrown).replaceAll("\0", "").slice(0, 500).toWellFormed();
    const seconds = thrown instanceof Error && "isFinal" in thrown ? undefined : SECONDS_BEFORE_RETRY[job.attempts - 1];
    const retryMs = seconds ? Math.min(seconds * (900 + 200 * Math.random()), kind.everyMs ?? Infinity) : kind.everyMs;
    log("job failed", {
      id: job.id,
      kind: kind.name,
      attempt: job.attempts,
      code: errorCode(thrown),
      retrying: !!retryMs,
    });
    await setBack(job, error, retryMs).catch(logError);
    return { state: retryMs ? "retrying" : "failed", error };
  } finally {
    clearInterval(heartbeat);
  }
}

/** Returns the way to stop it, which gives the jobs that are running a few seconds to finish. */
export function startWorker(kinds: JobKind[]): () => Promise<void> {
  const running = new Map<Job, Promise<unknown>>();
  let [isScheduled, isStopping] = [false, false];
  let pause = new AbortController();
  let followedAt = -Infinity;

  async function round(): Promise<void> {
    for (const kind of isScheduled ? [] : kinds) {
      if (kind.everyMs) await enqueue(db(), kind, [{ key: "" }]);
      await kind.atStart?.();
    }
    isScheduled = true;
    const able = kinds.filter(({ canRun }) => canRun?.() ?? true);
    const room = able.map(({ name, atOnce = AT_ONCE }) => ({
      name,
      room: atOnce - [...running.keys()].filter(({ kind }) => kind === name).length,
    }));
    // The end of a job starts a round, so under a stream of changes those that follow them would run without a break.
    const onChange = performance.now() - followedAt > 0.9 * POLL_MS;
    if (onChange) followedAt = performance.now();
    for (const job of await claimDue(room, { onChange })) {
      const kind = able.find(({ name }) => name === job.kind);
      const ended = (): void => {
        running.delete(job);
        pause.abort();
      };
      if (kind) running.set(job, perform(kind, job).finally(ended));
    }
  }

  const working = (async (): Promise<void> => {
    for (let wasFailing = false; !isStopping; ) {
      pause = new AbortController();
      wasFailing = await round().then(
        () => false,
        (error: unknown) => {
          // Once for each outage, and not once a second.
          if (!noticeReadOnly(error) && !wasFailing) logError(error);
          return true;
        },
      );
      await sleep(POLL_MS, undefined, { signal: pause.signal }).catch(() => {});
    }
    await Promise.all(running.values());
  })();

  return async () => {
    isStopping = true;
    pause.abort();
    await Promise.race([working, sleep(5000, undefined, { ref: false })]);
  };
}

const PATIENCE_MS = 8000;

/** For `enqueue`, where `tryNow` is to follow: the workers keep off the jobs until it has had its turn. */
export const AFTER_TRYING = { delayMs: PATIENCE_MS };

/** Gives each job its first try while the caller waits. What has no outcome within seconds is left to the workers. */
export async function tryNow(kind: JobKind, ids: number[]): Promise<(id: number) => JobOutcome> {
  const outcomes = new Map<number, JobOutcome>();
  const deadline = Date.now() + PATIENCE_MS;
  const waiting = ids.values();
  const work = async (): Promise<void> => {
    for (const id of waiting) {
      const job = Date.now() < deadline && (await claimOne(id));
      if (job) outcomes.set(id, await perform(kind, job));
    }
  };
  await Promise.race([
    Promise.all(Array.from({ length: AT_ONCE }, () => work().catch(logError))),
    sleep(PATIENCE_MS, undefined, { ref: false }),
  ]);
  return (id) => outcomes.get(id) ?? { state: "queued" };
}

const TURN_MS = 15 * 60_000;

/** Does other work in the place of a job that `wake` serves, once no instance is running that. What it throws is the caller's. */
export async function inPlaceOf<T>(kind: JobKind, key: string, work: (job: Job) => Promise<T>): Promise<T> {
  for (const deadline = Date.now() + TURN_MS; Date.now() < deadline; await sleep(200)) {
    const [id = 0] = await wake(db(), kind, sql`select ${key}::text`, sql`now() + interval '10 seconds'`);
    const job = await claimOne(id);
    if (!job) continue;
    // For whatever the job itself was due for.
    await wake(db(), kind, sql`select ${key}::text`);
    const heartbeat = keepAlive(job);
    try {
      return await work(job);
    } finally {
      clearInterval(heartbeat);
      await finish(job, kind).catch(logError);
    }
  }
  throw new Busy("Waited too long for a job to end.");
}
