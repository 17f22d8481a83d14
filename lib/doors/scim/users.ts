import type { Intent } from "@/lib/model/intents/intent";
import { reasonOf } from "@/lib/model/problems";
import { hasKey, type Key } from "@/lib/read/query/condition";
import type { ReadContext } from "@/lib/read/query/context";
import { groupsOfMembers } from "@/lib/read/query/memberships";
import { isAnothersAddress, lockPerson, type PersonRecord, searchPeople, writtenPerson } from "@/lib/read/query/people";
import {
  change,
  checkVersion,
  type Endpoint,
  isOwnKey,
  noAnswer,
  notFound,
  refTo,
  type Shown,
  type Write,
} from "./endpoint";
import { fail } from "./errors";
import { patched } from "./patch";
import { STANDARD } from "./profile";
import { USER } from "./schemas";
import { addressIn, COMPUTED, fieldsOf, USER_BINDING, userOf } from "./user-mapping";
import { type Entries, readResource } from "./values";

async function show(context: ReadContext, person: PersonRecord, withGroups: boolean): Promise<Shown> {
  const groupsOf = await groupsOfMembers(context, withGroups ? [person] : []);
  return { row: person, resource: userOf(person, groupsOf(person.id)) };
}

const readBack = (write: Write) => async (context: ReadContext, id: number) =>
  show(context, await writtenPerson(context, id, COMPUTED), write.wants("groups"));

async function lock(context: ReadContext, write: Write, key: Key): Promise<PersonRecord> {
  const person = (await lockPerson(context, hasKey(key), COMPUTED)) ?? notFound("User");
  checkVersion(write, person);
  return person;
}

/** In SCIM two users may list one mailbox. It stays the first one's login, and is merely kept for the second. */
async function save(context: ReadContext, user: Entries, person?: PersonRecord, key?: Key): Promise<Intent> {
  const address = addressIn(user, person);
  const isShared = address && address !== person?.email && (await isAnothersAddress(context, address, person?.id));
  const fields = fieldsOf(user, isShared ? undefined : address, person);
  return person
    ? { type: "person.update", person: refTo(person, key), fields }
    : { type: "person.create", fields, byProvider: true };
}

function edit(write: Write, key: Key, next: (user: Entries) => Entries, withGroups = false): Promise<Shown> {
  return change(
    write.actor,
    async (context) => {
      const person = await lock(context, write, key);
      const { resource } = await show(context, person, withGroups);
      const { userName, externalId, emails } = resource;
      // A provider goes on sending a merged record's logins and id, which are not the survivor's.
      const user = { ...next(resource), ...(isOwnKey(person, key) ? undefined : { userName, externalId, emails }) };
      return { items: [{ intents: [await save(context, user, person, key)] }], id: person.id };
    },
    readBack(write),
  );
}

export const USERS: Endpoint = {
  profile: STANDARD,
  type: USER,
  binding: USER_BINDING,

  async search(context, search, wants) {
    const { total, rows } = await searchPeople(context, search, { extra: COMPUTED });
    const groupsOf = await groupsOfMembers(context, wants("groups") ? rows : []);
    return { total, rows: rows.map((row) => ({ row, resource: userOf(row, groupsOf(row.id)) })) };
  },

  create(write, body) {
    const user = { active: true, ...readResource(USER, body) };
    const plan = async (context: ReadContext) => ({ items: [{ intents: [await save(context, user)] }] });
    return change(write.actor, plan, readBack(write)).catch((error: unknown) => {
      // The planner's answer to someone who may add people only by address, and gave none.
      if (reasonOf(error)?.code === "person.notFound") fail(403, "You may add a new person only by email address.");
      throw error;
    });
  },

  replace(write, key, body) {
    const user = readResource(USER, body);
    return edit(write, key, ({ active }) => ({ active, ...user }));
  },

  patch(write, key, operations) {
    const namesGroups = operations.some(({ target }) => target[0].name === "groups");
    return edit(write, key, (user) => patched(USER, user, operations), namesGroups);
  },

  remove: (write, key) =>
    change(
      write.actor,
      async (context) => {
        const person = await lock(context, write, key);
        return { items: [{ intents: [{ type: "person.delete", person: refTo(person, key) }] }], id: person.id };
      },
      noAnswer,
    ),
};
