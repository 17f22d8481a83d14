import { type SQL, sql } from "drizzle-orm";
import { db } from "@/db/connection";
import { onlyRow } from "@/db/sql";
import type { Access } from "@/lib/access/access";
import { editsMembers } from "@/lib/access/policy";
import { counted, listed } from "@/lib/base/words";
import { isTroubled } from "@/lib/jobs/status";
import { isRecentOwn } from "@/lib/workflows/requests/list";
import { REQUESTS, requestWaitsOn } from "@/lib/workflows/requests/request-sql";
import { REVIEWS, reviewWaitsOn } from "@/lib/workflows/reviews/review-sql";

export type InboxCounts = {
  requests: number;
  reviews: number;
  failures: number;
  /** Sources and targets that are held, or have failed. */
  connections: number;
  /** The reader's own requests, pending or lately settled. They wait on someone else. */
  own: number;
};

/** What waits on the reader, in one statement, since every page shows it. With `groupId`, only about that group. */
export function countInbox(access: Access, groupId?: number): Promise<InboxCounts> {
  const count = (from: SQL, which: SQL): SQL =>
    editsMembers(access)
      ? sql`(select count(*) from ${from} where ${which} and ${groupId ? sql`g.id = ${groupId}` : sql`true`})`
      : sql`0`;
  return onlyRow(
    db(),
    sql`select ${count(REQUESTS, requestWaitsOn(access))} as requests, ${count(REVIEWS, reviewWaitsOn(access))} as reviews,
               (select count(*) from job where ${isTroubled(access, access.sysadmin ? "all" : "own")}) as failures,
               ${access.sysadmin ? sql`(select count(*) from source where state in ('held', 'failed')) + (select count(trouble) from target_progress)` : sql`0`} as connections,
               (select count(*) from request q where ${isRecentOwn(access)}) as own`,
  );
}

/** "2 requests and 1 review". Empty if nothing waits. */
export const waitingWords = ({ requests, reviews }: Pick<InboxCounts, "requests" | "reviews">): string =>
  listed(
    [requests && counted(requests, "request"), reviews && counted(reviews, "review")].flatMap((words) => words || []),
  );
