import { z } from "zod";
import { Flag } from "@/lib/base/lenient";
import { listsBy } from "@/lib/base/maps";
import { type FolderRecord, lookUpFolders, searchFolders } from "@/lib/read/query/folders";
import { groupsOfMembers } from "@/lib/read/query/memberships";
import { ownRecord } from "@/lib/read/query/people";
import { readGrantSheets } from "@/lib/write/grant-sheets";
import { bind, type Call, containerPath, projectIdOf } from "./call";
import {
  ADMINISTRATORS,
  GUESTS,
  groupRef,
  groupsUsableIn,
  isOwnedBy,
  type LabkeyGroup,
  labkeyGroup,
  USERS,
} from "./groups";
import { policyOf } from "./policy";

export async function getGroupsForCurrentUser({ access, container }: Call): Promise<object> {
  const self = await ownRecord(access);
  const held = (await groupsOfMembers(access, [self]))(self.id).map(({ group }) => labkeyGroup(group));
  const system = [...(self.siteRole === "sysadmin" ? [ADMINISTRATORS] : []), USERS, GUESTS];
  return {
    groups: [...system, ...held.filter((group) => !group.projectId || isOwnedBy(group, container))].map(groupRef),
  };
}

export async function listProjectGroups({ access, container, params }: Call): Promise<object> {
  const { includeSiteGroups } = bind(z.object({ includeSiteGroups: Flag }), params);
  const groups = (await groupsUsableIn(access, container)).filter(
    (group) => includeSiteGroups || isOwnedBy(group, container),
  );
  const projects = await lookUpFolders(access, { ids: container.lineage });
  const uuidOf = (projectId: number | null): string | null => projects.byId(projectId ?? 0)?.uuid ?? null;
  return { groups: groups.map(({ name, id, projectId }) => ({ Name: name, Id: id, Container: uuidOf(projectId) })) };
}

/** Undefined unless they were asked for. */
async function subfoldersOf({ access, container, params }: Call): Promise<FolderRecord[] | undefined> {
  const { includeSubfolders } = bind(z.object({ includeSubfolders: Flag }), params);
  return includeSubfolders ? searchFolders(access, { where: { beneath: [container.id] } }) : undefined;
}

export async function getSecurableResources(call: Call): Promise<object> {
  const { access, container } = call;
  const children = listsBy((await subfoldersOf(call)) ?? [], ({ parentId }) => parentId);
  const resource = (place: FolderRecord, parent: FolderRecord | undefined): object => ({
    id: place.uuid,
    name: place.name,
    description: place.description,
    resourceClass: "org.labkey.api.data.Container",
    parentId: parent?.uuid,
    parentContainerPath: parent && containerPath(parent.path),
    children: (children.get(place.id) ?? []).map((child) => resource(child, place)),
  });
  const [parent] = (await lookUpFolders(access, { ids: [container.parentId ?? 0] })).all;
  return { resources: resource(container, parent) };
}

export async function getGroupPerms(call: Call): Promise<object> {
  const { access, container } = call;
  const subfolders = await subfoldersOf(call);
  const places = [container, ...(subfolders ?? [])];
  const children = listsBy(subfolders ?? [], ({ parentId }) => parentId);
  const groups = await groupsUsableIn(access, ...places);
  const byProject = listsBy(groups, ({ projectId }) => projectId);
  const [sheets, groupsOf] = await Promise.all([
    readGrantSheets(
      access,
      places.flatMap(({ lineage }) => lineage),
    ),
    groupsOfMembers(
      access,
      groups.filter(({ stored }) => stored),
    ),
  ]);

  const described = (place: FolderRecord): object => {
    const policy = policyOf(place, sheets);
    const held = listsBy(policy?.assignments ?? [], ({ userId }) => userId);
    const withRoles = (group: LabkeyGroup): object => {
      const above = groupsOf(group.id);
      const reaching = [group.id, ...above.map((each) => each.group.id)].flatMap((id) => held.get(id) ?? []);
      return {
        ...groupRef(group),
        type: "g",
        roles: (held.get(group.id) ?? []).map(({ role }) => role.uniqueName),
        effectivePermissions: [...new Set(reaching.flatMap(({ role }) => role.permissions))],
        groups: above.filter(({ direct }) => direct).map((each) => groupRef(labkeyGroup(each.group))),
      };
    };
    return {
      path: containerPath(place.path),
      id: place.uuid,
      name: place.name,
      isInheritingPerms: !!policy && policy.sheet.id !== place.id,
      groups: [null, projectIdOf(place) ?? 0].flatMap((id) => byProject.get(id) ?? []).map(withRoles),
      children: subfolders && (children.get(place.id) ?? []).map(described),
    };
  };
  return { container: described(container) };
}
