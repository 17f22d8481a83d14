// Oracle's four predefined roles, each of which is also a group that only the role calls change.
import type { Access } from "@/lib/access/access";
import { keyOf } from "@/lib/base/normalize";
import type { Intent } from "@/lib/model/intents/intent";
import { type Reason, reason } from "@/lib/model/problems";
import { pathOfRole, RECORDED_ROLES, type RecordedRole } from "@/lib/model/recorded-roles";
import { type GroupRecord, lookUpGroups } from "@/lib/read/query/groups";
import { peopleInGroups } from "@/lib/read/query/memberships";
import type { PersonRecord } from "@/lib/read/query/people";

/** The sysadmin site role. */
export const ADMINISTRATOR = "Service Administrator";

export const PREDEFINED = [ADMINISTRATOR, ...RECORDED_ROLES] as const;
export type Predefined = (typeof PREDEFINED)[number];

const BY_KEY = new Map<string, Predefined>([
  ...PREDEFINED.map((role) => [keyOf(role), role] as const),
  [keyOf("Interactive User"), "Power User"],
]);

export const roleNamed = (name: string): Predefined | undefined => BY_KEY.get(keyOf(name));

export const readOnly = (role: Predefined): Reason =>
  reason("input.invalid", {
    reason: `Group ${role} is predefined. Only assigning or unassigning its role changes it.`,
  });

export const ensuringGroupOf = (role: RecordedRole): Intent => ({
  type: "group.ensure",
  group: { path: pathOfRole(role) },
  fields: { kind: "role", description: `Those who are assigned the role ${role} through Oracle EPM’s API.` },
});

/** Of the roles that have been used, those whose holders the caller may see. */
export async function roleGroups(access: Access): Promise<Map<RecordedRole, GroupRecord>> {
  const found = await lookUpGroups(access, { paths: RECORDED_ROLES.map(pathOfRole) }, "read");
  return new Map(
    RECORDED_ROLES.flatMap((role) => {
      const group = found.byPath(pathOfRole(role));
      return group ? [[role, group] as const] : [];
    }),
  );
}

export type Assigned = (person: PersonRecord) => Predefined[];

/** The roles on record for each person, as far as the caller may see. */
export async function assignedRoles(access: Access): Promise<Assigned> {
  const groups = await roleGroups(access);
  const peopleIn = await peopleInGroups(access, [...groups.values()]);
  const holders = [...groups].map(([role, { id }]) => ({
    role,
    ids: new Set(peopleIn(id).map(({ person }) => person.id)),
  }));
  return ({ id, siteRole }) => [
    ...(siteRole === "sysadmin" ? ([ADMINISTRATOR] as const) : []),
    ...holders.flatMap(({ role, ids }) => (ids.has(id) ? role : [])),
  ];
}

/** Clients take someone without a predefined role to be locked out, which only a deactivated person is. */
export function listedRoles(assigned: Assigned, person: PersonRecord): Predefined[] {
  if (!person.active) return [];
  const roles = assigned(person);
  return roles.length > 0 ? roles : ["User"];
}
