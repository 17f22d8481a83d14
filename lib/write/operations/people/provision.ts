// A user as an identity provider sends one. It may be someone who is here already, or list an address that another holds.
import { isDeepStrictEqual } from "node:util";
import { keyOf } from "@/lib/base/normalize";
import { PERSON_FIELDS } from "@/lib/model/fields/person";
import type { IntentOf } from "@/lib/model/intents/intent";
import type { PersonFields } from "@/lib/model/intents/people";
import { type Person, usernameOf } from "@/lib/model/person";
import { reason } from "@/lib/model/problems";
import type { PersonRef } from "@/lib/model/refs";
import {
  linkOf,
  listedEmails,
  mergedWith,
  providerIdOf,
  SCIM_LINK,
  type ScimLink,
  withAddressListed,
} from "@/lib/model/scim-link";
import type { Draft } from "@/lib/write/draft/draft";
import { calledIn, goesBy, holderOf, linkCandidates, namesMergedRecord, tellingId } from "@/lib/write/draft/identify";
import { holdPerson } from "@/lib/write/draft/resolve";
import { createPerson } from "./create";
import { authorizeEdit, putPerson, updatePerson } from "./edit";

export function provisionPerson(draft: Draft, { fields, stated }: IntentOf<"person.provision">): number {
  const userName = fields.username ?? fields.email ?? "";
  if (draft.access.sysadmin) {
    for (const login of [fields.email, fields.username]) takeFromLeaver(draft, login);
    // Where the `userName` is taken, the provider finds that person by it, and there is nothing to link.
    const known = linkCandidates(draft, fields).find((person) => person.active && !isProvisioned(draft, person));
    if (known && !hasUserName(known, userName)) return link(draft, holdPerson(draft, { id: known.id }), stated);
  }
  return createPerson(draft, { fields: isShared(draft, fields) ? listing(fields) : fields, byProvider: true });
}

export function reprovisionPerson(draft: Draft, { person: ref, fields }: IntentOf<"person.reprovision">): number {
  authorizeEdit(draft, "id" in ref ? ref.id : undefined, []);
  const person = holdPerson(draft, ref);
  const userName = fields.username ?? fields.email ?? "";
  const isRenamed = !hasUserName(person, userName);
  if (isRenamed && draft.access.sysadmin) takeFromLeaver(draft, userName, person);

  const next = mustWait(draft, ref, person, fields) || isShared(draft, fields, person) ? listing(fields) : fields;
  const externalId = checkedId(fields.externalId);
  // A provider that has found someone by their `userName` links them by giving them a name or an id of its own.
  const claims = (isRenamed || externalId !== providerIdOf(person)) && !isProvisioned(draft, person);
  const tie = claims ? linkFor(person) : linkOf(person);
  return updatePerson(draft, { person: ref, fields: tie ? linking(next, tie, externalId) : next });
}

const hasUserName = (person: Person, userName: string): boolean => keyOf(usernameOf(person)) === keyOf(userName);

const isProvisioned = (draft: Draft, person: Person): boolean =>
  !!linkOf(person) || person.id < 0 || draft.stored.provisioned.get(person.id);

const checkedId = (id: string | null | undefined): string | null =>
  PERSON_FIELDS.externalId.check(id ?? null, "externalId");

const linkFor = (person: Person): ScimLink => (tellingId(person.externalId) ? { keepsId: true } : {});

/** The fields with the link, and with the provider's id wherever that says it is kept. */
function linking(fields: PersonFields, { keepsId }: ScimLink, externalId: string | null): PersonFields {
  const tie: ScimLink = keepsId ? { keepsId, ...(externalId && { externalId }) } : {};
  return { ...fields, externalId: keepsId ? undefined : externalId, extras: { ...fields.extras, [SCIM_LINK]: tie } };
}

function link(draft: Draft, person: Person, stated: PersonFields): number {
  const fields = {
    ...stated,
    // So that a list which still has the former username makes no second person.
    otherUsernames: [...person.otherUsernames, person.username ?? []].flat(),
    extras: { scim: mergedWith(person.extras.scim, stated.extras?.scim ?? {}) },
  };
  const externalId = checkedId(stated.externalId ?? person.externalId);
  return updatePerson(draft, {
    person: { id: person.id },
    fields: linking(fields, linkFor(person), externalId),
    isPatch: true,
  });
}

/** Whoever holds the address as their own, and goes by another `userName`. */
function mailboxHolder(draft: Draft, address: string | null | undefined, except?: Person): Person | undefined {
  const holder = holderOf(draft, address);
  if (!address || !holder || holder.id === except?.id) return undefined;
  return goesBy(holder, address) && !hasUserName(holder, address) ? holder : undefined;
}

/** In SCIM two users may list one mailbox. It stays the first one's login, and is merely kept for the second. */
const isShared = (draft: Draft, { email, username }: PersonFields, person?: Person): boolean =>
  !!username && !!mailboxHolder(draft, email, person);

const listing = (fields: PersonFields): PersonFields =>
  fields.email
    ? { ...fields, email: null, extras: { scim: withAddressListed(fields.email, fields.extras?.scim) } }
    : fields;

/** An address that the person has listed all along becomes theirs once it can, and until then fails no write. */
function mustWait(draft: Draft, ref: PersonRef, person: Person, { email, username, extras }: PersonFields): boolean {
  if (!email || !username || person.email) return false;
  if (!isDeepStrictEqual(listedEmails(email, extras?.scim), listedEmails(null, person.extras.scim))) return false;
  const holder = holderOf(draft, email);
  const isHeld = !!holder && holder.id !== person.id && goesBy(holder, email);
  return isHeld || !draft.access.sysadmin || namesMergedRecord(draft, ref, person);
}

/** A provider deactivates a leaver, perhaps under a new `userName`, and may then give their address to a new user. */
function takeFromLeaver(draft: Draft, address: string | null | undefined, except?: Person): void {
  const found = mailboxHolder(draft, address, except);
  if (!address || !found || found.active || !isProvisioned(draft, found)) return;
  const leaver = holdPerson(draft, { id: found.id });
  const scim = withAddressListed(leaver.email ?? address, leaver.extras.scim);
  putPerson(draft, { ...leaver, email: null, extras: { ...leaver.extras, scim } });
  draft.warn(reason("person.loginPassed", { login: address, person: calledIn(draft, leaver) }, "email"));
}
