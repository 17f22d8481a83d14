// Links that go to the person's own mailbox, which is why more people than sysadmins may ask for them.
import { type SQL, sql } from "drizzle-orm";
import { db } from "@/db/connection";
import { firstRow, ints, rows } from "@/db/sql";
import type { Access } from "@/lib/access/access";
import { requireConsole } from "@/lib/access/policy";
import { mayOnGroup } from "@/lib/access/policy-sql";
import { logError } from "@/lib/base/log";
import { keyOf } from "@/lib/base/normalize";
import { mailIsOn, sendMail } from "@/lib/jobs/mail";
import type { Actor } from "@/lib/model/actor";
import { refuse } from "@/lib/model/problems";
import { NAME } from "@/lib/read/people/person-sql";
import { LINK_HOURS, makeLink } from "./links";
import { countTry } from "./throttle";

/** In a quarter of an hour, so that nobody's mailbox can be flooded from here. */
const MOST_MAILS = 3;

type Recipient = { id: number; email: string; name: string };

const RECIPIENT = sql`select p.id, p.email, ${NAME} as name from person p where p.active and not p.deleted and p.email is not null`;

const mayBeMailed = async ({ id }: Recipient): Promise<boolean> => (await countTry(`mail ${id}`)) <= MOST_MAILS;

/**
 * Invites those among these people who have never signed in, and returns how many that was. Anyone may invite the
 * members of a group whose members they edit.
 */
export function invite(access: Access, personIds: number[]): Promise<number> {
  return inviteWhere(access, sql`p.id = any(${ints(personIds)})`);
}

/** Invites the people whom one's own change created or added to a group. */
export function inviteAddedBy(access: Access, changeId: number): Promise<number> {
  return inviteWhere(
    access,
    sql`(p.created_by = ${changeId} or p.id in (select member_id from membership where added_by = ${changeId}))
        and exists (select from change where id = ${changeId} and actor_id = ${access.actor.personId})`,
  );
}

async function inviteWhere(access: Access, which: SQL): Promise<number> {
  const inviterId = requireConsole(access);
  if (!mailIsOn()) refuse("mail.off", {});
  const inReach = access.sysadmin
    ? sql`true`
    : sql`exists (select from membership m join grp g on g.id = m.group_id where m.member_id = p.id and m.removed_by is null and ${mayOnGroup(access, "update")})`;
  const people = await rows<Recipient>(
    db(),
    sql`${RECIPIENT} and ${which} and ${inReach}
        and not exists (select from account a where a.person_id = p.id and (a.signed_in_at is not null or a.password_hash is not null)) order by p.id`,
  );
  const { sent, failed } = await sendInvitations(inviterId, people);
  return failed ? refuse("mail.failed", { sent: sent.length }) : sent.length;
}

/**
 * For an API that offers to mail new accounts: invites those among these people whom the caller's own change created.
 * Returns who was mailed, and never refuses, since the accounts exist whatever the mail server does.
 */
export async function inviteNewAccounts(actor: Actor, changeId: number | null, personIds: number[]): Promise<number[]> {
  if (!mailIsOn() || actor.personId === null) return [];
  const people = await rows<Recipient>(
    db(),
    sql`${RECIPIENT} and p.id = any(${ints(personIds)})
        and p.created_by = (select id from change where id = ${changeId} and actor_id = ${actor.personId}) order by p.id`,
  );
  return (await sendInvitations(actor.personId, people)).sent;
}

/** Stops at the first message that the mail server does not take. */
async function sendInvitations(inviterId: number, people: Recipient[]): Promise<{ sent: number[]; failed: boolean }> {
  const inviter = await firstRow<{ name: string }>(
    db(),
    sql`select ${NAME} as name from person p where id = ${inviterId}`,
  );
  const sent: number[] = [];
  for (const person of people) {
    if (!(await mayBeMailed(person))) continue;
    const text = `Hello ${person.name},\n\n${inviter?.name} has invited you to Muster, where your organisation keeps its groups and labs. Choose a password here:\n\n${await makeLink("invitation", person.id)}\n\nThe link works once, for ${LINK_HOURS.invitation / 24} days.\n`;
    try {
      await sendMail(person.email, "You are invited to Muster", text);
    } catch (error) {
      logError(error);
      return { sent, failed: true };
    }
    sent.push(person.id);
  }
  return { sent, failed: false };
}

/** Mails a link if someone has this login. The caller must not wait for it, or the delay would tell whether they do. */
export async function sendReset(login: string): Promise<void> {
  const person =
    mailIsOn() &&
    (await firstRow<Recipient>(
      db(),
      sql`${RECIPIENT} and p.id = (select person_id from login where key = ${keyOf(login)})`,
    ));
  if (!person || !(await mayBeMailed(person))) return;
  const text = `Hello ${person.name},\n\nSomeone asked to reset your Muster password. If that was you, choose a new one here:\n\n${await makeLink("reset", person.id)}\n\nThe link works once, for ${LINK_HOURS.reset} hours. If you did not ask, you need do nothing.\n`;
  await sendMail(person.email, "Reset your Muster password", text);
}
