import { keepsPeople, mayAddPeople, requireSysadmin } from "@/lib/access/policy";
import { keyOf } from "@/lib/base/normalize";
import { blankOf } from "@/lib/model/fields/field";
import { PERSON_FIELDS } from "@/lib/model/fields/person";
import type { IntentOf } from "@/lib/model/intents/intent";
import { loginOf } from "@/lib/model/person";
import { reason, refuse } from "@/lib/model/problems";
import { SCIM_LINK } from "@/lib/model/scim-link";
import { mergeExtras } from "@/lib/model/values";
import type { Draft } from "@/lib/write/draft/draft";
import { calledIn, hasAnotherId, holdersOfId, tellingId } from "@/lib/write/draft/identify";
import { authorizeNewAccount } from "@/lib/write/operations/posix/people";
import { putPerson, withFields } from "./edit";
import { claimLogins } from "./logins";

const NOBODY = blankOf(PERSON_FIELDS);

export function createPerson(
  draft: Draft,
  { fields, checkId, byProvider, needsUsername }: Omit<IntentOf<"person.create">, "type">,
  fromFile = false,
): number {
  const { access } = draft;
  let person = withFields(draft, { ...NOBODY, id: draft.newId() }, fields, { fromFile });
  if (!mayAddPeople(access)) refuse("forbidden.newPerson", { login: loginOf(person) }, "member");
  if (person.siteRole !== "user" && !access.sysadmin)
    refuse("forbidden.sysadmin", { action: "give a site role" }, "siteRole");
  if (!person.active && access.siteRole !== "sysadmin")
    refuse("forbidden.sysadmin", { action: "deactivate people" }, "active");

  authorizeNewAccount(draft, fields);
  if (person.otherAddresses.length + person.otherUsernames.length > 0)
    requireSysadmin(access, "give someone other addresses");
  // Whoever picks both an address and a username could catch the memberships meant for that username's real owner.
  // A SCIM link holds an external id too, and single sign-on matches on it.
  if (!keepsPeople(access) && (person.username || person.externalId || person.extras[SCIM_LINK])) {
    if (!person.email) refuse("person.notFound", { person: loginOf(person) }, "member");
    if (needsUsername && keyOf(person.username ?? person.email) !== keyOf(person.email))
      refuse("input.invalid", { reason: "Only an administrator can give a login other than the address." }, "username");
    draft.warn(reason("person.detailsIgnored", { login: person.email }));
    person = { ...person, username: null, externalId: null, extras: mergeExtras(person.extras, { [SCIM_LINK]: null }) };
  }
  if (
    access.siteRole !== "sysadmin" &&
    person.username &&
    keyOf(person.username).includes("@") &&
    keyOf(person.username) !== keyOf(person.email ?? "")
  )
    refuse("username.reserved", { value: person.username }, "username");

  const id = tellingId(person.externalId);
  const [holder] = checkId && id ? holdersOfId(draft, id) : [];
  if (holder && id) refuse("person.idTaken", { id, person: calledIn(draft, holder) }, "externalId");
  // A file's row without an id has been taken for the holder of any such login, so there is none to look for.
  if (keepsPeople(access) && (id || !fromFile))
    claimLogins(draft, person, (other) => access.sysadmin || !!byProvider || hasAnotherId(other, id));
  return putPerson(draft, person, fromFile).id;
}
