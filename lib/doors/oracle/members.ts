// The `members` of a group that is added or updated. They stand or fall with it.
import type { z } from "zod";
import { loadAccess } from "@/lib/access/access";
import type { OracleGroup } from "@/lib/files/bodies/oracle";
import type { Intent } from "@/lib/model/intents/intent";
import type { Reason } from "@/lib/model/problems";
import type { GroupRef, MemberRef } from "@/lib/model/refs";
import { groupsCalled } from "@/lib/read/query/group-names";
import { peopleCalled } from "@/lib/read/query/people";
import type { Batch, Call } from "./call";
import { type Fault, fault, noGroup, noUser } from "./codes";
import type { Names } from "./names";

type Entry = Pick<z.infer<typeof OracleGroup>, "members">;

const loginsIn = ({ members }: Entry): string[] => members?.users?.map(({ userlogin = "" }) => userlogin) ?? [];

export const childrenIn = ({ members }: Entry): string[] =>
  members?.groups?.map(({ groupname = "" }) => groupname) ?? [];

export function joining(group: GroupRef, entry: Entry, { refTo }: Names): Intent[] {
  const members: MemberRef[] = [...loginsIn(entry).map((username) => ({ username })), ...childrenIn(entry).map(refTo)];
  return members.map((member) => ({ type: "member.add", group, member }));
}

export const isAboutMembers = ({ field, code }: Reason): boolean =>
  field === "member" || field === "memberGroup" || code === "group.isComposite" || code === "group.isEntity";

type Explain = (entry: Entry, why: Reason, item: number) => Fault & { erroritems: object };

/** A plan stops at an item's first bad member and Oracle lists them all, so the rest are looked up afterwards. */
export async function explainingMembers(
  call: Call,
  task: string,
  entries: Entry[],
  { outcome, refusals }: Batch,
): Promise<Explain> {
  const failed = entries.filter((_, item) => refusals.has(item));
  const access = await loadAccess(call.access.actor);
  const [people, groups] = await Promise.all([
    peopleCalled(access, failed.flatMap(loginsIn)),
    groupsCalled(access, call.home.path, failed.flatMap(childrenIn), "read"),
  ]);
  const createdAt = new Map<number, number>();
  for (const [item, id] of outcome.subjects.entries())
    if ((outcome.plan?.subjects[item] ?? 0) < 0) createdAt.set(id, item);

  return (entry, why, item) => {
    const existed = (name: string): boolean =>
      groups.has(name) && (createdAt.get(groups.get(name)?.id ?? 0) ?? -1) < item;
    const erroritems = {
      groups: childrenIn(entry).flatMap((groupname) =>
        existed(groupname) ? [] : { groupname, ...noGroup(groupname) },
      ),
      users: loginsIn(entry).flatMap((userlogin) => (people.has(userlogin) ? [] : { userlogin, ...noUser(userlogin) })),
    };
    const advice = erroritems.groups.length + erroritems.users.length > 0 ? "Provide valid member(s)." : why.message;
    return { ...fault("badMembers", `Failed to ${task} group. Unable to add member(s). ${advice}`), erroritems };
  };
}
