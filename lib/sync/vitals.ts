// The site's figures for a monitor. Nothing here reads a table that grows with people, groups or memberships.

import { sql } from "drizzle-orm";
import { db } from "@/db/connection";
import { rows } from "@/db/sql";
import type { Access } from "@/lib/access/access";
import { requireSysadmin } from "@/lib/access/policy";
import { IS_FREE } from "@/lib/jobs/queue";
import { type Mark, markOf } from "@/lib/read/changes/mark";
import { JOB_KINDS } from "./job-kinds";

type JobVitals = {
  kind: string;
  scheduled: number;
  due: number;
  running: number;
  retrying: number;
  failed: number;
  /** When the one that has waited longest came due. */
  dueSince: string | null;
};

export type ConnectionVitals = {
  id: number;
  name: string;
  kind: string;
  isPaused: boolean;
  isHeld: boolean;
  isFailing: boolean;
  succeededAt: string | null;
};

export type Vitals = { mark: Mark; jobs: JobVitals[]; sources: ConnectionVitals[]; targets: ConnectionVitals[] };

const NO_JOBS = { scheduled: 0, due: 0, running: 0, retrying: 0, failed: 0, dueSince: null };

export async function readVitals(access: Access): Promise<Vitals> {
  requireSysadmin(access, "read the metrics");
  // In turn, so that a scrape takes one connection from those who are waiting for a page.
  const mark = await markOf(db());
  const jobs = await rows<JobVitals>(
    db(),
    sql`select kind, count(*) filter (where run_at > now() and ${IS_FREE} and error is null) as scheduled,
               count(*) filter (where run_at > now() and ${IS_FREE} and error is not null) as retrying,
               count(*) filter (where run_at <= now()) as due, count(*) filter (where not ${IS_FREE}) as running,
               count(*) filter (where run_at is null) as failed, min(run_at) filter (where run_at <= now()) as due_since
        from job group by kind`,
  );
  const sources = await rows<ConnectionVitals>(
    db(),
    sql`select id, name, kind, paused_by is not null as is_paused, state = 'held' as is_held, state = 'failed' as is_failing,
               (select max(at) from source_run where source_id = s.id and status = 'ok') as succeeded_at
        from source s order by id`,
  );
  const targets = await rows<ConnectionVitals>(
    db(),
    sql`select id, name, kind, paused_by is not null as is_paused, trouble is not distinct from 'held' as is_held,
               trouble is not distinct from 'failed' as is_failing, succeeded_at
        from target t join target_progress s on s.target_id = t.id order by id`,
  );
  const ofKind = (kind: string): JobVitals => jobs.find((row) => row.kind === kind) ?? { kind, ...NO_JOBS };
  return { mark, jobs: JOB_KINDS.map(({ name }) => ofKind(name)), sources, targets };
}
