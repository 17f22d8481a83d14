import { z } from "zod";
import type { Access } from "@/lib/access/access";
import { invitingNewAccounts, whyUnreached } from "@/lib/auth/invitations";
import { Text } from "@/lib/base/lenient";
import { refuseTooLarge } from "@/lib/files/import/limits";
import { mailIsOn } from "@/lib/jobs/mail";
import type { Item } from "@/lib/model/intents/intent";
import { loginOf, nameOf } from "@/lib/model/person";
import { checkText, PARAGRAPHS } from "@/lib/model/values";
import { ownRecord, type PersonRecord, peopleById } from "@/lib/read/query/people";
import { administers } from "@/lib/write/grant-sheets";
import { requireApplied, submit } from "@/lib/write/submit";
import { bind, type Call, Switch } from "./call";
import { readEmail } from "./emails";
import { badArgument, denied } from "./failures";

const identity = (person: PersonRecord): object => ({
  id: person.id,
  displayName: nameOf(person),
  email: loginOf(person),
});

export async function whoami(access: Access | null, csrfToken: string): Promise<object> {
  const who = access ? identity(await ownRecord(access)) : { id: 0, displayName: "guest", email: "guest" };
  return { ...who, CSRF: csrfToken, impersonated: false, success: true };
}

export async function ensureLogin({ access, container }: Call): Promise<object> {
  const flags = ["canInsert", "canUpdate", "canUpdateOwn", "canDelete", "canDeleteOwn", "isAdmin"];
  const value = String(administers(access, container));
  return {
    currentUser: { ...identity(await ownRecord(access)), ...Object.fromEntries(flags.map((flag) => [flag, value])) },
  };
}

const MOST_NEW = 20_000;

const NewUsers = z.object({ email: Text, sendEmail: Switch, optionalMessage: Text });

export async function createNewUser({ access, params }: Call): Promise<object> {
  const { email = "", sendEmail = true, optionalMessage = "" } = bind(NewUsers, params);
  const note = sendEmail
    ? checkText("optionalMessage", optionalMessage, { label: "optionalMessage", ...PARAGRAPHS })
    : "";
  const sent = email
    .split(";", MOST_NEW + 1)
    .flatMap((part, index) =>
      index < MOST_NEW ? part.trim() || [] : refuseTooLarge("The list", MOST_NEW, "addresses"),
    );
  const bad = sent.filter((each) => readEmail(each).fault);
  if (bad.length > 0) throw badArgument(`Invalid email address${bad.length > 1 ? "es" : ""}: [${bad.join(", ")}]`);
  if (sent.length === 0) throw badArgument("You must specify a valid email address in the 'email' parameter!");

  const emails = [...new Set(sent.map((each) => readEmail(each).email))];
  const mayNot = denied("You do not have permissions to create new users.");
  const items = emails.map((each): Item => ({ intents: [{ type: "person.ensure", fields: { email: each } }] }));
  const { beforeCommit, send } = invitingNewAccounts(access.actor, () => sendEmail, note || undefined);
  const { subjects, plan, changeId } = requireApplied(
    await submit(access.actor, { items, beforeCommit }),
    ({ code }) => (code === "forbidden.newPerson" ? mayNot : undefined),
  );
  // Someone who may not search people gets one answer, whether or not the address is known.
  if (!changeId && (await peopleById(access, [...subjects])).size === 0) throw mayNot;
  const { sentTo, unreached } = await send();
  const mailed = (userId: number): string => {
    if (sentTo.includes(userId)) return " and emailed successfully";
    const failure = unreached.find(({ personId }) => personId === userId);
    if (failure) return `, but no email was sent. ${escapeHtml(whyUnreached(failure))}`;
    return sendEmail && mailIsOn() ? ", and an email is waiting to be sent" : ", but no email was sent";
  };
  const users = emails.map((address, item) => {
    const userId = subjects[item] ?? 0;
    const isNew = (plan?.subjects[item] ?? 0) < 0;
    const added = `added as a new user to the system${mailed(userId)}`;
    return {
      userId,
      email: address,
      message: `${address} ${isNew ? added : "was already a registered system user"}.`,
      isNew,
    };
  });
  const only = users.length === 1 ? users[0] : undefined;
  return { success: true, users, userId: only?.userId, email: only?.email, message: only?.message };
}

/** LabKey's messages are HTML. */
const escapeHtml = (text: string): string => text.replace(/[&<>"]/g, (mark) => `&#${mark.charCodeAt(0)};`);
