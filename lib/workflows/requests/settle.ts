// The end of a request, however it comes.

import { and, eq, inArray, lte, type SQL, sql } from "drizzle-orm";
import type { Transaction } from "@/db/connection";
import { request } from "@/db/schema/inbox";
import { ints } from "@/db/sql";
import type { RequestStatus } from "@/lib/model/inbox";
import { tellAskers } from "./mail";

/** Of two who decide at once, the second waits here, and then reads what the first did. */
export async function lockRequests(tx: Transaction, ids: number[]): Promise<void> {
  await tx.execute(sql`select from request where id = any(${ints(ids)}) order by id for update`);
}

type Ending = { status: RequestStatus; decidedBy?: number | null; answer?: string | null; changeId?: number | null };

export async function settle(tx: Transaction, ids: number[], ending: Ending): Promise<void> {
  await tx
    .update(request)
    .set({ ...ending, decidedAt: sql`now()` })
    .where(inArray(request.id, ids));
}

/** Every read takes a request past its end for lapsed. This tells its asker. */
export async function markLapsed(tx: Transaction, which?: SQL): Promise<void> {
  const lapsed = await tx
    .update(request)
    .set({ status: "lapsed" })
    .where(and(eq(request.status, "pending"), lte(request.expiresAt, sql`now()`), which))
    .returning({ id: request.id });
  await tellAskers(
    tx,
    lapsed.map(({ id }) => id),
  );
}
