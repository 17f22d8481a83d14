import { z } from "zod";
import { Flag, listOf, Text } from "@/lib/base/lenient";
import type { Role } from "@/lib/model/membership";
import type { SiteRole } from "@/lib/model/person";

export const NewUser = z.looseObject({
  username: Text,
  email: Text,
  firstName: Text,
  lastName: Text,
  role: Text,
  password: Text,
  affiliation: Text,
  apiKey: Text,
  createGroupForPi: Flag,
});

const Member = z.looseObject({ username: Text, roleInGroup: Text });

/** RSpace's own tutorial and its clients disagree on two of the keys, so both spellings of each are read. */
export const NewGroup = z
  .looseObject({ displayName: Text, name: Text, type: Text, members: listOf(Member), users: listOf(Member) })
  .transform(({ displayName, name, type, members, users }) => ({
    displayName: displayName ?? name,
    type: type ?? "LAB_GROUP",
    members: members ?? users,
  }));

export const SITE_ROLE_OF = new Map<string, SiteRole>([
  ["ROLE_USER", "user"],
  ["ROLE_PI", "pi"],
  ["ROLE_ADMIN", "admin"],
  ["ROLE_SYSADMIN", "sysadmin"],
]);

/** A role that the type of group does not have makes a plain member. Undefined for a word that is no role. */
export function roleOf(roleInGroup: string, type: string): Role | undefined {
  const roles: Record<string, Role> =
    type === "PROJECT_GROUP"
      ? { DEFAULT: "member", GROUP_OWNER: "manager", PI: "member", RS_LAB_ADMIN: "member" }
      : { DEFAULT: "member", GROUP_OWNER: "member", PI: "pi", RS_LAB_ADMIN: "manager" };
  return Object.hasOwn(roles, roleInGroup) ? roles[roleInGroup] : undefined;
}
