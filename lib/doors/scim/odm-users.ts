import { requireSysadminsToken } from "@/lib/access/policy";
import { objectsIn } from "@/lib/base/json";
import { tidy } from "@/lib/base/normalize";
import type { Filter } from "@/lib/model/filter-syntax";
import type { PersonFields } from "@/lib/model/intents/people";
import { nameOf, usernameOf } from "@/lib/model/person";
import { PLAIN_EMAIL } from "@/lib/model/scim-link";
import { ALWAYS, type Condition, equals, hasKey, type Key, NEVER } from "@/lib/read/query/condition";
import type { ReadContext } from "@/lib/read/query/context";
import { holdName } from "@/lib/read/query/context";
import { lockPerson, type PersonRecord, searchPeople, writtenPerson } from "@/lib/read/query/people";
import { commonFields, constant, lookUp } from "./bindings";
import { change, type Endpoint, notFound, type Planned, refTo, type Shown, type Write } from "./endpoint";
import { invalid } from "./errors";
import { patched } from "./patch";
import { ODM } from "./profile";
import { ODM_USER } from "./schemas";
import { compact, type Entries, readResource, textIn } from "./values";

/** ODM's "Manage organization". */
const authorize = (context: ReadContext): void => requireSysadminsToken(context, "manage users");

function show(person: PersonRecord): Shown {
  const resource = compact({
    id: ODM.idOf("User", person),
    externalId: person.externalId,
    userName: usernameOf(person),
    displayName: nameOf(person),
    active: person.active,
    emails: person.email && [{ ...PLAIN_EMAIL, value: person.email }],
    meta: ODM.metaOf("User", person),
  });
  return { row: person, resource: resource ?? {} };
}

/** Only what differs from what is shown is set, so that a name or a login that falls back on another keeps doing so. */
function changedFields(user: Entries, shown: Entries): PersonFields {
  const differing = (name: string): string | null | undefined =>
    user[name] === shown[name] ? undefined : (textIn(user[name]) ?? null);
  return {
    username: differing("userName"),
    displayName: differing("displayName") ?? undefined,
    externalId: differing("externalId"),
    active: user.active === true,
  };
}

function updating(person: PersonRecord, next: (user: Entries) => Entries, key?: Key): Planned {
  const { resource } = show(person);
  const fields = changedFields(next(resource), resource);
  return { items: [{ intents: [{ type: "person.update", person: refTo(person, key), fields }] }], id: person.id };
}

function write({ actor }: Write, plan: (context: ReadContext) => Promise<Planned>): Promise<Shown> {
  return change(
    actor,
    (context) => {
      authorize(context);
      return plan(context);
    },
    async (context, id) => show(await writtenPerson(context, id)),
  );
}

const edit = (how: Write, key: Key, next: (user: Entries) => Entries): Promise<Shown> =>
  write(how, async (context) => updating((await lockPerson(context, hasKey(key))) ?? notFound("User"), next, key));

async function upsert(context: ReadContext, body: unknown): Promise<Planned> {
  const user = readResource(ODM_USER, body);
  const [first, second] = objectsIn(user.emails);
  const email = tidy(textIn(first?.value) ?? "");
  if (!email || second) invalid("invalidValue", "emails must hold exactly one address, which is the login.");
  await holdName(context, email);
  const person = await lockPerson(context, equals({ column: "email" }, email, "caseless"));
  if (person) return updating(person, (shown) => ({ ...shown, ...user }));
  const fields = { ...changedFields({ userName: email, ...user }, { userName: email }), email };
  return { items: [{ intents: [{ type: "person.create", fields, byProvider: true }] }] };
}

function checkFilter(filter: Filter): void {
  if (filter.kind === "and") for (const part of filter.parts) checkFilter(part);
  else if (filter.kind === "within") checkFilter(filter.inner);
  else if (filter.kind !== "test" || filter.operator !== "eq")
    invalid("invalidFilter", "Users can be filtered only with eq, and, and brackets.");
}

/** Someone who was added to Muster by username alone has no address, and must still be editable. */
const EDITABLE = {
  ...ODM_USER,
  attributes: ODM_USER.attributes.map((each) => (each.name === "emails" ? { ...each, required: false } : each)),
};

const emailElement = lookUp({
  value: { column: "email" },
  type: constant(PLAIN_EMAIL.type),
  primary: constant(String(PLAIN_EMAIL.primary)),
});

export const ODM_USERS: Endpoint = {
  profile: ODM,
  type: ODM_USER,
  checkFilter,
  binding: () => ({
    field: (names) =>
      lookUp({
        ...commonFields(ODM, "User"),
        userName: { column: "login" },
        displayName: { column: "label" },
        active: { column: "active" },
      })(names.join(".")),
    some: (list, where) => (list === "emails" ? { all: [{ has: { column: "email" } }, where(emailElement)] } : NEVER),
  }),

  async search(context, search) {
    authorize(context);
    const where: Condition = { all: [search.where ?? ALWAYS, equals({ column: "active" }, "true")] };
    const { total, rows } = await searchPeople(context, { ...search, where });
    return { total, rows: rows.map(show) };
  },

  create: (how, body) => write(how, (context) => upsert(context, body)),

  patch: (how, key, operations) => edit(how, key, (user) => patched(EDITABLE, user, operations)),

  async remove(how, key) {
    await edit(how, key, (user) => ({ ...user, active: false }));
  },
};
