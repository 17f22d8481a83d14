import { type SQL, sql } from "drizzle-orm";
import type { Transaction } from "@/db/connection";
import { instantOf } from "@/db/sql";

/** The change being written. */
export type OpenChange = {
  tx: Transaction;
  changeId: number;
  at: string;
  /** The lasting id of something that the plan created. Any other id is returned as it is. */
  real: (id: number) => number;
};

export const opened = ({ changeId, at }: OpenChange): { addedBy: number; addedAt: string } => ({
  addedBy: changeId,
  addedAt: at,
});

export const closed = ({ changeId, at }: OpenChange): SQL =>
  sql`removed_by = ${changeId}, removed_at = ${instantOf(at)}`;
