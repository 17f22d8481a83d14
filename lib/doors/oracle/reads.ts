import { z } from "zod";
import { Flag, listOf, Text } from "@/lib/base/lenient";
import { keyOf } from "@/lib/base/normalize";
import { refuse } from "@/lib/model/problems";
import { recordedIn } from "@/lib/model/recorded-roles";
import { BY_NAME } from "@/lib/read/query/condition";
import { nameFrom } from "@/lib/read/query/group-names";
import { type GroupRecord, searchGroups } from "@/lib/read/query/groups";
import { groupsInGroups, groupsOfMembers, peopleInGroups } from "@/lib/read/query/memberships";
import { bodyOf, type Call } from "./call";
import { identityOf, resolveNames } from "./names";
import { assignedRoles, listedRoles, PREDEFINED, type Predefined, roleNamed } from "./predefined";
import { filterIn, summaryOf, summaryOfRole, UserFilter, userOf, usersMatching } from "./show";

const TYPES = ["epm", "idcs", "predefined"];

const GroupsQuery = z.object({ groupname: Text, type: listOf(z.string()), members: Flag, roles: Flag });
type GroupsQuery = z.infer<typeof GroupsQuery>;

const roleOf = (rolename: Predefined): object => ({ rolename, id: rolename });

export async function listGroups(call: Call): Promise<object> {
  const query = await bodyOf(call, GroupsQuery);
  const { groupname, type = [] } = query;
  const types = type.flatMap((each) => each.split(",").map(keyOf)).filter(Boolean);
  if (!types.every((each) => TYPES.includes(each)))
    refuse("parameter.refused", { parameter: "type", reason: "The types are EPM, IDCS and PREDEFINED." });

  const names = groupname ? await resolveNames(call, [groupname]) : undefined;
  const groups =
    types.length > 0 && !types.includes("epm")
      ? []
      : names
        ? [...names.existing.values()]
        : (await searchGroups(call.access, { order: BY_NAME })).rows;
  // A script that lists every group in order to edit them must get these only by asking, by type or by name.
  const roles = PREDEFINED.filter((role) =>
    types.includes("predefined")
      ? !groupname || roleNamed(groupname) === role
      : types.length === 0 && groupname && names?.roleCalled(groupname) === role,
  );
  const ordinary = groups.filter((group) => !recordedIn(group));
  return [...(await shownGroups(call, ordinary, query)), ...(await shownRoles(call, roles, query))];
}

async function shownGroups(call: Call, groups: GroupRecord[], { members, roles }: GroupsQuery): Promise<object[]> {
  const opened = members ? groups : [];
  const [people, children] = await Promise.all([
    peopleInGroups(call.access, opened),
    groupsInGroups(call.access, opened),
  ]);
  const membersOf = (id: number): object => ({
    users: people(id).map(({ person }) => userOf(person)),
    groups: children(id).map((child) => summaryOf(call, child)),
  });
  return groups.map((group) => ({
    ...summaryOf(call, group),
    identity: identityOf(group.id),
    ...(members && { members: membersOf(group.id) }),
    ...(roles && { roles: [] }),
  }));
}

async function shownRoles(call: Call, wanted: Predefined[], { members, roles }: GroupsQuery): Promise<object[]> {
  const opened = members && wanted.length > 0;
  const [people, assigned] = opened ? await Promise.all([usersMatching(call), assignedRoles(call.access)]) : [];
  return wanted.map((role) => ({
    ...summaryOfRole(role),
    identity: identityOf(role),
    ...(people && {
      members: { users: people.filter((person) => assigned?.(person).includes(role)).map(userOf), groups: [] },
    }),
    ...(roles && { roles: [roleOf(role)] }),
  }));
}

const UsersQuery = UserFilter.extend({
  epmgroups: Flag,
  memberof: Flag,
  idcsgroups: Flag,
  granularroles: Flag,
  applicationroles: Flag,
  roles: Flag,
  indirect: Flag,
});

export async function listUsers(call: Call): Promise<object> {
  const query = await bodyOf(call, UsersQuery);
  const people = await usersMatching(call, query);
  const groupsOf = await groupsOfMembers(call.access, query.epmgroups || query.memberof ? people : []);
  const assigned = query.applicationroles || query.roles ? await assignedRoles(call.access) : undefined;
  return people.map((person) => {
    const held = groupsOf(person.id).filter(({ group, direct }) => (direct || query.indirect) && !recordedIn(group));
    const groups = held.map(({ group }) => summaryOf(call, group));
    const roles = assigned && listedRoles(assigned, person).map(roleOf);
    return {
      ...userOf(person),
      ...(query.epmgroups && { epmgroups: groups }),
      ...(query.memberof && { memberof: groups }),
      ...(query.idcsgroups && { idcsgroups: [] }),
      ...(query.granularroles && { granularroles: [] }),
      ...(query.applicationroles && { applicationroles: roles }),
      ...(query.roles && { roles }),
    };
  });
}

export async function userGroupReport(call: Call): Promise<object> {
  const groupname = call.query.get("groupname") ?? "";
  const names = groupname ? await resolveNames(call, [groupname]) : undefined;
  const people = await usersMatching(call, filterIn(call.query));
  const role = names?.roleCalled(groupname);
  if (role) {
    const assigned = await assignedRoles(call.access);
    const groups = [{ groupname: role, direct: "Yes" }];
    return people.flatMap((person) => (assigned(person).includes(role) ? { ...userOf(person), groups } : []));
  }
  const isWanted = (group: GroupRecord): boolean =>
    names ? group.id === names.existing.get(groupname)?.id : !recordedIn(group);
  const groupsOf = await groupsOfMembers(call.access, people);
  return people.flatMap((person) => {
    const groups = groupsOf(person.id).flatMap(({ group, direct }) =>
      isWanted(group) ? { groupname: nameFrom(call.home.path, group), direct: direct ? "Yes" : "No" } : [],
    );
    return groupname && groups.length === 0 ? [] : [{ ...userOf(person), groups }];
  });
}
