// A folder's grants as a LabKey policy, and the way back.
import { EVERYONE } from "@/lib/model/grant";
import type { Intent } from "@/lib/model/intents/intent";
import type { FolderRecord } from "@/lib/read/query/folders";
import type { GrantSheet } from "@/lib/write/grant-sheets";
import { USERS } from "./groups";
import { folderRef } from "./home";
import { type Role, rolesFor } from "./roles";

export type Assignment = { userId: number; role: Role };

export const assignmentKey = ({ userId, role }: Assignment): string => `${userId} ${role.means}`;

/** Grants that LabKey has no role for are no part of a policy, so replacing one leaves them alone. */
export function assignmentsIn(place: Pick<FolderRecord, "lineage">, { grants, sysadminIds }: GrantSheet): Assignment[] {
  const roles = rolesFor(place);
  return [...sysadminIds.map((holderId) => ({ holderId, privilege: "sysadmin" })), ...grants].flatMap(
    ({ holderId, privilege }) => {
      const role = roles.find(({ means }) => means === privilege);
      return role ? [{ userId: holderId === EVERYONE ? USERS.id : holderId, role }] : [];
    },
  );
}

type Policy = { sheet: GrantSheet; assignments: Assignment[] };

/** A folder beneath a project has its parent's policy for as long as it has no assignment of its own. */
export function policyOf(
  { lineage }: Pick<FolderRecord, "lineage">,
  sheets: Map<number, GrantSheet>,
): Policy | undefined {
  const sheet = sheets.get(lineage.at(-1) ?? 0);
  if (!sheet) return undefined;
  const own = { sheet, assignments: assignmentsIn({ lineage }, sheet) };
  if (own.assignments.length > 0 || lineage.length <= 2) return own;
  return policyOf({ lineage: lineage.slice(0, -1) }, sheets) ?? own;
}

export function intentFor(place: FolderRecord, { userId, role }: Assignment, held: boolean): Intent {
  if (role.means === "sysadmin")
    return { type: "person.update", person: { id: userId }, fields: { siteRole: held ? "sysadmin" : "user" } };
  return {
    type: held ? "grant.give" : "grant.take",
    on: { folder: folderRef(place) },
    holder: userId === USERS.id ? "everyone" : { id: userId },
    privilege: role.means,
  };
}
