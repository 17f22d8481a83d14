// Links that go to the person's own mailbox, which is why more people than sysadmins may ask for them.

import { type SQL, sql } from "drizzle-orm";
import type { Reader } from "@/db/connection";
import { db } from "@/db/connection";
import { firstRow, ints, rows } from "@/db/sql";
import type { Access } from "@/lib/access/access";
import { loadAccess } from "@/lib/access/access";
import { requireConsole } from "@/lib/access/policy";
import { mayOnGroup } from "@/lib/access/policy-sql";
import { keyOf } from "@/lib/base/normalize";
import { passwordsAreOn } from "@/lib/base/sign-in-settings";
import { mailIsOn } from "@/lib/jobs/mail";
import { enqueue } from "@/lib/jobs/queue";
import { AFTER_TRYING, tryNow } from "@/lib/jobs/worker";
import type { Actor } from "@/lib/model/actor";
import { refuse } from "@/lib/model/problems";
import type { Written } from "@/lib/write/submit";
import { HAS_MAILBOX, HAS_NO_WAY_IN, INVITATION_MAIL, RESET_MAIL } from "./link-mail";

/** An invitation on the queue. */
type Queued = { jobId: number; personId: number; email: string };

export type Invited = {
  sent: number;
  /** They have just had one. */
  skipped: number;
  /** Still to be tried. */
  queued: number;
  unreached: { personId: number; email: string; error: string; willRetry: boolean }[];
};

/** Invites those among these people who have never signed in. Anyone may invite the members of a group whose members they edit. */
export async function invite(access: Access, personIds: number[]): Promise<Invited> {
  return tried(
    await queueWithinReach(db(), access, sql`p.id = any(${ints(personIds)})`, { alone: personIds.length === 1 }),
  );
}

/** Invites the people whom one's own change created or added to a group. */
export async function inviteAddedBy(access: Access, number: number): Promise<Invited> {
  const rowId = sql`(select id from change where number = ${number} and actor_id = ${access.actor.personId})`;
  return tried(await queueWithinReach(db(), access, addedBy(rowId)));
}

/** The same, inside the change, for a caller that does not wait to hear. */
export async function queueInvitations(tx: Reader, access: Access, rowId: number): Promise<void> {
  // Afresh, since creating a group gives rights on it.
  await queueWithinReach(tx, await loadAccess(access.actor, tx), addedBy(sql`${rowId}`), { waits: false });
}

const addedBy = (rowId: SQL): SQL =>
  sql`(p.created_by = ${rowId} or p.id in (select member_id from membership where added_by = ${rowId}
    and group_id not in (select group_id from group_change where change_id = ${rowId} and by_rule)))`;

/** `waits` is for a caller that will try them itself. `note` is the inviter's own words. */
type How = { alone?: boolean; waits?: boolean; note?: string };

function queueWithinReach(tx: Reader, access: Access, which: SQL, how?: How): Promise<Queued[]> {
  const inviterId = requireConsole(access);
  if (!mailIsOn()) refuse("mail.off", {});
  const inReach = access.sysadmin
    ? sql`true`
    : sql`exists (select from membership m join grp g on g.id = m.group_id where m.member_id = p.id and m.removed_by is null and ${mayOnGroup(access, "update")})`;
  return queue(tx, inviterId, sql`${which} and ${inReach} and ${HAS_NO_WAY_IN}`, how);
}

async function queue(
  tx: Reader,
  requestedBy: number,
  which: SQL,
  { alone = false, waits = true, note }: How = {},
): Promise<Queued[]> {
  const people = await rows<{ id: number; email: string }>(
    tx,
    sql`select p.id, p.email from person p where ${HAS_MAILBOX} and ${which} order by p.id`,
  );
  const jobs = people.map(({ id }) => ({ key: String(id), personId: id, requestedBy, payload: { alone, note } }));
  const jobIds = await enqueue(tx, INVITATION_MAIL, jobs, waits ? AFTER_TRYING : {});
  return people.map(({ id, email }) => ({ jobId: jobIds.get(String(id)) ?? 0, personId: id, email }));
}

async function tried(queued: Queued[]): Promise<Invited & { sentTo: number[] }> {
  const outcomeOf = await tryNow(
    INVITATION_MAIL,
    queued.map(({ jobId }) => jobId),
  );
  const invited = { sent: 0, sentTo: [] as number[], skipped: 0, queued: 0, unreached: [] as Invited["unreached"] };
  for (const { jobId, personId, email } of queued) {
    const outcome = outcomeOf(jobId);
    if ("error" in outcome)
      invited.unreached.push({ personId, email, error: outcome.error, willRetry: outcome.state === "retrying" });
    else if (outcome.state === "queued") invited.queued++;
    else if (outcome.state === "skipped") invited.skipped++;
    else invited.sent = invited.sentTo.push(personId);
  }
  return invited;
}

/**
 * For an API that offers to mail new accounts. `beforeCommit` queues an invitation for each person whom a `wanted`
 * item created, and `send` then says who was reached. Neither refuses, since the accounts exist whatever the mail does.
 */
export function invitingNewAccounts({ personId }: Actor, wanted: (item: number) => boolean | undefined, note?: string) {
  let queued: Queued[] = [];
  return {
    async beforeCommit(tx: Reader, { rowId, subjects }: Written): Promise<void> {
      const ids = subjects.filter((_, item) => wanted(item));
      queued =
        mailIsOn() && personId && rowId
          ? await queue(tx, personId, sql`p.id = any(${ints(ids)}) and p.created_by = ${rowId}`, { note })
          : [];
    },
    send: () => tried(queued),
  };
}

/** Mails a link if someone has this login. The caller must not wait for it, or the delay would tell whether they do. */
export async function sendReset(login: string): Promise<void> {
  const person =
    mailIsOn() &&
    passwordsAreOn() &&
    (await firstRow<{ id: number }>(
      db(),
      sql`select p.id from person p where ${HAS_MAILBOX} and p.id = (select person_id from login where key = ${keyOf(login)})`,
    ));
  if (person) await enqueue(db(), RESET_MAIL, [{ key: String(person.id), personId: person.id }]);
}

/** Without a full stop. */
export const whyUnreached = ({ error, willRetry }: Invited["unreached"][number]): string =>
  `${error}${willRetry ? "; it will be tried again" : ""}`;
