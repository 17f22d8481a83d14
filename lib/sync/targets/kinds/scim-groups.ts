// Groups at a SCIM service, and changes to their members.

import { keyOf } from "@/lib/base/normalize";
import { quoted } from "@/lib/base/words";
import { type FarSide, Rejected } from "@/lib/sync/targets/kind";
import type { Collection } from "./scim-collection";
import { memberReader } from "./scim-members";
import type { Preset } from "./scim-presets";
import { asFound, type Operation } from "./scim-resource";
import { Declined, declined, equals } from "./scim-wire";

type Removal = "filter" | "values";
type Action = "add" | "remove";

function operationsFor(action: Action, ids: string[], removal: Removal): Operation[] {
  if (action === "remove" && removal === "filter")
    return ids.map((id) => ({ op: action, path: `members[${equals("value", id)}]` }));
  return [{ op: action, path: "members", value: ids.map((value) => ({ value })) }];
}

type Groups = Pick<FarSide, "findGroup" | "createGroup" | "renameGroup" | "membersOf" | "changeMembers">;

export function groupsAt(groups: Collection, users: Collection, preset: Preset, removal: Removal): Groups {
  const { host } = groups.wire;
  const readMembers = memberReader(groups, users, preset);
  const untouched = new Set<string>();

  async function exists(id: string): Promise<boolean> {
    const lean = await groups.byId(id, { excludedAttributes: "members" }).catch(declined);
    return !!(lean instanceof Declined ? await groups.byId(id) : lean);
  }

  /** Whether the refusal says only that someone is already as they were to be. */
  async function isDoneAlready(no: Declined, groupId: string, action: Action): Promise<boolean> {
    if (action === "add") return no.isDuplicate;
    if (no.status !== 404) return no.status < 500 && /noTarget|not a member|not in (the |this )?group/i.test(no.words);
    if (await exists(groupId)) return true;
    throw new Rejected(`The group is no longer at ${host}.`);
  }

  async function changeMembers(groupId: string, action: Action, ids: string[]): Promise<void> {
    // A removal with an empty list would empty the group.
    if (ids.length === 0) return;
    untouched.delete(groupId);
    const no = await groups.patch(groupId, operationsFor(action, ids, removal)).catch(declined);
    if (!(no instanceof Declined)) return;
    if (!(await isDoneAlready(no, groupId, action))) throw no;
    if (ids.length === 1) return;
    // A PATCH is all or nothing, so the others are still to do.
    const half = Math.ceil(ids.length / 2);
    await changeMembers(groupId, action, ids.slice(0, half));
    await changeMembers(groupId, action, ids.slice(half));
  }

  return {
    async findGroup({ name, uuid }) {
      const alike = await groups.having("displayName", name);
      const ours = alike.filter(({ externalId }) => externalId === uuid);
      const exact = alike.filter(({ displayName }) => displayName === name);
      const found = [ours, exact].find(({ length }) => length > 0) ?? alike;
      if (found.length > 1) throw new Rejected(`${found.length} groups at ${host} are called ${quoted(name)}.`);
      return found[0] && asFound(found[0]);
    },

    async createGroup({ name, uuid }) {
      const id = await groups.create({ displayName: name, externalId: uuid, members: [] });
      untouched.add(id);
      return id;
    },

    async renameGroup(id, { name }) {
      const stays = (why: string): Rejected => new Rejected(`${why}, so it cannot be called ${quoted(name)} there.`);
      if (preset.cannotRenameGroups) {
        if ((await groups.byId(id))?.displayName === name) return;
        throw stays(`${preset.label} does not rename a group`);
      }
      const after = await groups.patch(id, [{ op: "replace", path: "displayName", value: name }], {
        displayName: name,
      });
      if (keyOf(after?.displayName ?? name) !== keyOf(name)) throw stays(`${host} kept the group’s old name`);
    },

    membersOf: (groupId) => readMembers(groupId, untouched.has(groupId)),
    changeMembers,
  };
}
