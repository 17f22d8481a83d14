import { z } from "zod";
import { type CatalogueGroup, catalogueGroups, nameFrom } from "@/lib/groups/listings";
import { belongingsOf, groupsOnRolls, peopleOnRolls } from "@/lib/members/rolls";
import { type Card, listCards, usernameOf } from "@/lib/people/cards";
import { keyOf } from "@/lib/text/normalize";
import { Flag, listOf, Text } from "@/lib/wire/lenient";
import { bodyOf, type Call } from "./call";
import { identityOf, resolveNames } from "./names";

function userOf(card: Card): object {
  return { userlogin: usernameOf(card), firstname: card.firstName, lastname: card.lastName, email: card.email ?? "" };
}

function summaryOf({ home }: Call, group: CatalogueGroup): object {
  return { groupname: nameFrom(home.path, group), description: group.description, type: "EPM" };
}

async function groupsMatching(call: Call, groupname: string | undefined): Promise<CatalogueGroup[]> {
  return groupname ? [...(await resolveNames(call, [groupname])).existing.values()] : catalogueGroups(call.access);
}

const GroupsQuery = z.object({ groupname: Text, type: listOf(z.string()), members: Flag, roles: Flag });

export async function listGroups(call: Call): Promise<object> {
  const { groupname, type = [], members, roles } = bodyOf(call, GroupsQuery);
  const types = type.flatMap((each) => each.split(",").map(keyOf)).filter(Boolean);
  const groups = types.length === 0 || types.includes("epm") ? await groupsMatching(call, groupname) : [];
  const ids = members ? groups.map(({ id }) => id) : [];
  const [people, children] = await Promise.all([
    peopleOnRolls(call.access, ids, false),
    groupsOnRolls(call.access, ids),
  ]);
  const membersOf = (id: number): object => ({
    users: (people.get(id) ?? []).map(userOf),
    groups: (children.get(id) ?? []).map((child) => summaryOf(call, child)),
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
): Promise<Card[]> {
  const [login, attribute] = [keyOf(userlogin ?? ""), keyOf(userattribute ?? "")];
  return (await listCards(access)).filter(({ email, username, firstName, lastName }) => {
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
  const query = bodyOf(call, UsersQuery);
  const cards = await usersMatching(call, query);
  const belongings = await belongingsOf(call.access, query.epmgroups || query.memberof ? cards : []);
  return cards.map((card) => {
    const held = (belongings.get(card.id) ?? []).filter(({ direct }) => direct || query.indirect);
    const groups = held.map(({ group }) => summaryOf(call, group));
    // Clients take someone without a predefined role to be locked out.
    const rolename = card.siteRole === "sysadmin" ? "Service Administrator" : "User";
    const roles = card.active ? [{ rolename, id: rolename }] : [];
    return {
      ...userOf(card),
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
  const cards = await usersMatching(call, UserFilter.parse(Object.fromEntries(call.query)));
  const belongings = await belongingsOf(call.access, cards);
  return cards.flatMap((card) => {
    const held = (belongings.get(card.id) ?? []).filter(({ group }) => only === undefined || group.id === only);
    const groups = held.map(({ group, direct }) => ({
      groupname: nameFrom(call.home.path, group),
      direct: direct ? "Yes" : "No",
    }));
    return groupname && groups.length === 0 ? [] : [{ ...userOf(card), groups }];
  });
}
