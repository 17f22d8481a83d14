import { hash } from "node:crypto";
import { reasonOf } from "@/lib/model/problems";
import { hasKey, type Key } from "@/lib/read/query/condition";
import type { ReadContext } from "@/lib/read/query/context";
import { namedGroupsOf } from "@/lib/read/query/named-members";
import { lockPerson, type PersonRecord, searchPeople, writtenPerson } from "@/lib/read/query/people";
import {
  change,
  checkVersion,
  isOwnKey,
  noAnswer,
  notFound,
  type Replaceable,
  refTo,
  type Shown,
  type Write,
} from "./endpoint";
import { fail } from "./errors";
import { patched } from "./patch";
import { STANDARD } from "./profile";
import { USER } from "./schemas";
import { fieldsOf, statedFields } from "./user-fields";
import { COMPUTED, MANAGERS_NAME, USER_BINDING, userOf } from "./user-mapping";
import { type Entries, readResource } from "./values";

type ShownUser = Shown & { row: PersonRecord };

/** A user's version also covers what is shown of other records: their groups, and their manager's name. */
async function showAll(context: ReadContext, people: PersonRecord[], withGroups: boolean): Promise<ShownUser[]> {
  const base = STANDARD.refOf("Group", "");
  const groupsOf = await namedGroupsOf(context, withGroups ? people : [], ({ uuid, label }, direct) => {
    const type = direct ? "direct" : "indirect";
    return { element: { value: uuid, $ref: base + uuid, display: label, type }, gist: `${uuid} ${type} ${label}\n` };
  });
  return people.map((person) => {
    const groups = groupsOf(person.id);
    const others = groups.map(({ gist }) => gist).join("") + (person.computed?.[MANAGERS_NAME] ?? "");
    const row = { ...person, digest: others && hash("sha256", others).slice(0, 16) };
    return {
      row,
      resource: userOf(
        row,
        groups.map(({ element }) => element),
      ),
    };
  });
}

async function show(context: ReadContext, person: PersonRecord, withGroups = true): Promise<ShownUser> {
  const [shown] = await showAll(context, [person], withGroups);
  return shown ?? notFound("User");
}

const readBack = async (context: ReadContext, id: number): Promise<Shown> =>
  show(context, await writtenPerson(context, id, COMPUTED));

async function lock(context: ReadContext, write: Write, key: Key, withGroups = false): Promise<ShownUser> {
  const person = (await lockPerson(context, hasKey(key), COMPUTED)) ?? notFound("User");
  const shown = await show(context, person, withGroups || !!write.ifMatch);
  checkVersion(write, shown.row);
  return shown;
}

function edit(write: Write, key: Key, next: (user: Entries) => Entries, withGroups = false): Promise<Shown> {
  return change(
    write.actor,
    async (context) => {
      const { row: person, resource } = await lock(context, write, key, withGroups);
      const { userName, externalId, emails } = resource;
      // A provider goes on sending a merged record's logins and id, which are not the survivor's.
      const user = { ...next(resource), ...(isOwnKey(person, key) ? undefined : { userName, externalId, emails }) };
      const fields = fieldsOf(user, person);
      return {
        items: [{ intents: [{ type: "person.reprovision", person: refTo(person, key), fields }] }],
        id: person.id,
      };
    },
    readBack,
  );
}

export const USERS: Replaceable = {
  profile: STANDARD,
  type: USER,
  binding: () => USER_BINDING,

  async search(context, search, wants) {
    const { total, rows } = await searchPeople(context, search, { extra: COMPUTED });
    return { total, rows: await showAll(context, rows, wants("groups") || wants("meta")) };
  },

  create(write, body) {
    const user = { active: true, ...readResource(USER, body) };
    const intent = { type: "person.provision", fields: fieldsOf(user), stated: statedFields(user) } as const;
    return change(write.actor, async () => ({ items: [{ intents: [intent] }] }), readBack).catch((error: unknown) => {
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
        const { row: person } = await lock(context, write, key);
        return { items: [{ intents: [{ type: "person.delete", person: refTo(person, key) }] }], id: person.id };
      },
      noAnswer,
    ),
};
