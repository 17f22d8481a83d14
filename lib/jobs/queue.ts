// The queue: one table of jobs, each claimed by one instance at a time. It knows no job's meaning.
import { and, eq, isNull, type SQL, sql } from "drizzle-orm";
import type { Reader } from "@/db/connection";
import { db } from "@/db/connection";
import { job } from "@/db/schema/jobs";
import { json, rows } from "@/db/sql";

export type Job = Pick<
  typeof job.$inferSelect,
  "id" | "kind" | "key" | "payload" | "personId" | "requestedBy" | "attempts"
> & {
  lease: string;
};

export type JobKind = {
  /** Stored with each job, and so never changed. */
  name: string;
  /** What the Status page calls it. */
  label: string;
  /**
   * Throws to be tried again, or `GiveUp` not to be. It may run twice if an instance dies just as it finishes, and
   * must hold no transaction while it waits on another system.
   */
  run(job: Job): Promise<"skipped" | undefined>;
  /** For a job that is never done: it runs at each start, and this long after each run. */
  everyMs?: number;
  /** How many may run at once on one instance, if not the usual few. */
  atOnce?: number;
  /** Called once, when an instance starts. */
  atStart?: () => Promise<void>;
  /** False leaves these jobs to another instance, or for later. */
  canRun?: () => boolean;
};

/** Trying again would not help. */
export class GiveUp extends Error {
  readonly isFinal = true;
}

export type NewJob = { key?: string; payload?: object; personId?: number; requestedBy?: number | null };

/** For the transaction that causes the jobs. One whose key is already there starts afresh, unless it is running. Returns their ids by key. */
export async function enqueue(
  tx: Reader,
  kind: JobKind,
  jobs: NewJob[],
  { delayMs = 0 } = {},
): Promise<Map<string | null, number>> {
  if (jobs.length === 0) return new Map();
  const added = await rows<{ key: string | null; id: number }>(
    tx,
    sql`insert into job (kind, key, payload, person_id, requested_by, run_at)
        select ${kind.name}, key, coalesce(payload, '{}'), "personId", "requestedBy", ${after(delayMs)}
        from jsonb_to_recordset(${json(jobs)}) sent(key text, payload jsonb, "personId" int, "requestedBy" int)
        on conflict (kind, key) do update
        set payload = excluded.payload, requested_by = excluded.requested_by, created_at = excluded.created_at,
            run_at = excluded.run_at, lease = null, attempts = 0, error = null
        where ${IS_FREE}
        returning key, id`,
  );
  return new Map(added.map(({ key, id }) => [key, id]));
}

/**
 * For jobs that look for themselves whether there is anything to do: each runs by `at`, or at once. One that is running
 * runs again afterwards, since it may have looked already. Returns their ids.
 */
export async function wake(
  tx: Reader,
  kind: Pick<JobKind, "name">,
  keys: SQL,
  at: SQL = sql`now()`,
): Promise<number[]> {
  const woken = await rows<{ id: number }>(
    tx,
    sql`insert into job (kind, key, payload, run_at) select ${kind.name}, key::text, '{}', ${at} from (${keys}) woken(key) order by 2
        on conflict (kind, key) do update
        set run_at = case when ${IS_FREE} then least(job.run_at, excluded.run_at) else job.run_at end,
            again_at = case when ${IS_FREE} then job.again_at else least(job.again_at, excluded.run_at) end
        returning id`,
  );
  return woken.map(({ id }) => id);
}

/** A job that has been woken runs sooner than that, if a change comes after the one with this number. No change waits for it. */
export async function wakeOnChange(tx: Reader, id: number, number: number): Promise<void> {
  await tx.execute(sql`update job set after_change = ${number} where id = ${id}`);
}

/** Rounded down, since the column would round it up, to an instant that the next statement may not have reached. */
const after = (ms: number): SQL =>
  sql`date_trunc('milliseconds', clock_timestamp()) + ${Math.round(ms)}::float8 * interval '1 millisecond'`;

/** A run renews its lease well before this. One that has not is taken to have died, and its job is due again. */
export const LEASE_MS = 30_000;

/** Nobody is running the `job` row. */
export const IS_FREE = sql`(job.lease is null or job.run_at <= now())`;

function claim(which: SQL): Promise<Job[]> {
  return rows<Job>(
    db(),
    sql`update job set lease = gen_random_uuid(), attempts = attempts + 1, after_change = null, run_at = ${after(LEASE_MS)}
        where id = any(array(${which})) returning id, kind, key, payload, person_id, requested_by, attempts, lease`,
  );
}

/** Up to `room` of each kind, the longest due first. Without `onChange`, those that only a change has woken are left. */
export function claimDue(kinds: { name: string; room: number }[], { onChange = true } = {}): Promise<Job[]> {
  return claim(sql`
    select due.id from jsonb_to_recordset(${json(kinds)}) kind(name text, room int), lateral (
      select * from (select id from job where job.kind = kind.name and run_at <= now() order by run_at limit kind.room for update skip locked) timed
      union select * from (select id from job where ${onChange} and job.kind = kind.name and after_change < (select max(number) from change) and lease is null
                           limit kind.room for update skip locked) following
      limit kind.room) due`);
}

/** Even before it is due. */
export async function claimOne(id: number): Promise<Job | undefined> {
  return (
    await claim(sql`select id from job where id = ${id} and run_at is not null and ${IS_FREE} for update skip locked`)
  )[0];
}

const held = ({ id, lease }: Job): SQL | undefined => and(eq(job.id, id), eq(job.lease, lease));

export async function renew(claimed: Job): Promise<void> {
  await db()
    .update(job)
    .set({ runAt: after(LEASE_MS) })
    .where(held(claimed));
}

export async function finish(claimed: Job, { everyMs }: JobKind): Promise<void> {
  const isDone = and(held(claimed), isNull(job.againAt));
  if (!everyMs && (await db().delete(job).where(isDone).returning({ id: job.id })).length > 0) return;
  await db()
    .update(job)
    .set({ runAt: everyMs ? after(everyMs) : sql`again_at`, againAt: null, lease: null, attempts: 0, error: null })
    .where(held(claimed));
}

/** Without `retryMs` it has failed for good. */
export async function setBack(claimed: Job, error: string, retryMs?: number): Promise<void> {
  await db()
    .update(job)
    .set({ runAt: retryMs === undefined ? null : after(retryMs), lease: null, error })
    .where(held(claimed));
}
