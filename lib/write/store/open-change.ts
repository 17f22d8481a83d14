import { type SQL, sql } from "drizzle-orm";
import type { Transaction } from "@/db/connection";
import { LOCKS } from "@/db/locks";
import { rows } from "@/db/sql";

/** The change being written. */
export type OpenChange = {
  tx: Transaction;
  changeId: number;
  /** The lasting id of something that the plan created. Any other id is returned as it is. */
  real: (id: number) => number;
};

export const opened = ({ changeId }: OpenChange): { addedBy: number } => ({ addedBy: changeId });

export const closed = ({ changeId }: OpenChange): SQL => sql`removed_by = ${changeId}`;

/** What a change's own transaction reads as its instant, which is settled only as it commits. */
export const NOT_YET = "9999-12-31T00:00:00.000Z";

export type Committed = { number: number; at: string };

/**
 * Commits, with the next number and an instant later than any before. It is all one message, so that the lock is held
 * for no longer than the commit itself, however long the change took and whatever becomes of this process.
 * The transaction that it leaves open is empty, and only there for the driver to end.
 */
export async function commit({ tx, changeId }: OpenChange): Promise<Committed> {
  // The instant is rounded up, and waited for, so that it is later than that of any read which missed the change.
  const results = await rows<Committed[]>(
    tx,
    sql.raw(`
      set local lock_timeout = '10s';
      select from pg_advisory_xact_lock(${LOCKS.commit});
      update change set
        number = coalesce((select max(number) from change), 0) + 1,
        at = greatest(date_trunc('milliseconds', clock_timestamp()), (select max(at) from change where at < '${NOT_YET}')) + interval '1 millisecond',
        overtaken = id < (select max(id) from change)
      where id = ${changeId} returning number, at;
      select from pg_sleep(0.001);
      commit and chain`),
  );
  const committed = results.flat().find((row) => row.number);
  if (!committed) throw new Error("A change was committed without a number.");
  return committed;
}
