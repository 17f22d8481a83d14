// Asking by a join link without signing in. Nobody hears of it until the mailbox is proved, and it gives no session.

import { eq, sql } from "drizzle-orm";
import { z } from "zod";
import type { Reader } from "@/db/connection";
import { db, inTransaction } from "@/db/connection";
import { request } from "@/db/schema/inbox";
import { firstRow, onlyRow } from "@/db/sql";
import { challenges } from "@/lib/auth/challenges";
import { HAS_MAILBOX } from "@/lib/auth/link-mail";
import { publicUrl } from "@/lib/base/environment";
import { keyOf } from "@/lib/base/normalize";
import { mailIsOn, sendMail } from "@/lib/jobs/mail";
import type { JobKind } from "@/lib/jobs/queue";
import { enqueue, GiveUp } from "@/lib/jobs/queue";
import type { RequestObstacle } from "@/lib/model/inbox";
import { REQUEST_DAYS } from "@/lib/model/inbox";
import { refuse } from "@/lib/model/problems";
import { checkEmail, checkText } from "@/lib/model/values";
import { checkReason, takeTurnToAsk } from "./ask";
import { openJoinLink } from "./join-link";
import { announce } from "./mail";
import { expiresInDays, OBSTACLE, REQUESTS } from "./request-sql";

export const Newcomer = z.object({
  key: z.string(),
  email: z.string(),
  firstName: z.string(),
  lastName: z.string(),
  reason: z.string().default(""),
});
export type Newcomer = z.infer<typeof Newcomer>;

/** Mail that nobody has answered, by one group's link and to one address; and the strangers in one group's inbox. */
const MOST = { inAnHour: 15, inADay: 40, toOneAddress: 3, pending: 60 };

const PROOF_DAYS = 1;
const proofs = challenges<{ requestId: number }>("join", PROOF_DAYS * 24 * 60);

/** Answers the same whether or not the address is somebody's. */
export async function askAsNewcomer(given: Newcomer): Promise<void> {
  const { groupId, takesNewcomers } = await openJoinLink(given.key);
  if (!takesNewcomers) refuse("joinLink.needsSignIn", {});
  const email = checkEmail(given.email) ?? refuse("value.missing", { label: "email address" }, "email");
  const asker = {
    email,
    emailKey: keyOf(email),
    firstName: checkText("firstName", given.firstName, { label: "first name", required: true }),
    lastName: checkText("lastName", given.lastName, { label: "last name" }),
    reason: checkReason(given.reason),
  };
  await inTransaction(async (tx) => {
    await takeTurnToAsk(tx, groupId);
    const unanswered = sql`group_id = ${groupId} and status = 'unproved'`;
    const counts = await onlyRow<typeof MOST>(
      tx,
      sql`select count(*) filter (where ${unanswered} and created_at > now() - interval '1 hour') as in_an_hour,
                 count(*) filter (where ${unanswered}) as in_a_day,
                 count(*) filter (where email_key = ${asker.emailKey} and created_at > now() - interval '1 day') as to_one_address,
                 count(*) filter (where group_id = ${groupId} and status = 'pending') as pending
          from request where person_id is null and expires_at > now()`,
    );
    if (Object.entries(MOST).some(([limit, most]) => counts[limit as keyof typeof MOST] >= most))
      refuse("request.throttled", {});
    const [made] = await tx
      .insert(request)
      .values({
        ...asker,
        groupId,
        kind: "join",
        byLink: true,
        status: "unproved",
        expiresAt: expiresInDays(PROOF_DAYS),
      })
      .returning({ requestId: request.id });
    await enqueue(tx, PROOF_MAIL, [{ payload: made }]);
  });
}

/** It has none of the asker's own words, which could otherwise be sent to anyone from here. */
export const PROOF_MAIL: JobKind = {
  name: "mail.proof",
  label: "Proof of a newcomer’s mailbox",
  canRun: mailIsOn,
  async run({ payload }) {
    const { requestId } = z.object({ requestId: z.int() }).parse(payload);
    // An address that is somebody's username, or their former one, need not be their mailbox.
    const found = await firstRow<{ email: string; group: string; isOthers: boolean; ownEmail: string | null }>(
      db(),
      sql`select q.email, g.display_name as "group", exists (select from login where key = q.email_key) as is_others,
                 case when ${HAS_MAILBOX} then p.email end as own_email
          from ${REQUESTS} where q.id = ${requestId} and q.status = 'unproved' and q.expires_at > now()`,
    );
    if (!found || (found.isOthers && keyOf(found.ownEmail ?? "") !== keyOf(found.email))) return "skipped";
    const link = `${publicUrl()}/join/confirm?key=${await proofs.put({ requestId })}`;
    const text = `Hello,\n\nSomeone gave this address when asking to join ${found.group}. If that was you, confirm it here:\n\n${link}\n\nThe link works once, for a day. If you did not ask, you need do nothing.\n`;
    // A stranger's mistyped address is nothing for a sysadmin to mend.
    return sendMail(found.email, `Confirm your request to join ${found.group}`, text).then(
      () => undefined,
      (error: unknown) => (error instanceof GiveUp ? "skipped" : Promise.reject(error)),
    );
  },
};

type Unproved = {
  id: number;
  groupId: number;
  groupName: string;
  personId: number | null;
  name: string;
  obstacle: RequestObstacle | null;
  isRepeat: boolean;
};

async function unprovedBy(reader: Reader, key: string): Promise<Unproved> {
  const found = await firstRow<Unproved>(
    reader,
    sql`select q.id, q.group_id, g.display_name as group_name, p.id as person_id, trim(concat(q.first_name, ' ', q.last_name)) as name, ${OBSTACLE} as obstacle,
               exists (select from request o where o.group_id = g.id and o.status = 'pending' and (o.person_id = p.id or o.email_key = q.email_key)) as is_repeat
        from ${REQUESTS} where q.id = ${(await proofs.peek(key))?.requestId ?? 0} and q.status = 'unproved' and q.expires_at > now()`,
  );
  return found ?? refuse("link.invalid", {});
}

/** What the mailed link would confirm. Opening it does nothing, since a mail scanner may do that. */
export async function readProof(key: string): Promise<{ groupName: string; name: string }> {
  const { groupName, name } = await unprovedBy(db(), key);
  return { groupName, name };
}

export async function proveMailbox(key: string): Promise<void> {
  const { groupId } = await unprovedBy(db(), key);
  await inTransaction(async (tx) => {
    await takeTurnToAsk(tx, groupId);
    const { id, personId, groupName, obstacle, isRepeat } = await unprovedBy(tx, key);
    if (obstacle) refuse("request.impossible", { obstacle, group: groupName });
    if (isRepeat) return void (await tx.delete(request).where(eq(request.id, id)));
    const known = personId && { personId, email: null, emailKey: null, firstName: null, lastName: null };
    await tx
      .update(request)
      .set({ ...(known || {}), status: "pending", createdAt: sql`now()`, expiresAt: expiresInDays(REQUEST_DAYS) })
      .where(eq(request.id, id));
    await announce(tx, id, groupId);
  });
}
