import { z } from "zod";
import type { Access } from "@/lib/access/access";
import { listsBy } from "@/lib/base/maps";
import { briefGroupsAbove } from "@/lib/read/query/brief";
import { type FolderRecord, lookUpFolders } from "@/lib/read/query/folders";
import { ownRecord } from "@/lib/read/query/people";
import { bind, type Call, containerPath, projectIdOf, Switch } from "./call";
import { ownPermissions, parentOf, treeAskedFor } from "./containers";
import { groupRef, groupsOfUser, groupsUsableIn, isOwnedBy, isUsableIn, type ListedGroup, labkeyGroup } from "./groups";
import { sheetsOver } from "./home";
import { policyOf } from "./policy";

export async function getGroupsForCurrentUser({ access, container }: Call): Promise<object> {
  const groups = await groupsOfUser(access, await ownRecord(access));
  return { groups: groups.filter((group) => isUsableIn(group, container)).map(groupRef) };
}

export async function projectUuidIn(access: Access, container: FolderRecord): Promise<string | null> {
  return (await lookUpFolders(access, { ids: [projectIdOf(container) ?? 0] })).all[0]?.uuid ?? null;
}

export async function listProjectGroups({ access, container, params }: Call): Promise<object> {
  const { includeSiteGroups } = bind(z.object({ includeSiteGroups: Switch }), params);
  const [usable, project] = await Promise.all([groupsUsableIn(access, container), projectUuidIn(access, container)]);
  return {
    groups: usable
      .filter((group) => includeSiteGroups || isOwnedBy(group, container))
      .map(({ name, id, projectId }) => ({ Name: name, Id: id, Container: projectId ? project : null })),
  };
}

export async function getSecurableResources(call: Call): Promise<object> {
  const { access, container, params } = call;
  const { includeEffectivePermissions } = bind(z.object({ includeEffectivePermissions: Switch }), params);
  const { places, childrenOf } = await treeAskedFor(call);
  const permissionsIn = includeEffectivePermissions ? await ownPermissions(access, places) : undefined;
  const resource = (place: FolderRecord, parent: FolderRecord | undefined): object => ({
    id: place.uuid,
    name: place.name,
    description: place.description,
    resourceClass: "org.labkey.api.data.Container",
    parentId: parent?.uuid,
    parentContainerPath: parent && containerPath(parent.path),
    effectivePermissions: permissionsIn?.(place),
    children: (childrenOf(place) ?? []).map((child) => resource(child, place)),
  });
  return { resources: resource(container, await parentOf(access, container)) };
}

export async function getGroupPerms(call: Call): Promise<object> {
  const { access, container, params } = call;
  const { includeEmptyPermGroups = true } = bind(z.object({ includeEmptyPermGroups: Switch }), params);
  const { places, childrenOf } = await treeAskedFor(call);
  const groups = await groupsUsableIn(access, ...places);
  const byProject = listsBy(groups, ({ projectId }) => projectId);
  const [sheets, groupsAbove] = await Promise.all([
    sheetsOver(access, ...places),
    briefGroupsAbove(
      access,
      groups.flatMap(({ stored }) => stored ?? []),
    ),
  ]);

  const described = (place: FolderRecord): object => {
    const policy = policyOf(place, sheets);
    const held = listsBy(policy?.assignments ?? [], ({ userId }) => userId);
    const withRoles = (group: ListedGroup): object[] => {
      const above = groupsAbove(group.id);
      const reaching = [group.id, ...above.map((each) => each.group.id)].flatMap((id) => held.get(id) ?? []);
      if (reaching.length === 0 && !includeEmptyPermGroups) return [];
      const rights = {
        type: "g",
        roles: (held.get(group.id) ?? []).map(({ role }) => role.uniqueName),
        effectivePermissions: [...new Set(reaching.flatMap(({ role }) => role.permissions))],
        groups: above.filter(({ direct }) => direct).map((each) => groupRef(labkeyGroup(each.group))),
      };
      return [Object.assign(groupRef(group), rights)];
    };
    return {
      path: containerPath(place.path),
      id: place.uuid,
      name: place.name,
      isInheritingPerms: !!policy && policy.sheet.id !== place.id,
      groups: [null, projectIdOf(place) ?? 0].flatMap((id) => byProject.get(id) ?? []).flatMap(withRoles),
      children: childrenOf(place)?.map(described),
    };
  };
  return { container: described(container) };
}
