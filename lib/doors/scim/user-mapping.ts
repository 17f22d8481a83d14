// A person as a SCIM user, and back. What Muster has a field for is kept only there, so that an edit in the console
// shows. The rest is kept in the person's extras, from which the write path takes those that are attributes.

import { isDeepStrictEqual } from "node:util";
import { tidy } from "@/lib/base/normalize";
import { primaryEmail } from "@/lib/files/bodies/scim";
import type { PersonFields } from "@/lib/model/intents/people";
import { isEmail, usernameOf } from "@/lib/model/person";
import { SCIM_ATTRIBUTES, withScim } from "@/lib/model/scim-attributes";
import { type Condition, equals, type Field } from "@/lib/read/query/condition";
import type { Belonging } from "@/lib/read/query/memberships";
import type { PersonRecord } from "@/lib/read/query/people";
import { commonFields, constant, hasCoreSchema, lookUp, refField } from "./bindings";
import type { Binding } from "./conditions";
import { STANDARD } from "./profile";
import { ENTERPRISE, USER } from "./schemas";
import { compact, type Entries, objectIn, objectsIn, textIn } from "./values";

const ENT = ENTERPRISE.name;

const pathTo = (...names: string[]): string[] => ["scim", ...names];
function kept(...names: string[]): Field {
  const attribute = SCIM_ATTRIBUTES.find(({ path }) => isDeepStrictEqual(path, names));
  return attribute ? { attribute: attribute.name } : { extra: pathTo(...names) };
}
const HAS_ENTERPRISE: Condition = {
  any: [[ENT], ...SCIM_ATTRIBUTES.map(({ path }) => path)].flatMap((path) =>
    path[0] === ENT ? { has: kept(...path) } : [],
  ),
};

/** How a person's address is labelled until a client says otherwise. */
export const PLAIN_EMAIL = { type: "work", primary: true };

const activeIs = (flag: string): Condition => ({
  all: [equals({ column: "active" }, flag), equals(kept("activeClearedAt"), flag)],
});

/** The attributes that depend both on a person's fields and on what a client last said. */
export const COMPUTED: Record<string, Field> = {
  displayName: {
    firstOf: [
      { column: "displayName" },
      { when: { not: { has: kept("noDisplayName") } }, use: { column: "fullName" } },
    ],
  },
  "name.formatted": {
    when: { has: kept("formattedFollows") },
    use: { column: "fullName" },
    otherwise: kept("name", "formatted"),
  },
  // Clearing `active` neither gives access nor takes it away. The attribute is absent while that stays so.
  active: { when: { not: { any: [activeIs("true"), activeIs("false")] } }, use: { column: "active" } },
  [`${ENT}.manager.displayName`]: { nameOf: kept(ENT, "manager", "value") },
};

/** The sub-attributes of the element of `emails` that is the person's own address. */
function ownEmail(name: string): Field {
  if (name === "value") return { column: "email" };
  const plain = lookUp({ type: constant(PLAIN_EMAIL.type), primary: constant(String(PLAIN_EMAIL.primary)) });
  return { when: { has: kept("ownEmail") }, use: kept("ownEmail", name), otherwise: plain(name) };
}

const groupElement = (name: string): Field =>
  lookUp({
    value: STANDARD.idField,
    $ref: refField("Group"),
    display: { column: "label" },
    type: { when: equals({ column: "isDirect" }, "true"), use: constant("direct"), otherwise: constant("indirect") },
  })(name);

export const USER_BINDING: Binding = {
  field(names) {
    const [head = "", key = ""] = names;
    if (USER.attributes.some(({ name, multiValued }) => name === head && multiValued)) {
      const listed: Field = { list: pathTo(head), preferring: "primary", key };
      return head === "emails" ? { when: { has: { column: "email" } }, use: ownEmail(key), otherwise: listed } : listed;
    }
    const fields: Record<string, Field> = {
      ...commonFields(STANDARD, "User"),
      ...COMPUTED,
      userName: { column: "login" },
      "name.givenName": { column: "firstName" },
      "name.familyName": { column: "lastName" },
    };
    return fields[names.join(".")] ?? kept(...names);
  },
  some(list, where) {
    if (list === "groups") return { some: "groups", where: where(groupElement) };
    if (list === "schemas")
      return { any: [hasCoreSchema("User", where), { all: [HAS_ENTERPRISE, where(() => constant(ENT))] }] };
    const listed: Condition = { some: { extra: pathTo(list) }, where: where((name) => ({ extra: [name] })) };
    return list === "emails" ? { any: [{ all: [{ has: { column: "email" } }, where(ownEmail)] }, listed] } : listed;
  },
};

const extrasOf = (person: PersonRecord | undefined): Entries =>
  objectIn(person && withScim(person.extras, person.attributes).scim);

function emailsOf(person: PersonRecord): Entries[] {
  const { emails, ownEmail: labelled = PLAIN_EMAIL } = extrasOf(person);
  const { position = 0, ...labels } = objectIn(labelled);
  const others = objectsIn(emails);
  return person.email ? others.toSpliced(Number(position), 0, { value: person.email, ...labels }) : others;
}

export function userOf(person: PersonRecord, groups: Belonging[] = []): Entries {
  const extras = extrasOf(person);
  const { computed = {} } = person;
  const enterprise = objectIn(extras[ENT]);
  const manager = compact({ ...objectIn(enterprise.manager), displayName: computed[`${ENT}.manager.displayName`] });
  const user = {
    ...Object.fromEntries(USER.attributes.map(({ name }) => [name, extras[name]])),
    schemas: undefined,
    id: person.uuid,
    externalId: person.externalId,
    meta: STANDARD.metaOf("User", person),
    userName: usernameOf(person),
    name: compact({
      ...objectIn(extras.name),
      formatted: computed["name.formatted"],
      givenName: person.firstName,
      familyName: person.lastName,
    }),
    displayName: computed.displayName,
    active: computed.active && computed.active === "true",
    emails: emailsOf(person),
    groups: groups.map(({ group: { uuid, label }, direct }) => ({
      value: uuid,
      $ref: STANDARD.refOf("Group", uuid),
      display: label,
      type: direct ? "direct" : "indirect",
    })),
    [ENT]: compact({ ...enterprise, manager }),
  };
  return compact(user) ?? {};
}

/** Which of the user's emails would be their address in Muster. */
export function addressIn(user: Entries, person: PersonRecord | undefined): string | undefined {
  if (person && isDeepStrictEqual(objectsIn(user.emails), emailsOf(person))) return person.email ?? undefined;
  const emails = objectsIn(user.emails).map(({ value, primary }) => ({ value: textIn(value), primary: !!primary }));
  const address = primaryEmail({ emails });
  return address && isEmail(tidy(address)) ? address : undefined;
}

function emailExtras(emails: Entries[], address: string | undefined): Entries {
  const own =
    emails.find(({ value, primary }) => value === address && primary) ?? emails.find(({ value }) => value === address);
  // An address that is added in the console later must not become a second primary one.
  if (!own || !address) return { emails, ownEmail: emails.length > 0 ? { type: PLAIN_EMAIL.type } : undefined };
  const { value: _value, ...labels } = own;
  const position = emails.indexOf(own);
  const isPlain = position === 0 && isDeepStrictEqual(labels, PLAIN_EMAIL);
  return { emails: emails.toSpliced(position, 1), ownEmail: isPlain ? undefined : { ...labels, position } };
}

/** A manager's `$ref` does not outlive the id that it was sent with. */
function enterpriseExtras(sent: unknown, person: PersonRecord | undefined): Entries | undefined {
  const { manager, ...rest } = objectIn(sent);
  const before = objectIn(objectIn(extrasOf(person)[ENT]).manager);
  const { value, $ref } = objectIn(manager);
  return compact({
    ...rest,
    manager: compact({ value, $ref: value !== before.value && $ref === before.$ref ? null : $ref }),
  });
}

/** The fields that make the person this user, whose attributes have been through `readResource`. */
export function fieldsOf(user: Entries, address: string | undefined, person: PersonRecord | undefined): PersonFields {
  const { userName, externalId, displayName, active, name, emails, ...rest } = user;
  const { givenName, familyName, formatted, ...otherNames } = objectIn(name);
  const [firstName, lastName] = [textIn(givenName) ?? "", textIn(familyName) ?? ""];
  const fullName = `${firstName} ${lastName}`.trim();
  const isActive = typeof active === "boolean" ? active : (person?.active ?? true);
  const extras = compact({
    ...rest,
    ...emailExtras(objectsIn(emails), address),
    name: compact({ ...otherNames, formatted: formatted === fullName ? null : formatted }),
    [ENT]: enterpriseExtras(user[ENT], person),
    formattedFollows: formatted === fullName || null,
    noDisplayName: (!displayName && !!fullName) || null,
    activeClearedAt: active === undefined ? isActive : null,
  });
  return {
    email: address ?? null,
    username: userName === address && userName !== person?.username ? null : textIn(userName),
    firstName,
    lastName,
    displayName: displayName === fullName && displayName !== person?.displayName ? "" : (textIn(displayName) ?? ""),
    externalId: textIn(externalId) ?? null,
    active: isActive,
    extras: { scim: extras ?? null },
  };
}
