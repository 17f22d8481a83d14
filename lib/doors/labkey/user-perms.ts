import { z } from "zod";
import { Text, Whole } from "@/lib/base/lenient";
import { EVERYONE } from "@/lib/model/grant";
import { nameOf } from "@/lib/model/person";
import type { FolderRecord } from "@/lib/read/query/folders";
import { groupsOfMembers } from "@/lib/read/query/memberships";
import { ownRecord, type PersonRecord, peopleById, peopleCalled } from "@/lib/read/query/people";
import { type Held, requireMayAskAboutOthers, standingOf } from "@/lib/read/rights/standing";
import { bind, type Call, containerPath } from "./call";
import { treeAskedFor } from "./containers";
import { readEmail } from "./emails";
import { badArgument } from "./failures";
import { ADMINISTRATORS, groupsOfUser, isUsableIn, type ListedGroup, shownName, USERS } from "./groups";
import { permissionsOf, rolesOf } from "./roles";

async function userAskedAbout({ access, container, params }: Call): Promise<PersonRecord> {
  const { userId, userEmail } = bind(z.object({ userId: Whole, userEmail: Text }), params);
  if (userId === undefined && !userEmail) return ownRecord(access);
  const { email } = readEmail(userEmail ?? "");
  const person =
    userId === undefined
      ? (await peopleCalled(access, [email])).get(email)
      : (await peopleById(access, [userId])).get(userId);
  if (person) return person;
  // So that a refusal says nothing about who exists.
  requireMayAskAboutOthers(access, container);
  throw badArgument("No user found that matches specified userId or email address.");
}

const rightsIn = (held: Held[]): object => ({
  roles: rolesOf(held).map(({ uniqueName }) => uniqueName),
  effectivePermissions: permissionsOf(held),
});

export async function getUserPerms(call: Call): Promise<object> {
  const { access, container } = call;
  const person = await userAskedAbout(call);
  const { places, childrenOf } = await treeAskedFor(call);
  const heldIn = await standingOf(access, person, places);
  const groups = await groupsOfUser(access, person);
  const above = await groupsOfMembers(
    access,
    groups.filter(({ stored }) => stored),
  );
  const isThrough =
    ({ id }: ListedGroup) =>
    ({ holderId, privilege }: Held): boolean => {
      if (id === ADMINISTRATORS.id) return privilege === "sysadmin";
      if (id === USERS.id) return holderId === EVERYONE;
      return holderId === id || above(id).some(({ group }) => group.id === holderId);
    };
  const described = (place: FolderRecord): object => {
    const held = heldIn(place);
    return {
      id: place.uuid,
      name: place.name,
      path: containerPath(place.path),
      ...rightsIn(held),
      groups: groups
        .filter((group) => isUsableIn(group, place))
        .map((group) => ({ id: group.id, name: shownName(group), ...rightsIn(held.filter(isThrough(group))) })),
      children: childrenOf(place)?.map(described),
    };
  };
  return { user: { userId: person.id, displayName: nameOf(person) }, container: described(container) };
}
