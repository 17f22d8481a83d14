import { isDeepStrictEqual } from "node:util";
import { requireSysadmin } from "@/lib/access/policy";
import { keyOf } from "@/lib/base/normalize";
import { namesWhere, withInput } from "@/lib/model/fields/field";
import { PERSON_FIELDS } from "@/lib/model/fields/person";
import type { IntentOf } from "@/lib/model/intents/intent";
import type { PersonFields } from "@/lib/model/intents/people";
import { atLeast, nameOf, type Person } from "@/lib/model/person";
import { refuse } from "@/lib/model/problems";
import type { Draft } from "@/lib/write/draft/draft";
import { holdPerson } from "@/lib/write/draft/resolve";

export function withFields(person: Person, fields: PersonFields): Person {
  const next = withInput(PERSON_FIELDS, person, fields);
  if (!next.email && !next.username) refuse("person.noLogin", {}, "email");
  return next;
}

const isSysadmin = (person: Person | null): boolean =>
  !!person && person.siteRole === "sysadmin" && person.active && !person.deleted;

/** Checks the rules about people, whoever is asking. */
export function putPerson(draft: Draft, person: Person): Person {
  const previous = draft.people.any(person.id);
  for (const field of ["email", "username"] as const) {
    const login = person.deleted ? null : person[field];
    if (login && (draft.people.byKey(keyOf(login))?.id ?? person.id) !== person.id)
      refuse("person.loginTaken", { login }, field);
  }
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

/** Anyone may edit their own names. Everything else about a person is a sysadmin's. */
export function authorizeEdit({ access }: Draft, personId: number, fields: string[]): void {
  const isOwn = access.actor.personId === personId && !access.actor.folderId;
  if (!isOwn) requireSysadmin(access, "edit other people");
  else if (fields.some((field) => !OWN_FIELDS.has(field)))
    requireSysadmin(access, "change logins, site roles and whether someone is active");
}

export function updatePerson(draft: Draft, intent: Pick<IntentOf<"person.update">, "person" | "fields">): number {
  // Before the look-up, so that a refusal says nothing about who exists.
  if ("id" in intent.person) authorizeEdit(draft, intent.person.id, []);
  else requireSysadmin(draft.access, "edit other people");
  const person = holdPerson(draft, intent.person);
  const next = withFields(person, intent.fields);
  const changed = (Object.keys(next) as (keyof Person)[]).filter(
    (field) => !isDeepStrictEqual(person[field], next[field]),
  );
  authorizeEdit(draft, person.id, changed);
  return putPerson(draft, next).id;
}

export function offboardPerson(draft: Draft, intent: IntentOf<"person.offboard">): number {
  requireSysadmin(draft.access, "offboard people");
  const person = holdPerson(draft, intent.person);
  draft.journal.set(draft.offboarded, person.id, true);
  return leaveEverything(draft, { ...person, active: false });
}

export function deletePerson(draft: Draft, intent: IntentOf<"person.delete">): number {
  requireSysadmin(draft.access, "delete people");
  return leaveEverything(draft, { ...holdPerson(draft, intent.person), deleted: true });
}

/** No lab is watched here: a leaver must lose access, even if that leaves a lab without a PI. */
function leaveEverything(draft: Draft, person: Person): number {
  for (const { groupId } of draft.memberships.groupsOf(person.id)) draft.memberships.set(groupId, person.id, null);
  draft.grants.setAll(draft.grants.heldBy(person.id), false);
  return putPerson(draft, person).id;
}
