// Who is in a SCIM group. Some services never show members, and to take that for nobody would leave everyone in.

import { randomUUID } from "node:crypto";
import { Rejected } from "@/lib/sync/targets/kind";
import type { Collection } from "./scim-collection";
import type { Preset } from "./scim-presets";
import type { Resource } from "./scim-resource";
import { Declined, declined, equals } from "./scim-wire";

const membersIn = (group: Resource | undefined): string[] => [...new Set(group?.members?.map(({ value }) => value))];

const isIndirect = (user: Resource, groupId: string): boolean =>
  user.groups?.find(({ value }) => value === groupId)?.type === "indirect";

/** `isNew` says that the group was just made, and has been given nobody. */
type Reader = (groupId: string, isNew: boolean) => Promise<string[] | undefined>;

export function memberReader(groups: Collection, users: Collection, preset: Preset): Reader {
  let { showsMembers } = preset;
  let ignoresFilter: boolean | undefined;

  /** AWS's users do not name their groups, so the filter is proved on a group that cannot exist. */
  async function byFilter(groupId: string): Promise<Resource[] | undefined> {
    const filter = equals("groups.value", groupId);
    const first = ignoresFilter ? undefined : await users.pages.first({ filter }).catch(declined);
    if (!first || first instanceof Declined) return undefined;
    if (first.items.length > 0 && ignoresFilter === undefined) {
      const none = await users.pages.first({ filter: equals("groups.value", randomUUID()) }).catch(declined);
      if (none instanceof Declined && none.status >= 500) throw none;
      ignoresFilter = !(none instanceof Declined) && none.items.length > 0;
    }
    return ignoresFilter ? undefined : users.pages.from(first, filter);
  }

  /** Afresh, since the list that is kept knows nothing of the members who were added since. */
  async function byListing(groupId: string): Promise<Resource[] | undefined> {
    const all = await users.pages.from(await users.pages.first());
    if (all.length > 0 && !all.some((user) => user.groups?.length)) return undefined;
    return all.filter((user) => user.groups?.some(({ value }) => value === groupId));
  }

  async function anotherShowsMembers(groupId: string): Promise<boolean> {
    for (const { id } of await groups.sample())
      if (id !== groupId && membersIn(await groups.byId(id)).length > 0) return true;
    return false;
  }

  return async (groupId, isNew) => {
    const group = await groups.byId(groupId);
    if (!group) return undefined;
    const shown = membersIn(group);
    if (shown.length > 0) showsMembers = true;
    if (showsMembers || isNew) return shown;

    if (showsMembers === undefined && !group.members) {
      const asked = await groups.byId(groupId, { attributes: "members" }).catch(declined);
      if (!(asked instanceof Declined) && asked?.members?.length) return membersIn(asked);
    }
    let found = await byFilter(groupId);
    if (!found && showsMembers === undefined) showsMembers = await anotherShowsMembers(groupId);
    found ??= showsMembers ? [] : await byListing(groupId);
    if (found) return found.filter((user) => !isIndirect(user, groupId)).map(({ id }) => id);
    throw new Rejected(
      `${groups.wire.host} shows no members of this or any other group, and does not say which groups a user is in, so Muster cannot tell who is in it.`,
    );
  };
}
