// What the steps of one run share.

import { type SQL, sql } from "drizzle-orm";
import { db } from "@/db/connection";
import { ints } from "@/db/sql";
import { emptySummary, type Summary } from "@/lib/model/summary";
import type { Rejected, Throttled } from "./kind";
import type { Target } from "./store";

// By shape, because the command and each of Next's bundles have classes of their own.
export const isRejected = (error: unknown): error is Rejected => error instanceof Error && "isRejection" in error;
export const isThrottled = (error: unknown): error is Throttled => error instanceof Error && "waitMs" in error;

/** Gives the far side's refusal in place of throwing it. */
export const orRejection = <T>(work: Promise<T>): Promise<T | Rejected> =>
  work.catch((error: unknown) => (isRejected(error) ? error : Promise.reject(error)));

/** What a step is at, should the far side not answer: one group, or one person. */
type Subject = { groupId: number } | { personId: number };

export class Push {
  /** What has been done there. */
  readonly summary: Summary = emptySummary();
  subject: Subject | undefined;
  /** They are left for the next run, so that one which always times out holds up no other. */
  private readonly skipped = { groups: new Set<number>(), people: new Set<number>() };

  constructor(readonly target: Target) {}

  skip(subject: Subject): void {
    if ("groupId" in subject) this.skipped.groups.add(subject.groupId);
    else this.skipped.people.add(subject.personId);
  }

  /** The row is this target's, and its turn has come. */
  isDue(alias: string): SQL {
    const row = sql.raw(alias);
    return sql`${row}.target_id = ${this.target.id} and ${row}.due_at <= now()`;
  }

  get groupIsLeft(): SQL {
    return sql`group_id <> all(${ints(this.skipped.groups)})`;
  }

  get personIsLeft(): SQL {
    return sql`person_id <> all(${ints(this.skipped.people)})`;
  }

  async update(
    table: "mirror" | "mirrored_member" | "remote_account" | "delivery",
    settings: SQL,
    which: SQL,
  ): Promise<void> {
    await db().execute(sql`update ${sql.raw(table)} set ${settings} where target_id = ${this.target.id} and ${which}`);
  }
}
