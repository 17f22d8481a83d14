import { keepsPeople, mayAddPeople, maySearchPeople } from "@/lib/access/policy";
import { keyOf } from "@/lib/base/normalize";
import { blankOf, namesWhere } from "@/lib/model/fields/field";
import { PERSON_FIELDS } from "@/lib/model/fields/person";
import type { IntentOf } from "@/lib/model/intents/intent";
import { PersonFields } from "@/lib/model/intents/people";
import { loginOf, type Person } from "@/lib/model/person";
import type { Reason } from "@/lib/model/problems";
import { reason, refuse } from "@/lib/model/problems";
import type { Draft } from "@/lib/write/draft/draft";
import { findPerson, mayPick } from "@/lib/write/draft/resolve";
import { putPerson, updatePerson, withFields } from "./edit";

const NOBODY = blankOf(PERSON_FIELDS);

export function createPerson(draft: Draft, { fields }: Pick<IntentOf<"person.create">, "fields">): number {
  const { access } = draft;
  let person = withFields({ ...NOBODY, id: draft.newId() }, fields);
  if (!mayAddPeople(access)) refuse("forbidden.newPerson", { login: loginOf(person) }, "member");
  if (person.siteRole !== "user" && !access.sysadmin)
    refuse("forbidden.sysadmin", { action: "give a site role" }, "siteRole");
  if (!person.active && access.siteRole !== "sysadmin")
    refuse("forbidden.sysadmin", { action: "deactivate people" }, "active");

  // Whoever picks both an address and a username could catch the memberships meant for that username's real owner.
  if (!keepsPeople(access) && (person.username || person.externalId)) {
    if (!person.email) refuse("person.notFound", { person: loginOf(person) }, "member");
    draft.warn(reason("person.detailsIgnored", { login: person.email }));
    person = { ...person, username: null, externalId: null };
  }
  if (
    access.siteRole !== "sysadmin" &&
    person.username &&
    keyOf(person.username).includes("@") &&
    keyOf(person.username) !== keyOf(person.email ?? "")
  )
    refuse("username.reserved", { value: person.username }, "username");
  return putPerson(draft, person).id;
}

const INPUTS = Object.keys(PersonFields.shape) as (keyof PersonFields)[];

/** Text, which a file can fill in where it is blank. */
const FILLABLE = new Set(namesWhere(PERSON_FIELDS, ({ blank }) => blank === null || blank === ""));

export function ensurePerson(draft: Draft, { fields, overwrite, opaque }: IntentOf<"person.ensure">): number {
  const byOpaqueId = opaque && findPerson(draft, { username: fields.username, opaque });
  if (byOpaqueId && mayPick(draft, byOpaqueId)) return byOpaqueId.id;
  const isConfined = !mayAddPeople(draft.access) && !maySearchPeople(draft.access);
  // By one login alone, since to say that two belong to different people is to say that both exist.
  const person = matchPerson(draft, isConfined && fields.email ? { email: fields.email } : fields);
  if (!person) return createPerson(draft, { fields });
  if (isConfined && !mayPick(draft, person))
    draft.journal.push(draft.strangers, {
      item: draft.item,
      id: person.id,
      login: fields.email || fields.username || "",
    });
  // Someone who may not edit people still gets the person whom they named, as they are.
  if (!draft.access.sysadmin) return person.id;

  let update: PersonFields | undefined;
  for (const field of INPUTS) {
    const value = fields[field];
    if (value === undefined || value === person[field]) continue;
    const isLogin = field === "email" || field === "username";
    if (FILLABLE.has(field) ? !value || (person[field] && (isLogin || !overwrite)) : !overwrite) continue;
    // An address that found the person as their username says nothing new, and the other way round.
    if (isLogin && keyOf(String(value)) === keyOf(loginOf(person))) continue;
    update = { ...update, [field]: value };
  }
  return update ? updatePerson(draft, { person: { id: person.id }, fields: update }) : person.id;
}

function matchPerson(draft: Draft, { email, username }: PersonFields): Person | null {
  const byEmail = email ? draft.people.byKey(keyOf(email)) : null;
  const byUsername = username ? draft.people.byKey(keyOf(username)) : null;
  if (email && username && byUsername && (byEmail ? byEmail.id !== byUsername.id : byUsername.email !== null))
    refuse("person.ambiguous", { email, username }, "username");
  // Within one request, one address with two usernames is two people who share a mailbox.
  if (email && username && byEmail && byEmail.id < 0 && byEmail.username && !byUsername)
    refuse("person.ambiguous", { email, username }, "username");
  return byEmail ?? byUsername;
}

/**
 * Naming someone whom the actor cannot see is only for adding them. Where the request does not go on to do that, it gets
 * the answer that it would if nobody had the login. Returns the items to blame.
 */
export function strangersLeftOut(draft: Draft): [number, Reason][] {
  if (draft.strangers.length === 0) return [];
  const added = new Set([...draft.grants.edited.values()].map(({ grant }) => grant.holderId));
  for (const members of draft.memberships.named.values()) for (const id of members.keys()) added.add(id);
  return draft.strangers.flatMap(({ item, id, login }): [number, Reason][] =>
    added.has(id) ? [] : [[item, reason("forbidden.newPerson", { login }, "member")]],
  );
}
