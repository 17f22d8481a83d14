// A group's lists, as Grouper has them: its members, and the holders of each privilege.
import { z } from "zod";
import type { Access } from "@/lib/access/access";
import { Flag, Text } from "@/lib/base/lenient";
import type { Period } from "@/lib/graph/time";
import { GROUP_PRIVILEGES, type GroupPrivilege } from "@/lib/model/grant";
import { parseInput } from "@/lib/model/input";
import {
  type Between,
  type EffectiveMembership,
  listEffective,
  listLapsed,
  type Way,
} from "@/lib/read/members/effective";
import { listPrivileges } from "@/lib/read/rights/privileges";
import type { Call } from "./call";
import { instantFrom, wordOf } from "./fields";
import { cannotHonour, invalid } from "./status";

/** Grouper has no `request`. */
const LIST_NAMES: Partial<Record<GroupPrivilege, string>> = {
  admin: "admins",
  update: "updaters",
  read: "readers",
  view: "viewers",
  optin: "optins",
  optout: "optouts",
  attrRead: "groupAttrReaders",
  attrUpdate: "groupAttrUpdaters",
};

const WAYS = {
  All: ["direct", "nested", "rule"],
  Immediate: ["direct"],
  Effective: ["nested"],
  Composite: ["rule"],
  NonImmediate: ["nested", "rule"],
} satisfies Record<string, Way[]>;

export type List = {
  name: string;
  /** Undefined for the members. */
  privilege: GroupPrivilege | undefined;
  /** What it takes to read the list. */
  right: "read" | "admin";
  ways: Way[];
  period?: Period;
  /** Memberships that count, those that do not, or all. */
  enabled: "T" | "F" | "A";
};

const ListFields = z.object({
  fieldName: Text,
  memberFilter: Text,
  enabled: Text,
  pointInTimeFrom: Text,
  pointInTimeTo: Text,
  pointInTimeRetrieve: Flag,
});

export function listIn({ fields, access }: Call): List {
  const given = parseInput(ListFields, fields);
  const name = wordOf("fieldName", given.fieldName, ["members", ...Object.values(LIST_NAMES)]) ?? "members";
  const privilege = GROUP_PRIVILEGES.find((each) => LIST_NAMES[each] === name);
  const filter = wordOf("memberFilter", given.memberFilter, [
    "All",
    "Immediate",
    "Effective",
    "Composite",
    "NonImmediate",
  ]);
  const enabled = wordOf("enabled", given.enabled?.replace(/(?<=^t)rue$|(?<=^f)alse$/i, ""), ["T", "F", "A"]) ?? "T";
  const period = periodOf(
    instantFrom("pointInTimeFrom", given.pointInTimeFrom, access.settings.timeZone),
    instantFrom("pointInTimeTo", given.pointInTimeTo, access.settings.timeZone),
  );
  if (given.pointInTimeRetrieve && !period)
    cannotHonour("pointInTimeRetrieve", "It needs pointInTimeFrom or pointInTimeTo.");
  if (period && privilege) invalid("A point in time can be asked only of the members.");
  return { name, privilege, right: privilege ? "admin" : "read", ways: WAYS[filter ?? "All"], period, enabled };
}

/** An open end reaches to the present, since what is only due to start has not happened. */
function periodOf(from: string | undefined, to: string | undefined): Period | undefined {
  if (!from && !to) return undefined;
  if (from && to && to < from) invalid("pointInTimeTo lies before pointInTimeFrom.");
  const now = new Date().toISOString();
  return { from: from ?? "1900-01-01T00:00:00.000Z", to: to ?? (from && from > now ? from : now) };
}

export async function membershipsIn(
  access: Access,
  { privilege, ways, period, enabled }: List,
  between: Between,
): Promise<EffectiveMembership[]> {
  const counting =
    enabled === "F"
      ? []
      : privilege
        ? await holdersOf(access, privilege, between)
        : await listEffective(access, between, period);
  const lapsed = enabled === "T" || privilege ? [] : await listLapsed(access, between);
  return [...counting, ...lapsed].filter(({ way }) => ways.includes(way));
}

async function holdersOf(
  access: Access,
  privilege: GroupPrivilege,
  { groupIds, memberIds }: Between,
): Promise<EffectiveMembership[]> {
  const memberships = new Map<string, EffectiveMembership>();
  for (const held of await listPrivileges(access, { on: "group", targetIds: groupIds, memberIds })) {
    const membership: EffectiveMembership = {
      groupId: held.targetId,
      memberId: held.memberId,
      way: held.granted && held.holderId === held.memberId ? "direct" : "nested",
    };
    if (held.privilege === privilege) memberships.set(Object.values(membership).join(), membership);
  }
  return [...memberships.values()];
}
