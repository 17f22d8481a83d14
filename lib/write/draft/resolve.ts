// From a reference to the thing that the actor may act on. A group that they may not view is not found.

import { keyOf } from "@/lib/base/normalize";
import { type Folder, pathKey } from "@/lib/model/folder";
import { type Group, HIDDEN_GROUP } from "@/lib/model/group";
import { nameOf, type Person } from "@/lib/model/person";
import { refuse } from "@/lib/model/problems";
import { type FolderRef, type GroupRef, type MemberRef, type PersonRef, refText } from "@/lib/model/refs";
import { has, type Right } from "@/lib/model/rights";
import type { Draft } from "./draft";
import { identify, mayPick, personWithId } from "./identify";

export type Member = Person | Group;

export const isGroup = (member: Member): member is Group => "kind" in member;

export const memberName = (member: Member): string => (isGroup(member) ? member.displayName : nameOf(member));

export function visibleName(draft: Draft, group: Group): string {
  return draft.may("view", group) ? group.path : HIDDEN_GROUP;
}

export function findPerson(draft: Draft, ref: PersonRef): Person | null {
  return "id" in ref ? personWithId(draft, ref.id) : draft.people.once(ref, () => identify(draft, ref).person);
}

export function requirePerson(draft: Draft, ref: PersonRef): Person {
  return findPerson(draft, ref) ?? refuse("person.notFound", { person: refText(ref) }, "member");
}

/** For editing the person. By id, the lock is asked for first, so that a shared one never has to be upgraded. */
export function holdPerson(draft: Draft, ref: PersonRef): Person {
  const id = "id" in ref ? ref.id : requirePerson(draft, ref).id;
  draft.people.prefetch(id);
  if (id > 0) draft.stored.heldPeople.get(id);
  const person = requirePerson(draft, { id });
  return person.id === id ? person : holdPerson(draft, { id: person.id });
}

/**
 * The first of `path`, `path 2`, `path 3`… that is free or holds a group that `accept` takes. Candidates are asked
 * for in growing batches, so a name that is taken a thousand times costs ten passes.
 */
export function probePaths(
  draft: Draft,
  path: string,
  accept: (group: Group) => boolean,
): { number: number; group: Group | null } {
  const keyAt = (number: number): string => pathKey(number === 1 ? path : `${path} ${number}`);
  for (let number = 1, askedTo = 1; ; number++) {
    if (number > askedTo) for (const last = 2 * number; askedTo < last; ) draft.groups.prefetchKey(keyAt(++askedTo));
    const group = draft.groups.byKey(keyAt(number));
    if (!group || accept(group)) return { number, group };
  }
}

/** Whether or not the actor may view it. */
export function lookUpGroup(draft: Draft, ref: GroupRef): Group | null {
  if ("id" in ref) return draft.groups.get(ref.id);
  if (ref.displayName === undefined) return draft.groups.once(ref, () => draft.groups.byKey(pathKey(ref.path)));
  const wanted = keyOf(ref.displayName);
  return probePaths(draft, ref.path, (group) => keyOf(group.displayName) === wanted).group;
}

export function requireGroup(draft: Draft, ref: GroupRef, right: Right): Group {
  const group = lookUpGroup(draft, ref);
  if (!group || !draft.may("view", group)) return refuse("group.notFound", { group: refText(ref) }, "group");
  requireRight(draft, group, right);
  return group;
}

export function requireRight(draft: Draft, group: Group, right: Right): void {
  if (draft.may(right, group)) return;
  if (draft.access.actor.source) refuse("source.outside", { path: group.path }, "group");
  refuse("forbidden.group", { group: group.displayName, right }, "group");
}

export function requireLead(draft: Draft, group: Group, action: string, field = "group"): void {
  if (draft.may("lead", group)) return;
  if (group.kind === "lab") refuse("forbidden.lab", { group: group.displayName, action }, field);
  refuse("forbidden.group", { group: group.displayName, right: "admin" }, field);
}

/** A group that is to be a member, a factor or a holder. Without `right` on it, it is as if it did not exist. */
export function usableGroup(draft: Draft, ref: GroupRef, right: Right, field: string): Group {
  const group = lookUpGroup(draft, ref);
  return group && draft.may(right, group) ? group : refuse("group.notFound", { group: refText(ref) }, field);
}

export function requireMember(draft: Draft, ref: MemberRef, rightOnGroup: Right): Member {
  if ("path" in ref) return usableGroup(draft, ref, rightOnGroup, "memberGroup");
  if (!("id" in ref)) return requirePerson(draft, ref);
  const member = personWithId(draft, ref.id) ?? anyMember(draft, ref.id);
  const isWanted = member && (!ref.only || (ref.only === "group") === isGroup(member));
  if (isWanted && !member.deleted && (!isGroup(member) || draft.may(rightOnGroup, member))) return member;
  return refuse("member.notFound", { member: refText(ref) }, "member");
}

/** Ids can be counted through, so one is no way to someone whom the actor could not search for. */
export function requirePickable(draft: Draft, ref: MemberRef, member: Member): Member {
  if ("id" in ref && !ref.found && !isGroup(member) && !mayPick(draft, member))
    refuse("member.notFound", { member: refText(ref) }, "member");
  return member;
}

/** Even a deleted or a hidden one. */
export function anyMember(draft: Draft, id: number): Member | null {
  return draft.people.any(id) ?? draft.groups.any(id);
}

export function findFolder(draft: Draft, ref: FolderRef): Folder | null {
  return "id" in ref ? draft.folders.get(ref.id) : draft.folders.byKey(pathKey(ref.path));
}

export function requireFolder(draft: Draft, ref: FolderRef): Folder {
  return findFolder(draft, ref) ?? refuse("folder.notFound", { folder: refText(ref) }, "folder");
}

export function maySeeFolder(draft: Draft, folder: Folder): boolean {
  return folder.parentId === null || draft.rightsOnFolder(folder) !== 0 || draft.stored.visibleFolders.get(folder.id);
}

/** For a folder that the caller names. One that they may not see is not found. */
export function namedFolder(draft: Draft, ref: FolderRef): Folder {
  const folder = findFolder(draft, ref);
  return folder && maySeeFolder(draft, folder) ? folder : refuse("folder.notFound", { folder: refText(ref) }, "folder");
}

/** For editing the folder or its grants. Waits for the changes that are creating something beneath it. */
export function holdFolder(draft: Draft, ref: FolderRef): Folder {
  const id = "id" in ref ? ref.id : namedFolder(draft, ref).id;
  draft.folders.prefetch(id);
  if (id > 0) draft.stored.heldFolders.get(id);
  const folder = namedFolder(draft, { id });
  if (!has(draft.rightsOnFolder(folder), "admin")) refuseFolder(draft, folder, "administer", ref);
  return folder;
}

/** Names the folder only to someone who holds a right there or has named it themselves. */
export function refuseFolder(draft: Draft, folder: Folder, action: string, ref?: FolderRef): never {
  const mayName = folder.parentId === null || draft.rightsOnFolder(folder) !== 0 || (ref && "path" in ref);
  return refuse("forbidden.folder", { folder: mayName ? folder.path : `#${folder.id}`, action }, "folder");
}
