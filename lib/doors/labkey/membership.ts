// What the bulk update and the two member actions share.
import type { Access } from "@/lib/access/access";
import type { Code, Reason } from "@/lib/model/problems";
import { requireRight } from "@/lib/read/query/groups";
import { groupsInGroups } from "@/lib/read/query/memberships";
import { denied } from "./failures";
import { GUESTS, type LabkeyGroup, USERS } from "./groups";

const takesNobody = ({ id }: LabkeyGroup): boolean => id === USERS.id || id === GUESTS.id;

/** Refuses the whole request, where each member would otherwise be refused in turn. */
export function requireEditable(group: LabkeyGroup): void {
  if (group.stored) requireRight(group.stored, "update");
  else if (!takesNobody(group)) throw denied(`Can not update members of system group: ${group.name}`);
}

/** Gives LabKey's objection to adding a member, which is a user where `member` is left out. */
export type Objection = (member?: LabkeyGroup) => string | undefined;

/** A nesting that another door made draws no objection, so that a replace can keep it. */
export async function objectionsTo(access: Access, target: LabkeyGroup): Promise<Objection> {
  const childrenOf = await groupsInGroups(access, target.stored ? [target.stored] : []);
  const nested = new Set(childrenOf(target.id).map(({ id }) => id));
  return (member) => {
    if (takesNobody(target)) return `Can't add a member to the ${target.name} group`;
    if (!member || nested.has(member.id)) return undefined;
    if (member.id === target.id) return "Can't add a group to itself";
    if (!member.stored) return "Can't add a system group to another group";
    if (!member.projectId || member.projectId === target.projectId) return undefined;
    return target.projectId
      ? "Can't add a project group to a group in a different project"
      : "Can't add a project group to a site group";
  };
}

/** A member's refusal leaves the others to be applied, unless it is the group that has gone out of reach. */
export const isMembersOwn = (code: Code): boolean => code !== "group.notFound" && code !== "forbidden.group";

export const memberMessage = ({ code, message }: Reason): string =>
  code === "group.cycle" ? "Can't add a group that results in a circular group relation" : message;
