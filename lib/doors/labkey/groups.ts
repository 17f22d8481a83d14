// Muster's groups as LabKey sees them, and LabKey's rules about its own input.

import type { Access } from "@/lib/access/access";
import { keyOf } from "@/lib/base/normalize";
import { ROOT_ID } from "@/lib/model/folder";
import { type BriefGroup, briefGroups } from "@/lib/read/query/brief";
import { inFolder } from "@/lib/read/query/condition";
import type { FolderRecord } from "@/lib/read/query/folders";
import { groupsCalled, nameFrom } from "@/lib/read/query/group-names";
import { type GroupRecord, lookUpGroups } from "@/lib/read/query/groups";
import { groupsOfMembers } from "@/lib/read/query/memberships";
import type { PersonRecord } from "@/lib/read/query/people";
import { isSubfolder, projectIdOf, projectPathOf } from "./call";
import { badArgument } from "./failures";

export type LabkeyGroup<Stored = GroupRecord> = {
  id: number;
  name: string;
  /** Null for a site group. */
  projectId: number | null;
  /** Missing for a system group. */
  stored?: Stored;
};

export type ListedGroup = LabkeyGroup<BriefGroup>;

export const ADMINISTRATORS = { id: -1, name: "Administrators", projectId: null };
export const USERS = { id: -2, name: "Users", projectId: null };
export const GUESTS = { id: -3, name: "Guests", projectId: null };

/** They are listed, so that scripts find the ids that they expect, but nothing of them is stored. */
const SYSTEM_GROUPS: LabkeyGroup[] = [ADMINISTRATORS, USERS, GUESTS, { id: -4, name: "Developers", projectId: null }];

export function labkeyGroup<Stored extends BriefGroup>(stored: Stored): LabkeyGroup<Stored> {
  return { id: stored.id, name: nameFrom(projectPathOf(stored), stored), projectId: projectIdOf(stored), stored };
}

export function shownName({ id, name }: ListedGroup): string {
  return id === ADMINISTRATORS.id ? "Site Administrators" : id === USERS.id ? "All Site Users" : name;
}

export function groupRef(group: ListedGroup): object {
  return { id: group.id, name: shownName(group), isProjectGroup: !!group.projectId, isSystemGroup: !group.stored };
}

export const isOwnedBy = (group: ListedGroup, container: FolderRecord): boolean =>
  group.projectId === projectIdOf(container);

export const isUsableIn = (group: ListedGroup, container: FolderRecord): boolean =>
  !group.projectId || isOwnedBy(group, container);

/** The system groups that they are in, and then the others, by any route and in any project. */
export async function groupsOfUser(access: Access, person: PersonRecord): Promise<LabkeyGroup[]> {
  const held = (await groupsOfMembers(access, [person]))(person.id).map(({ group }) => labkeyGroup(group));
  return [...(person.siteRole === "sysadmin" ? [ADMINISTRATORS] : []), USERS, GUESTS, ...held];
}

export async function groupsById(access: Access, ids: number[]): Promise<Map<number, LabkeyGroup>> {
  const groups = [...SYSTEM_GROUPS, ...(await lookUpGroups(access, { ids })).all.map(labkeyGroup)];
  return new Map(groups.map((group) => [group.id, group]));
}

export async function groupById(access: Access, id: number): Promise<LabkeyGroup | undefined> {
  return (await groupsById(access, [id])).get(id);
}

/** Among the groups of the container's project, or at the root among the site groups. */
export async function groupByName(
  access: Access,
  container: FolderRecord,
  name: string,
): Promise<LabkeyGroup | undefined> {
  const project = projectPathOf(container);
  const stored = (await groupsCalled(access, project, [name])).get(name);
  if (stored && (project || !projectIdOf(stored))) return labkeyGroup(stored);
  return project ? undefined : SYSTEM_GROUPS.find((group) => keyOf(group.name) === keyOf(name));
}

const { compare } = new Intl.Collator("en");

/** The site groups and then those of the containers' projects, each sorted by name. */
export async function groupsUsableIn(access: Access, ...containers: FolderRecord[]): Promise<ListedGroup[]> {
  const projectIds = new Set(containers.flatMap((container) => projectIdOf(container) ?? []));
  const stored = await briefGroups(access, { any: [inFolder(ROOT_ID), { beneath: [...projectIds] }] });
  return [...SYSTEM_GROUPS, ...stored.map(labkeyGroup)].sort(
    (a, b) => Number(!!a.projectId) - Number(!!b.projectId) || compare(a.name, b.name),
  );
}

export function nameFault(name: string): string | undefined {
  if (name === "") return "Name cannot be empty";
  if (name !== name.trim()) return "Name should not start or end with whitespace";
  if (/[@/\\&~]/.test(name)) return "Group name should not contain punctuation.";
  if (name.length <= 64) return undefined;
  return `Name value is too long, maximum length is 64 characters, but supplied value was ${name.length} characters.`;
}

export function refuseFolderLevel(container: FolderRecord): void {
  if (isSubfolder(container))
    throw badArgument("You may not create groups at the folder level. Call this API at the project or root level.");
}
