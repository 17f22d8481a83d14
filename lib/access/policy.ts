// The policy for one thing at a time. `policy-sql.ts` says the same for lists.

import { ROOT_ID } from "@/lib/model/folder";
import { KINDS, type Kind } from "@/lib/model/group";
import { atLeast } from "@/lib/model/person";
import { refuse } from "@/lib/model/problems";
import { forKind, has, NO_RIGHTS, type Right, type Rights } from "@/lib/model/rights";
import type { Access } from "./access";

/** `lineage` is a folder's id and the ids of all above it, in any order. */
export function folderRights(access: Access, lineage: number[]): Rights {
  return lineage.reduce((rights, id) => rights | (access.folders.get(id) ?? NO_RIGHTS), NO_RIGHTS);
}

export function groupRights(access: Access, group: { id: number; kind: Kind }, lineage: number[]): Rights {
  return forKind((access.groups.get(group.id) ?? NO_RIGHTS) | folderRights(access, lineage), group.kind === "lab");
}

export function holdsEverywhere(access: Access, right: Right): boolean {
  return has(access.folders.get(ROOT_ID) ?? NO_RIGHTS, right);
}

function holdsOnAny(held: Map<number, Rights>, right: Right): boolean {
  for (const rights of held.values()) if (has(rights, right)) return true;
  return false;
}

export function holdsSomewhere(access: Access, right: Right): boolean {
  return holdsOnAny(access.folders, right) || holdsOnAny(access.groups, right);
}

export const administersAFolder = (access: Access): boolean => holdsOnAny(access.folders, "admin");

/** `rights` are the actor's on that folder. */
export function mayCreateIn(access: Access, folderId: number, rights: Rights, kind: Kind): boolean {
  if (kind === "lab" && !mayFoundLab(access, rights)) return false;
  if (has(rights, "create")) return true;
  const rootIsOpen = access.settings.openRoot && (access.actor.folderId ?? ROOT_ID) === ROOT_ID;
  return folderId === ROOT_ID && rootIsOpen && (kind === "group" || kind === "lab");
}

export function mayFoundLab(access: Access, rightsOnFolder: Rights): boolean {
  return atLeast(access.siteRole, "pi") || has(rightsOnFolder, "admin");
}

/** May give a new person a username and an external id, where others may give only an address and names. */
export const keepsPeople = (access: Access): boolean => atLeast(access.siteRole, "admin");

/** A rule reaches every person and any attribute, which a token for one folder does not. */
export const mayWriteRules = (access: Access): boolean => keepsPeople(access) && !access.actor.folderId;

export function requireRuleWriter(access: Access): void {
  if (!mayWriteRules(access)) refuse("forbidden.rule", {}, "filter");
}

/** May be told over LDAP the POSIX accounts and SSH keys of anyone whom they see. Anyone can come by a right on a group, by creating one. */
export const readsAccounts = (access: Access): boolean => keepsPeople(access) || holdsOnAny(access.folders, "read");

export function mayAddPeople(access: Access): boolean {
  if (keepsPeople(access)) return true;
  return (
    access.settings.leadersAddPeople && (access.siteRole === "pi" || access.managesLab || administersAFolder(access))
  );
}

export const isLeader = (access: Access): boolean =>
  atLeast(access.siteRole, "pi") || access.managesLab || administersAFolder(access);

/** May name anyone by their exact login, in order to add them. Anyone can come by this, by creating a group. */
export const editsMembers = (access: Access): boolean =>
  atLeast(access.siteRole, "pi") || holdsSomewhere(access, "update");

/** May find anyone by a part of their name or address, or by their number. */
export const maySearchPeople = (access: Access): boolean =>
  editsMembers(access) && (isLeader(access) || access.appointed);

export function requireSysadmin(access: Access, action: string): void {
  if (!access.sysadmin) refuse("forbidden.sysadmin", { action });
}

/** Has anything to import into. Someone who may only create groups in the root starts by creating one. */
export const mayImport = (access: Access): boolean => editsMembers(access) || holdsSomewhere(access, "create");

/** Credentials are managed only by someone signed in, so that a token cannot make itself a wider one. */
export function requireConsole({ actor }: Access): number {
  return actor.door === "console" && actor.personId !== null && !actor.readOnly && !actor.folderId
    ? actor.personId
    : refuse("forbidden.token", {});
}

/** The kinds of group that the actor may create in at least one folder. */
export function creatableKinds(access: Access): Kind[] {
  const places: [number, Rights][] = [[ROOT_ID, folderRights(access, [ROOT_ID])], ...access.folders];
  return KINDS.filter((kind) => places.some(([folderId, rights]) => mayCreateIn(access, folderId, rights, kind)));
}

/** Unlike `requireSysadmin`, this lets in a sysadmin's token for one folder, which may create and read plain users. */
export function requireSysadminsToken(access: Access, action: string): void {
  if (access.siteRole !== "sysadmin") refuse("forbidden.sysadmin", { action });
}

export const needsSecondFactor = (access: Access): boolean =>
  access.settings.adminsNeedSecondFactor && (keepsPeople(access) || administersAFolder(access));

export function requireSelfOrSysadmin(access: Access, personId: number, action: string): void {
  if (personId !== access.actor.personId || access.actor.folderId) requireSysadmin(access, action);
}

export function requireWritable({ actor }: Access): void {
  if (actor.readOnly) refuse("forbidden.readOnly", {});
}
