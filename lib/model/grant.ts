import type { Kind } from "./group";

export const GROUP_PRIVILEGES = [
  "admin",
  "update",
  "read",
  "view",
  "optin",
  "optout",
  "request",
  "attrRead",
  "attrUpdate",
] as const;
export const FOLDER_PRIVILEGES = ["admin", "create", "read"] as const;

/** Grouper's lesser privileges on a folder. Each shows the folder, and no group in it. */
export const STEM_PRIVILEGES = ["stemView", "stemAttrRead", "stemAttrUpdate"] as const;

/** Roles on a folder that are kept for LabKey's scripts to read back. They allow nothing in Muster. */
export const LABKEY_ROLES = [
  "labkeyReader",
  "labkeyAuthor",
  "labkeyEditor",
  "labkeyEditorWithoutDelete",
  "labkeySubmitter",
] as const;

/** Given on a group to one that has borrowed it: that use is kept, and shows its people whoever made it. */
export const SHARE = "share";

/** Grants that let their holders do nothing. */
export const NO_RIGHT = [...LABKEY_ROLES, SHARE] as const;

export const PRIVILEGES = [...new Set([...GROUP_PRIVILEGES, ...FOLDER_PRIVILEGES, ...STEM_PRIVILEGES, ...NO_RIGHT])];

export type GroupPrivilege = (typeof GROUP_PRIVILEGES)[number];
export type StemPrivilege = (typeof STEM_PRIVILEGES)[number];
export type FolderPrivilege = (typeof FOLDER_PRIVILEGES)[number] | StemPrivilege;
type LabkeyRole = (typeof LABKEY_ROLES)[number];
export type Privilege = GroupPrivilege | FolderPrivilege | LabkeyRole | typeof SHARE;

export const isLabkeyRole = (privilege: Privilege): privilege is (typeof LABKEY_ROLES)[number] =>
  LABKEY_ROLES.some((role) => role === privilege);

export const isStemPrivilege = (privilege: Privilege): boolean => STEM_PRIVILEGES.some((each) => each === privilege);

/** The holder of a grant to everyone. */
export const EVERYONE = 0;

export type Target = "group" | "folder";

export type Grant = { on: Target; targetId: number; holderId: number; privilege: Privilege };

export const grantKey = (grant: Grant): string => `${grant.on} ${grant.targetId} ${grant.holderId} ${grant.privilege}`;

const GROUP_LABELS: Record<GroupPrivilege | typeof SHARE, string> = {
  admin: "Can administer",
  update: "Can edit members",
  read: "Can see members",
  view: "Can see that it exists",
  optin: "Can join",
  optout: "Can leave",
  request: "Can ask to join",
  attrRead: "Can see attributes",
  attrUpdate: "Can edit attributes",
  share: "May show this group’s people as its own",
};

const FOLDER_LABELS: Record<FolderPrivilege | LabkeyRole, string> = {
  admin: "Can administer everything inside",
  create: "Can create groups and folders",
  read: "Can see every group and its members",
  stemView: "Can see that the folder exists",
  stemAttrRead: "Can see that the folder exists (Grouper’s stemAttrRead)",
  stemAttrUpdate: "Can see that the folder exists (Grouper’s stemAttrUpdate)",
  labkeyReader: "LabKey’s Reader role",
  labkeyAuthor: "LabKey’s Author role",
  labkeyEditor: "LabKey’s Editor role",
  labkeyEditorWithoutDelete: "LabKey’s Editor without Delete role",
  labkeySubmitter: "LabKey’s Submitter role",
};

export function privilegeLabel(on: Target, privilege: Privilege): string {
  const labels: Partial<Record<Privilege, string>> = on === "group" ? GROUP_LABELS : FOLDER_LABELS;
  return labels[privilege] ?? privilege;
}

export function privilegesFor(what: Kind | "folder"): readonly Privilege[] {
  if (what === "folder") return FOLDER_PRIVILEGES;
  return what === "entity" ? ["admin", "view", "attrRead", "attrUpdate"] : GROUP_PRIVILEGES;
}
