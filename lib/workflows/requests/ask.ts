// Making a request, and taking it back.

import { eq, sql } from "drizzle-orm";
import type { Transaction } from "@/db/connection";
import { inTransaction } from "@/db/connection";
import { LOCKS } from "@/db/locks";
import { request } from "@/db/schema/inbox";
import { onlyRow, rows } from "@/db/sql";
import type { Access } from "@/lib/access/access";
import { recordsOf } from "@/lib/access/access";
import { requireWritable } from "@/lib/access/policy";
import type { RequestKind, RequestObstacle } from "@/lib/model/inbox";
import { LONGEST_REASON, REQUEST_DAYS } from "@/lib/model/inbox";
import { refuse } from "@/lib/model/problems";
import { checkText } from "@/lib/model/values";
import { findGroup } from "@/lib/read/groups/read";
import { findRequest } from "./list";
import { announce } from "./mail";
import { expiresInDays, OBSTACLE, REQUESTS } from "./request-sql";
import { lockRequests, markLapsed, settle } from "./settle";

export type Asking = { groupId: number; kind: RequestKind; reason: string };

/** In a day, so that asking and withdrawing over and over fills nobody's inbox or mailbox. */
const MOST = { ofOneGroup: 3, inAll: 30 };

export const checkReason = (reason: string): string =>
  checkText("reason", reason, { label: "reason", limit: LONGEST_REASON, multiline: true });

/** Gives the request's id. Any direct member may ask to renew or to leave. */
export async function makeRequest(access: Access, asking: Asking, dryRun = false): Promise<number> {
  await findGroup(access, { id: asking.groupId }, asking.kind === "join" ? "request" : "view");
  return fileRequest(access, asking, { byLink: false, dryRun });
}

/** For a caller that has found the actor entitled to ask. Asking again gives the request that is pending, and mails nobody. */
export async function fileRequest(
  access: Access,
  { groupId, kind, reason: words }: Asking,
  { byLink, dryRun }: { byLink: boolean; dryRun?: boolean },
): Promise<number> {
  requireWritable(access);
  const personId = access.actor.personId ?? refuse("forbidden.token", {});
  const reason = checkReason(words);
  return inTransaction(async (tx) => {
    await takeTurnToAsk(tx, groupId);
    const { obstacle, group } = await onlyRow<{ obstacle: RequestObstacle | null; group: string }>(
      tx,
      sql`with request as (select ${groupId}::int as group_id, ${personId}::int as person_id, ${kind}::text as kind, null::text as email_key)
          select ${OBSTACLE} as obstacle, g.display_name as "group" from ${REQUESTS}`,
    );
    if (obstacle) refuse("request.impossible", { obstacle, group });

    const earlier = await rows<{
      id: number;
      groupId: number;
      kind: RequestKind;
      isPending: boolean;
      isOfToday: boolean;
    }>(
      tx,
      sql`select id, group_id, kind, status = 'pending' as is_pending, created_at > now() - interval '1 day' as is_of_today
          from request where person_id = any(${recordsOf(personId)}) and (status = 'pending' or created_at > now() - interval '1 day')`,
    );
    const pending = earlier.find((each) => each.isPending && each.groupId === groupId);
    if (pending?.kind === kind) return pending.id;
    const todays = earlier.filter(({ isOfToday }) => isOfToday);
    if (todays.length >= MOST.inAll || todays.filter((each) => each.groupId === groupId).length >= MOST.ofOneGroup)
      refuse("request.throttled", {});
    if (dryRun) return 0;

    // Nobody can mean both to stay and to leave.
    if (pending) await settle(tx, [pending.id], { status: "withdrawn" });
    const [{ id = 0 } = {}] = await tx
      .insert(request)
      .values({ groupId, kind, personId, reason, byLink, status: "pending", expiresAt: expiresInDays(REQUEST_DAYS) })
      .returning({ id: request.id });
    await announce(tx, id, groupId);
    return id;
  });
}

/** The limits are counted under this lock. What has lapsed makes way for a new request. */
export async function takeTurnToAsk(tx: Transaction, groupId: number): Promise<void> {
  await tx.execute(sql`select pg_advisory_xact_lock(${LOCKS.asking})`);
  await markLapsed(tx, eq(request.groupId, groupId));
}

export async function withdraw(access: Access, id: number, dryRun = false): Promise<void> {
  requireWritable(access);
  await inTransaction(async (tx) => {
    await lockRequests(tx, [id]);
    const { isOwn, status } = await findRequest({ ...access, reader: tx }, id);
    if (!isOwn) refuse("forbidden.othersRequest", {});
    if (status !== "pending") refuse("request.settled", { status });
    if (!dryRun) await settle(tx, [id], { status: "withdrawn" });
  });
}
