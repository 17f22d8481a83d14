import { isDeepStrictEqual } from "node:util";
import { keepsPeople, requireSysadmin } from "@/lib/access/policy";
import { entry } from "@/lib/base/maps";
import { namesWhere, withInput } from "@/lib/model/fields/field";
import { PERSON_FIELDS } from "@/lib/model/fields/person";
import type { IntentOf } from "@/lib/model/intents/intent";
import type { PersonFields } from "@/lib/model/intents/people";
import { hasEnded } from "@/lib/model/membership";
import { atLeast, nameOf, type Person } from "@/lib/model/person";
import { refuse } from "@/lib/model/problems";
import { type PersonRef, refText } from "@/lib/model/refs";
import { splitScim } from "@/lib/model/scim-attributes";
import { mergeExtras } from "@/lib/model/values";
import type { Draft } from "@/lib/write/draft/draft";
import { calledIn, namesMergedRecord } from "@/lib/write/draft/identify";
import { holdPerson } from "@/lib/write/draft/resolve";
import { requireOtherPis } from "@/lib/write/operations/groups/check-labs";
import { claimPersonNumbers } from "@/lib/write/operations/posix/numbers";
import { ACCOUNT_FIELDS, withAccount } from "@/lib/write/operations/posix/people";
import { type Sent, withAttributes } from "./attributes";
import { claimLogins, requireFreeLogins, withTidyLogins } from "./logins";

/** The person with what a caller sent, each field checked. */
export function withFields(
  draft: Draft,
  person: Person,
  { attributes, ...fields }: PersonFields,
  how: Pick<Sent, "fromFile" | "isPatch">,
): Person {
  const scim = fields.extras?.scim === undefined ? undefined : splitScim(fields.extras.scim);
  let next = withInput(PERSON_FIELDS, person, fields);
  if (!next.email && !next.username) refuse("person.noLogin", {}, "email");
  if (scim) next.extras = mergeExtras(next.extras, { scim: scim.rest ?? null });
  if (scim || attributes) next = withAttributes(draft, next, { given: attributes, scim: scim?.values, ...how });
  // So that a list which still has the former address makes no second person.
  if (person.email && next.email && next.email !== person.email && !fields.otherAddresses)
    next.otherAddresses = [...next.otherAddresses, person.email];
  return withTidyLogins(withAccount(draft, person, next));
}

const isSysadmin = (person: Person | null): boolean =>
  !!person && person.siteRole === "sysadmin" && person.active && !person.deleted;

/** Checks the rules about people, whoever is asking. */
export function putPerson(draft: Draft, person: Person, fromFile = false): Person {
  const previous = draft.people.any(person.id);
  // Such as by giving a newcomer their former address.
  if (draft.access.actor.source && previous && atLeast(previous.siteRole, "admin"))
    refuse("source.administrator", { person: nameOf(previous) }, "member");
  if (!person.deleted) requireFreeLogins(draft, person);
  if (person.uidNumber || person.gidNumber) claimPersonNumbers(draft, person, previous, fromFile);
  if (person.externalId && person.externalId !== previous?.externalId)
    entry(draft.idsGiven, person.externalId, () => []).push(person.id);
  if (isSysadmin(previous) && !isSysadmin(person)) {
    const candidates = [...draft.stored.sysadmins.get("active"), ...draft.people.edited.keys()];
    // The list is read under a lock that every such change takes, so a row that is not edited here is as listed.
    const another = candidates.some(
      (id) => id !== person.id && (!draft.people.edited.has(id) || isSysadmin(draft.people.get(id))),
    );
    if (!another) refuse("person.lastSysadmin", { person: nameOf(person) }, "siteRole");
  }
  if (previous && atLeast(previous.siteRole, "pi") && !atLeast(person.siteRole, "pi"))
    for (const { groupId } of draft.memberships.ledBy(person.id)) draft.watchLab(groupId);
  return draft.people.put(person);
}

const OWN_FIELDS = new Set<string>(namesWhere(PERSON_FIELDS, ({ own }) => own));

const ACCOUNT = new Set<string>(ACCOUNT_FIELDS);
const NAMES = new Set<string>(namesWhere(PERSON_FIELDS, ({ own, confidential }) => own && !confidential));

/** Anyone may edit their own names and SSH keys, and the names of a newcomer whom they added, and each attribute has rights of its own. Everything else is a sysadmin's. */
export function authorizeEdit({ access, stored }: Draft, personId: number | undefined, fields: string[]): void {
  const guarded = fields.filter((field) => field !== "attributes");
  const isOwn = access.actor.personId === personId;
  const isNaming = fields.length > 0 && fields.every((field) => NAMES.has(field));
  if (isNaming && !access.sysadmin && !isOwn && personId && stored.nameable.get(personId)) return;
  if (access.actor.folderId || !(isOwn || (keepsPeople(access) && guarded.length === 0 && fields.length > 0)))
    requireSysadmin(access, "edit other people");
  else if (guarded.some((field) => !OWN_FIELDS.has(field)))
    requireSysadmin(
      access,
      guarded.some((field) => ACCOUNT.has(field))
        ? "change a POSIX account"
        : "change logins, site roles and whether someone is active",
    );
}

const KEYS_AND_ACCESS = new Set<keyof Person>(["email", "username", "externalId", "active"]);

/** Whoever names a merged record may not know of the merge, and may only mean to be rid of the duplicate. */
function requireOwnName(draft: Draft, ref: PersonRef, person: Person): void {
  if (namesMergedRecord(draft, ref, person))
    refuse("person.merged", { record: refText(ref), person: calledIn(draft, person) }, "member");
}

export function updatePerson(
  draft: Draft,
  intent: Pick<IntentOf<"person.update">, "person" | "fields" | "isPatch">,
  fromFile = false,
): number {
  const id = "id" in intent.person ? intent.person.id : undefined;
  const sent = Object.entries(intent.fields).flatMap(([field, value]) => (value === undefined ? [] : field));
  // Before the look-up, so that a refusal says nothing about who exists.
  authorizeEdit(draft, id, id === draft.access.actor.personId ? [] : sent);

  const person = holdPerson(draft, intent.person);
  const next = withFields(draft, person, intent.fields, { fromFile, isPatch: intent.isPatch });
  const changed = (Object.keys(next) as (keyof Person)[]).filter(
    (field) => !isDeepStrictEqual(person[field], next[field]),
  );
  if (changed.length > 0) authorizeEdit(draft, person.id, changed);
  if (changed.some((field) => KEYS_AND_ACCESS.has(field))) requireOwnName(draft, intent.person, person);
  claimLogins(draft, next);
  return putPerson(draft, next, fromFile).id;
}

export function demotePerson(draft: Draft, intent: IntentOf<"person.demote">): number {
  requireSysadmin(draft.access, "take a site role away");
  const person = holdPerson(draft, intent.person);
  if (person.siteRole !== "sysadmin") return person.id;
  const led = draft.memberships.ledBy(person.id).filter(({ terms }) => !hasEnded(terms, draft.now));
  const leadsLab = draft.groups.knownAll(led.map(({ groupId }) => groupId)).some(({ kind }) => kind === "lab");
  return putPerson(draft, { ...person, siteRole: leadsLab ? "pi" : "user" }).id;
}

export function offboardPerson(draft: Draft, intent: IntentOf<"person.offboard">): number {
  requireSysadmin(draft.access, "offboard people");
  const person = holdPerson(draft, intent.person);
  requireOwnName(draft, intent.person, person);
  draft.journal.set(draft.offboarded, person.id, true);
  return leaveEverything(draft, { ...person, active: false });
}

export function deletePerson(draft: Draft, intent: IntentOf<"person.delete">): number {
  requireSysadmin(draft.access, "delete people");
  const person = holdPerson(draft, intent.person);
  requireOwnName(draft, intent.person, person);
  if (intent.unlessOnlyPi) requireOtherPis(draft, person);
  return leaveEverything(draft, { ...person, deleted: true });
}

/** No lab is watched here: a leaver must lose access, even if that leaves a lab without a PI. */
function leaveEverything(draft: Draft, person: Person): number {
  for (const { groupId } of draft.memberships.groupsOf(person.id)) draft.memberships.set(groupId, person.id, null);
  draft.grants.setAll(draft.grants.heldBy(person.id), false);
  return putPerson(draft, person).id;
}
