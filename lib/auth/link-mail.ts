// The jobs that mail someone a link. The link is made as it is sent, so the queue never holds one.
import { sql } from "drizzle-orm";
import { z } from "zod";
import { db } from "@/db/connection";
import { firstRow } from "@/db/sql";
import { publicUrl } from "@/lib/base/environment";
import { logError } from "@/lib/base/log";
import { passwordsAreOn } from "@/lib/base/sign-in-settings";
import { mailIsOn, sendMail } from "@/lib/jobs/mail";
import type { Job, JobKind } from "@/lib/jobs/queue";
import { NAME } from "@/lib/read/people/person-sql";
import { LINK_HOURS, makeLink } from "./links";
import { countTry, triesAt } from "./throttle";

/** In a quarter of an hour, so that nobody's mailbox can be flooded from here. */
const MOST_MAILS = 3;

/** The `person` row `p` can be mailed. */
export const HAS_MAILBOX = sql`p.active and not p.deleted and p.email is not null`;

/** The `person` row `p` has no password and has never signed in, and so needs an invitation. */
export const HAS_NO_WAY_IN = sql`not exists (select from account a where a.person_id = p.id and (a.signed_in_at is not null or a.password_hash is not null))`;

export const mailboxOf = (personId: number | null): Promise<{ email: string; name: string } | undefined> =>
  firstRow(db(), sql`select p.email, ${NAME} as name from person p where p.id = ${personId} and ${HAS_MAILBOX}`);

async function mailLink(
  { personId }: Pick<Job, "personId">,
  purpose: "invitation" | "reset",
  most: number,
  subject: string,
  body: (link: string) => string,
): Promise<"skipped" | undefined> {
  // For each purpose alone, since anyone can ask for a reset, and that must not use up someone's invitations.
  const tally = `${purpose} ${personId}`;
  const person = await mailboxOf(personId);
  if (!person || (purpose === "reset" && !passwordsAreOn()) || (await triesAt(tally)) >= most) return "skipped";
  const link = passwordsAreOn() ? await makeLink(purpose, personId) : `${publicUrl()}/sign-in`;
  // An address that changed since it was read has ended every link but this one.
  if (!(await firstRow(db(), sql`select 1 from person where id = ${personId} and email = ${person.email}`)))
    throw new Error("The address changed while the message was being written.");
  await sendMail(person.email, subject, `Hello ${person.name},\n\n${body(link)}\n`);
  await countTry(tally).catch(logError);
  return undefined;
}

/** `alone` is an invitation asked for this one person. One of many is not sent again to whoever has just had theirs. */
const Invitation = z.object({ alone: z.boolean(), note: z.string().optional() });

const wayIn = (link: string): string =>
  passwordsAreOn()
    ? `Choose a password here:\n\n${link}\n\nThe link works once, for ${LINK_HOURS.invitation / 24} days.`
    : `Sign in here:\n\n${link}`;

/** For another job's mail to someone who has never signed in. */
export const mailWayIn = (personId: number, subject: string, text: string): Promise<"skipped" | undefined> =>
  mailLink({ personId }, "invitation", Infinity, subject, (link) => `${text}\n\n${wayIn(link)}`);

export const INVITATION_MAIL: JobKind = {
  name: "mail.invitation",
  label: "Invitation",
  canRun: mailIsOn,
  async run(job) {
    const inviter = await firstRow<{ name: string }>(
      db(),
      sql`select ${NAME} as name from person p where id = ${job.requestedBy}`,
    );
    const { alone, note } = Invitation.parse(job.payload);
    return mailLink(
      job,
      "invitation",
      alone ? MOST_MAILS : 1,
      "You are invited to Muster",
      (link) =>
        `${inviter?.name} has invited you to Muster, where your organisation keeps its groups and labs. ${wayIn(link)}${note ? `\n\n${inviter?.name} adds:\n\n${note}` : ""}`,
    );
  },
};

export const RESET_MAIL: JobKind = {
  name: "mail.reset",
  label: "Password reset",
  canRun: mailIsOn,
  run: (job) =>
    mailLink(
      job,
      "reset",
      MOST_MAILS,
      "Reset your Muster password",
      (link) =>
        `Someone asked to reset your Muster password. If that was you, choose a new one here:\n\n${link}\n\nThe link works once, for ${LINK_HOURS.reset} hours. If you did not ask, you need do nothing.`,
    ),
};
