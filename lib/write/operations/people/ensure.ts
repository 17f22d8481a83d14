import { mayAddPeople, maySearchPeople, requireSysadmin } from "@/lib/access/policy";
import { tidy } from "@/lib/base/normalize";
import { differingNames } from "@/lib/model/attribute";
import { namesWhere } from "@/lib/model/fields/field";
import { PERSON_FIELDS } from "@/lib/model/fields/person";
import type { IntentOf } from "@/lib/model/intents/intent";
import { PersonFields } from "@/lib/model/intents/people";
import { loginOf, nameOf, type Person } from "@/lib/model/person";
import { type Reason, reason, refuse } from "@/lib/model/problems";
import { type Identity, refText } from "@/lib/model/refs";
import type { Draft } from "@/lib/write/draft/draft";
import { calledIn, holderOf, identify, type Match, mayPick, tellingId } from "@/lib/write/draft/identify";
import { holdPerson } from "@/lib/write/draft/resolve";
import { accountToSet, usableAccount } from "@/lib/write/operations/posix/from-file";
import { ACCOUNT_FIELDS } from "@/lib/write/operations/posix/people";
import { isBeyondSources, withoutPowers } from "@/lib/write/operations/sources/people";
import { withAttributes } from "./attributes";
import { createPerson } from "./create";
import { putPerson, updatePerson } from "./edit";
import { withoutLogins } from "./logins";

type Ensure = IntentOf<"person.ensure">;

export function ensurePerson(draft: Draft, intent: Ensure): number {
  const { source } = draft.access.actor;
  let fields = usableAccount(draft, intent.fields);
  const isConfined = !mayAddPeople(draft.access) && !maySearchPeople(draft.access);
  // By one login alone, since to say that two belong to different people is to say that both exist.
  const who =
    isConfined && fields.email
      ? { email: fields.email }
      : (intent.who ?? { email: fields.email, username: fields.username });
  const match = identify(draft, who);
  const { person, displaces } = match;
  if (source) fields = withoutPowers(draft, fields, person);
  if (displaces) reissue(draft, displaces, who);
  else if (person && !match.byId) requireOnePerson(draft, who);
  if (!person)
    return who.uuid && !fields.email && !fields.username
      ? refuse("person.notFound", { person: who.uuid }, "member")
      : createPerson(draft, { fields }, true);

  if (isConfined && !mayPick(draft, person))
    draft.journal.push(draft.strangers, { item: draft.item, id: person.id, login: refText(who) });
  if (source && isBeyondSources(draft, person, fields)) return person.id;
  const logins = newLogins(draft, match, person, who);
  // Someone who may not edit people still gets the person whom they named, as they are.
  const update = draft.access.sysadmin
    ? {
        ...detailsToSet(draft, person, source ? { ...intent, fields } : intent, match),
        ...accountToSet(person, fields, !!intent.who?.byLogin),
        ...logins,
      }
    : undefined;
  if (update && Object.keys(update).length > 0)
    return updatePerson(
      draft,
      { person: { id: person.id }, fields: { ...update, attributes: fields.attributes } },
      true,
    );
  if (fields.attributes) fillAttributes(draft, person, fields.attributes);
  return person.id;
}

function requireOnePerson(draft: Draft, { email, username }: Identity): void {
  if (!email || !username) return;
  const [byEmail, byUsername] = [holderOf(draft, email), holderOf(draft, username)];
  const differ = byUsername && (byEmail ? byEmail.id !== byUsername.id : byUsername.email !== null);
  // Within one request, one address with two usernames is two people who share a mailbox.
  if (differ || (byEmail && byEmail.id < 0 && byEmail.username && !byUsername))
    refuse("person.ambiguous", { email, username }, "username");
}

function reissue(draft: Draft, { id }: Person, who: Identity): void {
  requireSysadmin(draft.access, "give someone’s login to a newcomer");
  const holder = putPerson(draft, withoutLogins(draft, holdPerson(draft, { id }), [who.email, who.username]));
  draft.warn(reason("person.loginPassed", { login: refText(who), person: calledIn(draft, holder) }, "member"));
}

/** What follows from the row knowing the person by another address or id than they have. It warns of each. */
function newLogins(
  draft: Draft,
  { brings, byId = "" }: Match,
  person: Person,
  who: Identity,
): PersonFields | undefined {
  const { email, externalId } = who;
  const { sysadmin } = draft.access;
  if (brings === "id") {
    const facts = { person: calledIn(draft, person), id: externalId ?? "" };
    draft.warnOnce(reason(sysadmin ? "person.idChanged" : "person.idKept", facts, "externalId"));
    return sysadmin ? { externalId } : undefined;
  }
  if (brings !== "login") return undefined;
  if (!sysadmin || (!email && person.username)) {
    draft.warnOnce(
      reason("person.loginKept", { person: calledIn(draft, person), id: byId, login: refText(who) }, "member"),
    );
    return undefined;
  }
  if (!email) return { username: who.username };
  draft.journal.set(draft.readdressed, person.id, true);
  const facts = { person: nameOf(person), id: byId, before: loginOf(person), after: tidy(email) };
  if (person.email) draft.warn(reason("person.addressChanged", facts, "email"));
  return { email };
}

const SET_APART: string[] = ["attributes", "sshKeys", ...ACCOUNT_FIELDS];
const DETAILS = (Object.keys(PersonFields.shape) as (keyof PersonFields)[]).filter(
  (field) => !SET_APART.includes(field),
);
/** Text, which a file can fill in where it is blank. */
const FILLABLE = new Set(namesWhere(PERSON_FIELDS, ({ blank }) => blank === null || blank === ""));

function detailsToSet(
  draft: Draft,
  person: Person,
  { fields, overwrite, who }: Ensure,
  { byId }: Match,
): PersonFields | undefined {
  let update: PersonFields | undefined;
  for (const field of DETAILS) {
    const value = fields[field];
    if (value === undefined || value === person[field]) continue;
    const isLogin = field === "email" || field === "username";
    // An id that decided who this is, as a merged record's does, takes the place of no other.
    const isKept = isLogin || !overwrite || (field === "externalId" && !who?.byLogin && !!tellingId(person.externalId));
    if (FILLABLE.has(field) ? !value || (person[field] && isKept) : !overwrite) continue;
    // The word that found the person says nothing new, in whichever column it stood.
    if (
      isLogin
        ? value === byId || holderOf(draft, String(value))
        : field === "externalId" && String(value).toLowerCase() === person.uuid
    )
      continue;
    update = { ...update, [field]: value };
  }
  return update;
}

/** Most rows change nothing, and for those the person is not locked. */
function fillAttributes(draft: Draft, person: Person, given: PersonFields["attributes"]): void {
  const filled = withAttributes(draft, person, { given, fromFile: true });
  if (differingNames(person.attributes, filled.attributes).length > 0)
    putPerson(draft, { ...holdPerson(draft, { id: person.id }), attributes: filled.attributes });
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
