// A person as a SCIM user. What Muster has a field for is kept only there, so that an edit in the console
// shows. The rest is kept in the person's extras, from which the write path takes those that are attributes.

import { isDeepStrictEqual } from "node:util";
import { usernameOf } from "@/lib/model/person";
import { SCIM_ATTRIBUTES, withScim } from "@/lib/model/scim-attributes";
import { listedEmails, PLAIN_EMAIL, providerIdOf } from "@/lib/model/scim-link";
import { type Condition, equals, type Field } from "@/lib/read/query/condition";
import type { PersonRecord } from "@/lib/read/query/people";
import { commonFields, constant, hasCoreSchema, lookUp, refField } from "./bindings";
import { type Binding, DERIVED } from "./conditions";
import { STANDARD } from "./profile";
import { ENTERPRISE, USER } from "./schemas";
import { compact, type Entries, objectIn } from "./values";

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

export const MANAGERS_NAME = `${ENT}.manager.displayName`;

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
  [MANAGERS_NAME]: { nameOf: kept(ENT, "manager", "value") },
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
    display: { column: "soleLabel" },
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
      externalId: { column: "providerId" },
      "meta.version": DERIVED,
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

export const extrasOf = (person: PersonRecord | undefined): Entries =>
  objectIn(person && withScim(person.extras, person.attributes).scim);

export function userOf(person: PersonRecord, groups: Entries[]): Entries {
  const extras = extrasOf(person);
  const { computed = {} } = person;
  const enterprise = objectIn(extras[ENT]);
  const manager = compact({ ...objectIn(enterprise.manager), displayName: computed[MANAGERS_NAME] });
  const user: Entries = {};
  for (const { name } of USER.attributes) user[name] = extras[name];
  Object.assign(user, {
    schemas: undefined,
    id: person.uuid,
    externalId: providerIdOf(person),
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
    emails: listedEmails(person.email, extras),
    groups,
    [ENT]: compact({ ...enterprise, manager }),
  });
  return compact(user) ?? {};
}
