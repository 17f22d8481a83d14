import { z } from "zod";
import { splitPath } from "@/lib/folders/folder";
import { readGrantSheets } from "@/lib/folders/grant-sheets";
import { type Place, placeAt, placesBeneath } from "@/lib/folders/places";
import { belongingsOf } from "@/lib/members/rolls";
import { ownCard } from "@/lib/people/cards";
import { Flag } from "@/lib/wire/lenient";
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
  const self = await ownCard(access);
  const held = ((await belongingsOf(access, [self])).get(self.id) ?? []).map(({ group }) => labkeyGroup(group));
  const system = [...(self.siteRole === "sysadmin" ? [ADMINISTRATORS] : []), USERS, GUESTS];
  return {
    groups: [...system, ...held.filter((group) => !group.project || isOwnedBy(group, container))].map(groupRef),
  };
}

export async function listProjectGroups({ access, container, params }: Call): Promise<object> {
  const { includeSiteGroups } = bind(z.object({ includeSiteGroups: Flag }), params);
  const groups = (await groupsUsableIn(access, container)).filter(
    (group) => includeSiteGroups || isOwnedBy(group, container),
  );
  return { groups: groups.map(({ name, id, project }) => ({ Name: name, Id: id, Container: project?.uuid ?? null })) };
}

/** Undefined unless they were asked for. */
async function subfoldersOf({ access, container, params }: Call): Promise<Place[] | undefined> {
  const { includeSubfolders } = bind(z.object({ includeSubfolders: Flag }), params);
  return includeSubfolders ? placesBeneath(access, container) : undefined;
}

function listsBy<Item, Key>(items: Item[], keyOf: (item: Item) => Key): Map<Key, Item[]> {
  const lists = new Map<Key, Item[]>();
  for (const item of items) if (!lists.get(keyOf(item))?.push(item)) lists.set(keyOf(item), [item]);
  return lists;
}

export async function getSecurableResources(call: Call): Promise<object> {
  const { access, container } = call;
  const children = listsBy((await subfoldersOf(call)) ?? [], ({ parentId }) => parentId);
  const resource = (place: Place, parent: Place | undefined): object => ({
    id: place.uuid,
    name: place.name,
    description: place.description,
    resourceClass: "org.labkey.api.data.Container",
    parentId: parent?.uuid,
    parentContainerPath: parent && containerPath(parent.path),
    children: (children.get(place.id) ?? []).map((child) => resource(child, place)),
  });
  const parent = container.path ? await placeAt(access, splitPath(container.path).folderPath) : undefined;
  return { resources: resource(container, parent) };
}

export async function getGroupPerms(call: Call): Promise<object> {
  const { access, container } = call;
  const subfolders = await subfoldersOf(call);
  const places = [container, ...(subfolders ?? [])];
  const children = listsBy(subfolders ?? [], ({ parentId }) => parentId);
  const groups = await groupsUsableIn(access, ...places);
  const byProject = listsBy(groups, ({ project }) => project?.id);
  const [sheets, belongings] = await Promise.all([
    readGrantSheets(
      access,
      places.flatMap(({ lineage }) => lineage),
    ),
    belongingsOf(
      access,
      groups.filter(({ stored }) => stored),
    ),
  ]);

  const described = (place: Place): object => {
    const policy = policyOf(place, sheets);
    const held = listsBy(policy?.assignments ?? [], ({ userId }) => userId);
    const withRoles = (group: LabkeyGroup): object => {
      const above = belongings.get(group.id) ?? [];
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
      groups: [undefined, projectIdOf(place) ?? 0].flatMap((id) => byProject.get(id) ?? []).map(withRoles),
      children: subfolders && (children.get(place.id) ?? []).map(described),
    };
  };
  return { container: described(container) };
}
