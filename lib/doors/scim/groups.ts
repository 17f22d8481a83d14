import { tidy } from "@/lib/base/normalize";
import { isDue, pause } from "@/lib/base/pacing";
import { quoted } from "@/lib/base/words";
import { splitPath } from "@/lib/model/folder";
import { nameFromDisplayName } from "@/lib/model/group";
import type { GroupFields } from "@/lib/model/intents/groups";
import type { Item } from "@/lib/model/intents/intent";
import { nameOf } from "@/lib/model/person";
import { FIRST_CREATED } from "@/lib/model/refs";
import { equals, type Key, type Versioned } from "@/lib/read/query/condition";
import type { ReadContext } from "@/lib/read/query/context";
import { holdName } from "@/lib/read/query/context";
import { homeOf } from "@/lib/read/query/group-scope";
import { type Among, type GroupRecord, lockGroup, searchGroups, writtenGroup } from "@/lib/read/query/groups";
import { groupsInGroups, peopleInGroups } from "@/lib/read/query/memberships";
import type { Kind, ResourceType } from "./attributes";
import { commonFields, hasCoreSchema, lookUp } from "./bindings";
import {
  change,
  checkVersion,
  type Endpoint,
  noAnswer,
  notFound,
  type Planned,
  type Shown,
  type Write,
} from "./endpoint";
import { fail } from "./errors";
import { memberElement, memberItems } from "./member-edits";
import type { Operation } from "./operations";
import { patched } from "./patch";
import type { Profile } from "./profile";
import { MEMBERS } from "./schemas";
import { compact, type Entries, entry, messageIn, readResource, textIn } from "./values";

/** What the two profiles do differently with groups. */
export type GroupRules = {
  profile: Profile;
  type: ResourceType;
  among: Among;
  /** What any write needs. The planner then checks each edit. */
  right: "update" | "admin";
  /** Answers a write to a group that the caller may not view. */
  refuseHidden(): never;
  /** The attribute that no two groups may share. */
  unique: "displayName" | "externalId";
  /** Whether a member is shown with its `type`. */
  typedMembers: boolean;
  /** The items that give a new group its first members. */
  firstMembers(context: ReadContext, groupId: number, members: unknown): Promise<Item[]>;
};

export const settingMembers = (op: "add" | "replace", value: unknown): Operation[] =>
  value == null ? [] : [{ op, target: [MEMBERS], value }];

type Member = { type: Kind; row: Versioned; display: string };

async function membersOf(context: ReadContext, groups: GroupRecord[]): Promise<(groupId: number) => Member[]> {
  const [people, children] = await Promise.all([peopleInGroups(context, groups), groupsInGroups(context, groups)]);
  return (id) =>
    [
      ...people(id).map(({ person }): Member => ({ type: "User", row: person, display: nameOf(person) })),
      ...children(id).map((child): Member => ({ type: "Group", row: child, display: child.label })),
    ].sort((a, b) => a.row.id - b.row.id);
}

function show({ profile, typedMembers }: GroupRules, group: GroupRecord, members?: Member[]): Shown {
  const memberOf = ({ type, row, display }: Member): Entries => {
    const value = profile.idOf(type, row);
    return { value, display, $ref: profile.refOf(type, value), ...(typedMembers && { type }) };
  };
  const resource = {
    ...compact({ id: profile.idOf("Group", group), externalId: group.externalId, displayName: group.label }),
    ...(members && { members: members.map(memberOf) }),
    meta: profile.metaOf("Group", group),
  };
  return { row: group, resource };
}

async function requireFree(rules: GroupRules, context: ReadContext, next: Entries, group?: GroupRecord): Promise<void> {
  const value = tidy(textIn(next[rules.unique]) ?? "");
  const [column, as] =
    rules.unique === "displayName" ? (["label", "caseless"] as const) : (["externalId", "exact"] as const);
  if (!value || value === group?.[column]) return;
  await holdName(context, value);
  const { rows } = await searchGroups(context, { where: equals({ column }, value, as), limit: 2 });
  if (rows.some(({ id }) => id !== group?.id)) fail(409, `Another group has the ${rules.unique} ${quoted(value)}.`);
}

/** Only what differs, so that someone who may edit just the members can send the rest back. */
function changedFields(context: ReadContext, next: Entries, group?: GroupRecord): GroupFields | undefined {
  const externalId = textIn(next.externalId) ?? null;
  const name = textIn(next.displayName) ?? "";
  const fields = {
    ...(name !== group?.label && naming(context, name, group)),
    ...(externalId !== group?.externalId && { externalId }),
  };
  return Object.keys(fields).length > 0 ? fields : undefined;
}

/** A deeper group is shown by its path, so it is the end of that which a new name replaces. */
function naming(context: ReadContext, name: string, group?: GroupRecord): GroupFields {
  if (!group || group.folderId === homeOf(context)) return { displayName: name };
  const folders = `${splitPath(group.label).folderPath}:`;
  const displayName = name.startsWith(folders) ? name.slice(folders.length) : name;
  return { displayName, name: nameFromDisplayName(displayName) };
}

async function lock(rules: GroupRules, context: ReadContext, write: Write, key: Key): Promise<GroupRecord> {
  const group = (await lockGroup(context, key, rules.right)) ?? notFound("Group");
  if (group === "hidden") return rules.refuseHidden();
  checkVersion(write, group);
  return group;
}

export function groupEndpoint(rules: GroupRules): Endpoint {
  const { profile, type } = rules;

  const save = ({ actor, wants }: Write, plan: (context: ReadContext) => Promise<Planned>): Promise<Shown> =>
    change(actor, plan, async (context, id) => {
      const group = await writtenGroup(context, id);
      const members = wants("members") ? (await membersOf(context, [group]))(id) : undefined;
      if (isDue()) await pause();
      return show(rules, group, members);
    });

  const edit = (write: Write, key: Key, revise: (group: Entries) => Entries, onMembers: Operation[]): Promise<Shown> =>
    save(write, async (context) => {
      const group = await lock(rules, context, write, key);
      const { id } = group;
      const next = revise(show(rules, group).resource);
      await requireFree(rules, context, next, group);
      const fields = changedFields(context, next, group);
      const items = await memberItems(context, profile, id, onMembers);
      if (fields) items.unshift({ intents: [{ type: "group.update", group: { id }, fields, numberOnClash: true }] });
      return { items, id };
    });

  return {
    profile,
    type,
    binding: {
      field: (names) =>
        lookUp({ ...commonFields(profile, "Group"), displayName: { column: "label" } })(names.join(".")),
      some: (list, where) =>
        list === "schemas" ? hasCoreSchema("Group", where) : { some: "members", where: where(memberElement(profile)) },
    },

    async search(context, search, wants) {
      const { total, rows } = await searchGroups(context, search, rules.among);
      const members = wants("members") ? await membersOf(context, rows) : undefined;
      return { total, rows: rows.map((group) => show(rules, group, members?.(group.id))) };
    },

    create: (write, body) =>
      save(write, async (context) => {
        const group = readResource(type, body);
        const members = await rules.firstMembers(context, FIRST_CREATED, entry(messageIn(body), "members"));
        await requireFree(rules, context, group);
        const [folder, fields] = [{ id: homeOf(context) }, changedFields(context, group) ?? {}];
        return { items: [{ intents: [{ type: "group.create", folder, fields, numberOnClash: true }] }, ...members] };
      }),

    replace: (write, key, body) =>
      edit(write, key, () => readResource(type, body), settingMembers("replace", entry(messageIn(body), "members"))),

    patch(write, key, operations) {
      const onMembers = operations.filter(({ target }) => target[0] === MEMBERS);
      const others = operations.filter(({ target }) => target[0] !== MEMBERS);
      return edit(write, key, (group) => patched(type, group, others), onMembers);
    },

    remove: (write, key) =>
      change(
        write.actor,
        async (context) => {
          const { id } = await lock(rules, context, write, key);
          return { items: [{ intents: [{ type: "group.delete", group: { id } }] }], id };
        },
        noAnswer,
      ),
  };
}
