// The queue as people see it: a sysadmin all of it, and anyone the jobs that they asked for.
import { and, eq, isNotNull, isNull, type SQL, sql } from "drizzle-orm";
import { db } from "@/db/connection";
import { job } from "@/db/schema/jobs";
import { rows } from "@/db/sql";
import type { Access } from "@/lib/access/access";
import { requireConsole, requireSysadmin } from "@/lib/access/policy";
import type { Page } from "@/lib/base/page";
import { pageOf } from "@/lib/base/page-sql";
import { refuse } from "@/lib/model/problems";
import type { Named } from "@/lib/read/search/named";
import { loadNames } from "@/lib/read/search/names";
import { IS_FREE } from "./queue";

export type QueueRow = { kind: string; jobs: number; running: number; nextAt: string };

/** By kind, what is still to be run. */
export async function listQueued(access: Access): Promise<QueueRow[]> {
  requireSysadmin(access, "see the queue");
  return rows<QueueRow>(
    db(),
    sql`select kind, count(*) as jobs, count(*) filter (where not ${IS_FREE}) as running, min(run_at) as next_at
        from job where run_at is not null group by kind order by kind`,
  );
}

export type TroubledJob = {
  id: number;
  kind: string;
  person: Named | null;
  error: string;
  attempts: number;
  createdAt: string;
  /** Null once it has failed for good. */
  retryAt: string | null;
};

const isOwn = ({ actor }: Access): SQL => eq(job.requestedBy, actor.personId ?? 0);

export const isTroubled = (access: Access, whose: "all" | "own"): SQL =>
  sql`error is not null and ${whose === "all" ? sql`true` : isOwn(access)}`;

/** Jobs whose last try failed, those that have been given up first. */
export async function listTroubled(access: Access, whose: "all" | "own", page: number): Promise<Page<TroubledJob>> {
  if (whose === "all") requireSysadmin(access, "see the queue");
  const from = sql`from job where ${isTroubled(access, whose)}`;
  const found = await pageOf<Omit<TroubledJob, "person"> & { personId: number | null }>(
    from,
    page,
    (window) =>
      sql`select id, kind, person_id, error, attempts, created_at, run_at as retry_at ${from} order by run_at is not null, id desc ${window}`,
  );
  if (found.total === 0) return { ...found, rows: [] };
  const names = await loadNames(
    access,
    found.rows.flatMap(({ personId }) => personId ?? []),
  );
  return {
    ...found,
    rows: found.rows.map(({ personId, ...row }) => ({ ...row, person: personId ? names.member(personId) : null })),
  };
}

/** Makes one troubled job due now, or all of them, with every try ahead of it again. */
export async function retryJobs(access: Access, id: number | "all"): Promise<void> {
  requireSysadmin(access, "retry jobs");
  requireConsole(access);
  await db()
    .update(job)
    .set({ runAt: sql`now()`, attempts: 0, error: null })
    .where(and(id === "all" ? undefined : eq(job.id, id), isNotNull(job.error), IS_FREE));
}

/** Forgets a job that has failed for good. */
export async function dismissJob(access: Access, id: number): Promise<void> {
  requireConsole(access);
  const gone = await db()
    .delete(job)
    .where(and(eq(job.id, id), isNull(job.runAt), access.sysadmin ? undefined : isOwn(access)))
    .returning({ id: job.id });
  if (gone.length === 0) refuse("job.notFound", {});
}
