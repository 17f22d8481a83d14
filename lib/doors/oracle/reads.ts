import { z } from "zod";
import { Flag, listOf, Text } from "@/lib/base/lenient";
import { keyOf } from "@/lib/base/normalize";
import { usernameOf } from "@/lib/model/person";
import { BY_NAME } from "@/lib/read/query/condition";
import { nameFrom } from "@/lib/read/query/group-names";
import { type GroupRecord, searchGroups } from "@/lib/read/query/groups";
import { groupsInGroups, groupsOfMembers, peopleInGroups } from "@/lib/read/query/memberships";
import { type PersonRecord, searchPeople } from "@/lib/read/query/people";
import { bodyOf, type Call } from "./call";
import { identityOf, resolveNames } from "./names";

function userOf(person: PersonRecord): object {
  return {
    userlogin: usernameOf(person),
    firstname: person.firstName,
    lastname: person.lastName,
    email: person.email ?? "",
  };
}

function summaryOf({ home }: Call, group: GroupRecord): object {
  return { groupname: nameFrom(home.path, group), description: group.description, type: "EPM" };
}

async function groupsMatching(call: Call, groupname: string | undefined): Promise<GroupRecord[]> {
  if (groupname) return [...(await resolveNames(call, [groupname])).existing.values()];
  return (await searchGroups(call.access, { order: BY_NAME })).rows;
}

const GroupsQuery = z.object({ groupname: Text, type: listOf(z.string()), members: Flag, roles: Flag });

export async function listGroups(call: Call): Promise<object> {
  const { groupname, type = [], members, roles } = await bodyOf(call, GroupsQuery);
  const types = type.flatMap((each) => each.split(",").map(keyOf)).filter(Boolean);
  const groups = types.length === 0 || types.includes("epm") ? await groupsMatching(call, groupname) : [];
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

const UserFilter = z.object({ userlogin: Text, userattribute: Text });

async function usersMatching(
  { access }: Call,
  { userlogin, userattribute }: z.infer<typeof UserFilter>,
): Promise<PersonRecord[]> {
  const [login, attribute] = [keyOf(userlogin ?? ""), keyOf(userattribute ?? "")];
  return (await searchPeople(access, { order: BY_NAME })).rows.filter(({ email, username, firstName, lastName }) => {
    const logins = [email, username].map((each) => keyOf(each ?? ""));
    const texts = [...logins, keyOf(firstName), keyOf(lastName)];
    return (!login || logins.includes(login)) && texts.some((text) => text.includes(attribute));
  });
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
  return people.map((person) => {
    const held = groupsOf(person.id).filter(({ direct }) => direct || query.indirect);
    const groups = held.map(({ group }) => summaryOf(call, group));
    // Clients take someone without a predefined role to be locked out.
    const rolename = person.siteRole === "sysadmin" ? "Service Administrator" : "User";
    const roles = person.active ? [{ rolename, id: rolename }] : [];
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
  const groupname = call.query.get("groupname");
  const only = groupname ? ((await groupsMatching(call, groupname))[0]?.id ?? 0) : undefined;
  const people = await usersMatching(call, UserFilter.parse(Object.fromEntries(call.query)));
  const groupsOf = await groupsOfMembers(call.access, people);
  return people.flatMap((person) => {
    const held = groupsOf(person.id).filter(({ group }) => only === undefined || group.id === only);
    const groups = held.map(({ group, direct }) => ({
      groupname: nameFrom(call.home.path, group),
      direct: direct ? "Yes" : "No",
    }));
    return groupname && groups.length === 0 ? [] : [{ ...userOf(person), groups }];
  });
}
