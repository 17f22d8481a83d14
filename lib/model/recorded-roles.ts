// Oracle EPM's roles that mean nothing to Muster. Whoever has one is a member of its group, which is made on first use,
// so nesting, History, undo and export need nothing of their own. Unlike other members, they do not read that group.
import { joinPath, pathKey } from "./folder";

export const RECORDED_ROLES = ["Power User", "User", "Viewer"] as const;
export type RecordedRole = (typeof RECORDED_ROLES)[number];

/** In a folder, because anyone may take a name in the root. */
export const pathOfRole = (role: RecordedRole): string => joinPath("Oracle EPM roles", role);

export const ROLE_GROUP_KEYS = RECORDED_ROLES.map((role) => pathKey(pathOfRole(role)));

/** The role that a group records. It still does after a move that keeps its old path. */
export const recordedIn = ({ pathKeys }: { pathKeys: string[] }): RecordedRole | undefined =>
  RECORDED_ROLES[ROLE_GROUP_KEYS.findIndex((key) => pathKeys.includes(key))];
