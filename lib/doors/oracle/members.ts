// The `members` of a group that is added or updated. They stand or fall with it.
import type { z } from "zod";
import { loadAccess } from "@/lib/access/access";
import type { OracleGroup } from "@/lib/files/bodies/oracle";
import type { Intent, Item } from "@/lib/model/intents/intent";
import { type Reason, reason } from "@/lib/model/problems";
import { pathOfRole } from "@/lib/model/recorded-roles";
import type { GroupRef, MemberRef } from "@/lib/model/refs";
import { groupsCalled } from "@/lib/read/query/group-names";
import { peopleCalled } from "@/lib/read/query/people";
import type { Batch, Call } from "./call";
import { type Fault, fault, noGroup, noUser } from "./codes";
import type { Names } from "./names";
import { ADMINISTRATOR, ensuringGroupOf, roleGroups } from "./predefined";

type Entry = Pick<z.infer<typeof OracleGroup>, "members">;

const loginsIn = ({ members }: Entry): string[] => members?.users?.map(({ userlogin = "" }) => userlogin) ?? [];

export const childrenIn = ({ members }: Entry): string[] =>
  members?.groups?.map(({ groupname = "" }) => groupname) ?? [];

export function joining({ access }: Call, group: GroupRef, entry: Entry, { refTo, roleCalled }: Names): Item {
  const adding = (member: MemberRef): Intent => ({ type: "member.add", group, member, atOnce: true });
  const roles = childrenIn(entry).map(roleCalled);
  const nesting = childrenIn(entry).flatMap((name, index): Intent[] => {
    const role = roles[index];
    if (!role || role === ADMINISTRATOR) return [adding(refTo(name))];
    // Whoever made a role's group would administer it, and so could assign the role.
    return [...(access.sysadmin ? [ensuringGroupOf(role)] : []), adding({ path: pathOfRole(role) })];
  });
  return {
    intents: [...loginsIn(entry).map((username) => adding({ username })), ...nesting],
    fault: roles.includes(ADMINISTRATOR) ? reason("input.invalid", { reason: NOT_NESTED }, "memberGroup") : undefined,
  };
}

const NOT_NESTED = `Group ${ADMINISTRATOR} is a site role, and cannot be nested.`;

export const isAboutMembers = ({ field, code }: Reason): boolean =>
  field === "member" ||
  field === "memberGroup" ||
  ["group.isComposite", "group.hasFilter", "group.isEntity"].includes(code);

type Explain = (entry: Entry, why: Reason, item: number) => Fault & { erroritems: object };

/** A plan stops at an item's first bad member and Oracle lists them all, so the rest are looked up afterwards. */
export async function explainingMembers(
  call: Call,
  task: string,
  entries: Entry[],
  { roleCalled }: Names,
  { outcome, refusals }: Batch,
): Promise<Explain> {
  const failed = entries.filter((_, item) => refusals.has(item));
  const access = await loadAccess(call.access.actor);
  const [people, groups, readable] = await Promise.all([
    peopleCalled(access, failed.flatMap(loginsIn)),
    groupsCalled(access, call.home.path, failed.flatMap(childrenIn), "read"),
    roleGroups(access),
  ]);
  const createdAt = new Map<number, number>();
  for (const [item, id] of outcome.subjects.entries())
    if ((outcome.plan?.subjects[item] ?? 0) < 0) createdAt.set(id, item);

  return (entry, why, item) => {
    const existed = (name: string): boolean =>
      groups.has(name) && (createdAt.get(groups.get(name)?.id ?? 0) ?? -1) < item;
    const faultOf = (name: string): Fault | undefined => {
      const role = roleCalled(name);
      if (!role) return existed(name) ? undefined : noGroup(name);
      if (role === ADMINISTRATOR) return fault("noGroup", NOT_NESTED);
      if (access.sysadmin || readable.has(role)) return undefined;
      return fault("noGroup", `Group ${name} is predefined, and you may not read its members.`);
    };
    const erroritems = {
      groups: childrenIn(entry).flatMap((groupname) => {
        const found = faultOf(groupname);
        return found ? { groupname, ...found } : [];
      }),
      users: loginsIn(entry).flatMap((userlogin) => (people.has(userlogin) ? [] : { userlogin, ...noUser(userlogin) })),
    };
    const advice = erroritems.groups.length + erroritems.users.length > 0 ? "Provide valid member(s)." : why.message;
    return { ...fault("badMembers", `Failed to ${task} group. Unable to add member(s). ${advice}`), erroritems };
  };
}
