import { requireSysadmin } from "@/lib/access/policy";
import type { PersonFields } from "@/lib/model/intents/people";
import { loginOf, type Person } from "@/lib/model/person";
import { hasFitUsername } from "@/lib/model/posix";
import { reason } from "@/lib/model/problems";
import type { Draft } from "@/lib/write/draft/draft";
import { calledIn } from "@/lib/write/draft/identify";
import { checkRenumbering } from "./numbers";

export const ACCOUNT_FIELDS = ["uidNumber", "gidNumber", "homeDirectory", "loginShell"] as const;

export const givesAccount = (fields: PersonFields): boolean =>
  !!fields.sshKeys?.length || ACCOUNT_FIELDS.some((field) => (fields[field] ?? null) !== null);

export function authorizeNewAccount(draft: Draft, fields: PersonFields): void {
  if (givesAccount(fields)) requireSysadmin(draft.access, "give someone a POSIX account or SSH keys");
}

/** `next` with what follows for their account from an edit. What it leaves blank is filled as the change is written. */
export function withAccount(draft: Draft, person: Person, next: Person): Person {
  if (person.uidNumber === null && next.uidNumber === null) return next;
  const stored = draft.people.before(person.id);
  const isRenumbered = next.uidNumber !== person.uidNumber;
  checkRenumbering(draft, next, "uidNumber", {
    stored: stored?.uidNumber,
    current: person.uidNumber,
    next: next.uidNumber,
  });
  const isRenamed = next.username !== person.username;
  if ((isRenumbered || isRenamed) && !hasFitUsername(next))
    draft.warn(reason("posix.noAccount", { person: calledIn(draft, next) }, "username"));
  if (isRenamed && person.username && stored?.uidNumber)
    draft.warn(reason("posix.dnChanges", { before: person.username, after: next.username ?? loginOf(next) }));

  // A private group follows its person's number. A home that was named by the number, for want of a name, was never served.
  const dropsGid = isRenumbered && next.gidNumber === person.uidNumber;
  const dropsHome =
    !hasFitUsername(person) && hasFitUsername(next) && next.homeDirectory?.endsWith(`/${person.uidNumber}`);
  return { ...next, gidNumber: dropsGid ? null : next.gidNumber, homeDirectory: dropsHome ? null : next.homeDirectory };
}

/** An undo that takes a number back takes with it all that came with the number. */
export function withoutStrayAccount(person: Person, next: Person): Person {
  if (person.uidNumber === null || next.uidNumber !== null) return next;
  return { ...next, gidNumber: null, homeDirectory: null, loginShell: null };
}

/** The survivor of a merge takes the other's account if they have none, so that its files are still theirs. */
export function withAccountOf(draft: Draft, from: Person, person: Person): Person {
  const name = calledIn(draft, from);
  if (from.sshKeys.some((key) => !person.sshKeys.includes(key))) draft.warn(reason("merge.sshKeys", { from: name }));
  const { uidNumber, gidNumber, homeDirectory, loginShell } = from;
  if (uidNumber === null) return person;
  if (person.uidNumber === null) return { ...person, uidNumber, gidNumber, homeDirectory, loginShell };
  draft.warn(reason("merge.numberDropped", { from: name, number: uidNumber, kept: person.uidNumber }));
  return person;
}
