import type { FolderPrivilege, GroupPrivilege, StemPrivilege } from "./grant";
import type { Role } from "./membership";

/** `lead` is what a lab's PI has and its managers lack. It cannot be granted on a group. */
export type Right = GroupPrivilege | "lead" | "create";

/** A set of rights, as bits. A folder's set holds `create` and the rights that it passes to the groups beneath. */
export type Rights = number;

const BIT: Record<Right | StemPrivilege, Rights> = {
  view: 1,
  read: 2,
  update: 4,
  optin: 8,
  optout: 16,
  attrRead: 32,
  attrUpdate: 64,
  admin: 128,
  lead: 256,
  create: 512,
  stemView: 1024,
  stemAttrRead: 2048,
  stemAttrUpdate: 4096,
  request: 8192,
};

export const NO_RIGHTS: Rights = 0;
export const ALL_RIGHTS: Rights = 16383;

export const has = (rights: Rights, right: Right | StemPrivilege): boolean => (rights & BIT[right]) !== 0;

const setOf = (...rights: (Right | StemPrivilege)[]): Rights =>
  rights.reduce((all, right) => all | BIT[right], NO_RIGHTS);

const GROUP_ADMIN = ALL_RIGHTS & ~setOf("lead", "create", "stemView", "stemAttrRead", "stemAttrUpdate");

export const FROM_GROUP_GRANT: Record<GroupPrivilege, Rights> = {
  admin: GROUP_ADMIN,
  update: setOf("update", "optin", "optout", "request", "view"),
  read: setOf("read", "view"),
  view: setOf("view"),
  optin: setOf("optin", "view"),
  optout: setOf("optout", "view"),
  request: setOf("request", "view"),
  attrRead: setOf("attrRead", "view"),
  attrUpdate: setOf("attrUpdate", "view"),
};

export const FROM_FOLDER_GRANT: Record<FolderPrivilege, Rights> = {
  admin: ALL_RIGHTS,
  create: setOf("create", "stemView"),
  read: setOf("read", "view", "attrRead", "stemView"),
  stemView: setOf("stemView"),
  stemAttrRead: setOf("stemAttrRead", "stemView"),
  stemAttrUpdate: setOf("stemAttrUpdate", "stemView"),
};

export const FROM_ROLE: Record<Role, Rights> = {
  member: FROM_GROUP_GRANT.read,
  manager: GROUP_ADMIN,
  pi: GROUP_ADMIN | BIT.lead,
};

/** Outside labs, whoever administers a group also leads it. */
export const forKind = (rights: Rights, isLab: boolean): Rights =>
  !isLab && has(rights, "admin") ? rights | BIT.lead : rights;
