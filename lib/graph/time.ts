import { type SQL, sql } from "drizzle-orm";
import { db } from "@/db/connection";
import { LOCKS } from "@/db/locks";
import { instantOf, ints } from "@/db/sql";

/** An instant to ask about, in the past or the future. Undefined means now. */
export type At = string | undefined;

export const clock = (at?: At): SQL => (at ? instantOf(at) : sql`statement_timestamp()`);

/** When the change with this id committed. */
export const timeOf = (changeId: SQL): SQL => sql`(select made.at from change made where made.id = ${changeId})`;

/**
 * The change with this id had committed by then. Ids rise with time but for the few changes that were overtaken, so
 * this is a comparison and a short list, each worked out once for the whole statement.
 */
export function madeBy(changeId: SQL, at: string): SQL {
  const highest = sql`coalesce((select id from change where at <= ${instantOf(at)} and not overtaken order by at desc, id desc limit 1), 0)`;
  const late = sql`array(select id from change where overtaken and at > ${instantOf(at)} and id < ${highest})`;
  return sql`(${changeId} <= ${highest} and ${changeId} <> all(${late}))`;
}

/** The membership, composite, grant or absence called `alias` was on record. */
export function onRecord(at?: At, alias = "m"): SQL {
  const row = sql.raw(alias);
  return at ? recordedIn({ from: at, to: at }, alias) : sql`${row}.removed_by is null`;
}

/** It was on record before these changes, which are the latest. */
export function onRecordBefore(changeIds: number[], alias: string): SQL {
  const [row, ids] = [sql.raw(alias), ints(changeIds)];
  return sql`(${row}.added_by <> all(${ids}) and (${row}.removed_by is null or ${row}.removed_by = any(${ids})))`;
}

/** Both ends are included, so equal ends are one instant. */
export type Period = { from: string; to: string };

/** Likewise, at some time in the period. */
export function recordedIn({ from, to }: Period, alias: string): SQL {
  const row = sql.raw(alias);
  // Each side of the `or` names an index of its own.
  return sql`(${madeBy(sql`${row}.added_by`, to)}
    and (${row}.removed_by is null or (${row}.removed_by is not null and not ${madeBy(sql`${row}.removed_by`, from)})))`;
}

/** The membership `m` has not ended, though it may not have started. */
export function notEnded(at?: At): SQL {
  return sql`(m.ends_at is null or m.ends_at > ${clock(at)})`;
}

/** The membership `m` was within its dates. */
export function withinTerms(at?: At): SQL {
  return sql`(m.starts_at is null or m.starts_at <= ${clock(at)}) and ${notEnded(at)}`;
}

/** The membership `m` was on record, and within its dates. */
export function inForce(at?: At): SQL {
  return sql`(${onRecord(at)} and ${withinTerms(at)})`;
}

/** The person or group with this id was neither deactivated nor deleted. */
export function present(id: SQL, at?: At): SQL {
  return sql`not exists (select from absence a where a.principal_id = ${id} and ${onRecord(at, "a")})`;
}

/** The `grp` row `g` existed. */
export function groupExisted(at?: At): SQL {
  return at ? sql`(${madeBy(sql`g.created_by`, at)} and ${present(sql`g.id`, at)})` : sql`not g.deleted`;
}

/**
 * Lets a change finish that already has its instant, so that what a request is told now is what `at` will say of now.
 * That is the length of one commit. It gives up after a second, since a read must not fail for a stuck writer.
 */
export async function afterCommits(): Promise<void> {
  await db()
    .execute(sql.raw(`set local lock_timeout = '1s'; select from pg_advisory_xact_lock_shared(${LOCKS.commit})`))
    .catch(() => {});
}
