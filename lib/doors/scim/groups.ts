import { tidy } from "@/lib/base/normalize";
import { isDue, pause } from "@/lib/base/pacing";
import { quoted } from "@/lib/base/words";
import { splitPath } from "@/lib/model/folder";
import { nameFromDisplayName } from "@/lib/model/group";
import type { GroupFields } from "@/lib/model/intents/groups";
import type { Item } from "@/lib/model/intents/intent";
import { FIRST_CREATED } from "@/lib/model/refs";
import type { Key } from "@/lib/read/query/condition";
import type { ReadContext } from "@/lib/read/query/context";
import { holdName } from "@/lib/read/query/context";
import { homeOf } from "@/lib/read/query/group-labels";
import {
  type Among,
  type GroupRecord,
  holdsItsName,
  isTaken,
  lockGroup,
  searchGroups,
  writtenGroup,
} from "@/lib/read/query/groups";
import { namedGroups, namedMembers } from "@/lib/read/query/named-members";
import type { ResourceType } from "./attributes";
import { commonFields, hasCoreSchema, lookUp } from "./bindings";
import {
  change,
  checkVersion,
  noAnswer,
  notFound,
  type Planned,
  type Replaceable,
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

async function showAll(
  { profile, typedMembers }: GroupRules,
  context: ReadContext,
  groups: GroupRecord[],
  withMembers: boolean,
): Promise<Shown[]> {
  const bases = { User: profile.refOf("User", ""), Group: profile.refOf("Group", "") };
  const membersOf = await namedMembers(context, withMembers ? groups : [], profile.naming, (member) => {
    const type = member.isGroup ? "Group" : "User";
    const value = profile.idOf(type, member);
    return { value, display: member.label, $ref: bases[type] + value, type: typedMembers ? type : undefined };
  });
  const named =
    profile.naming === "label" || groups.length === 0
      ? groups
      : await namedGroups(
          context,
          groups.map(({ id }) => id),
          profile.naming,
        );
  const labels = new Map(named.map(({ id, label }) => [id, label]));
  if (isDue()) await pause();
  return groups.map((group) => ({
    row: group,
    resource: {
      ...compact({ id: profile.idOf("Group", group), externalId: group.externalId, displayName: labels.get(group.id) }),
      ...(withMembers && { members: membersOf(group.id) }),
      meta: profile.metaOf("Group", group),
    },
  }));
}

async function show(rules: GroupRules, context: ReadContext, group: GroupRecord, withMembers = false): Promise<Shown> {
  const [shown] = await showAll(rules, context, [group], withMembers);
  return shown ?? notFound("Group");
}

async function requireFree(rules: GroupRules, context: ReadContext, next: Entries, group?: GroupRecord): Promise<void> {
  const value = tidy(textIn(next[rules.unique]) ?? "");
  const column = rules.unique === "displayName" ? "label" : "externalId";
  if (!value || value === group?.[column]) return;
  await holdName(context, value);
  if (await isTaken(context, column, value, group?.id))
    fail(409, `Another group has the ${rules.unique} ${quoted(value)}.`);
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

export function groupEndpoint(rules: GroupRules): Replaceable {
  const { profile, type } = rules;

  const save = ({ actor, wants }: Write, plan: (context: ReadContext) => Promise<Planned>): Promise<Shown> =>
    change(actor, plan, async (context, id) => show(rules, context, await writtenGroup(context, id), wants("members")));

  const edit = (write: Write, key: Key, revise: (group: Entries) => Entries, onMembers: Operation[]): Promise<Shown> =>
    save(write, async (context) => {
      const group = await lock(rules, context, write, key);
      const { id } = group;
      const { resource } = await show(rules, context, group);
      const next = revise(resource);
      // The name under which a namesake is shown is no new name when it is sent back.
      if (next.displayName === resource.displayName) next.displayName = group.label;
      await requireFree(rules, context, next, group);
      const fields = changedFields(context, next, group);
      const items = await memberItems(context, profile, id, onMembers);
      if (fields) items.unshift({ intents: [{ type: "group.update", group: { id }, fields, numberOnClash: true }] });
      return { items, id };
    });

  return {
    profile,
    type,
    binding: (context) => ({
      claims: rules.unique === "displayName" ? { displayName: holdsItsName(context) } : undefined,
      field: (names) =>
        lookUp({ ...commonFields(profile, "Group"), displayName: { column: profile.naming } })(names.join(".")),
      some: (list, where) =>
        list === "schemas" ? hasCoreSchema("Group", where) : { some: "members", where: where(memberElement(profile)) },
    }),

    async search(context, search, wants) {
      const { total, rows } = await searchGroups(context, search, rules.among);
      return { total, rows: await showAll(rules, context, rows, wants("members")) };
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
