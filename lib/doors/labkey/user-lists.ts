import { z } from "zod";
import { listOf, Text, Whole } from "@/lib/base/lenient";
import { keyOf } from "@/lib/base/normalize";
import { mapItems } from "@/lib/base/pacing";
import { loginOf, nameOf } from "@/lib/model/person";
import { refuse } from "@/lib/model/problems";
import { type BriefPerson, briefPeople, briefPeopleIn } from "@/lib/read/query/brief";
import { ALWAYS, equals, type Field } from "@/lib/read/query/condition";
import { requireRight } from "@/lib/read/query/groups";
import { standingsIn } from "@/lib/read/rights/standing";
import { bind, type Call, containerPath, projectPathOf, Switch } from "./call";
import { badArgument, Failure } from "./failures";
import { ADMINISTRATORS, groupById, groupByName, groupsUsableIn, type LabkeyGroup, shownName, USERS } from "./groups";
import { PERMISSIONS, permissionsOf } from "./roles";

const UsersQuery = z.object({
  groupId: Whole,
  group: Text,
  name: Text,
  allMembers: Switch,
  active: Switch,
  includeDeactivatedAccounts: Switch,
  permissions: listOf(z.string()),
});

export async function getUsers(call: Call): Promise<object> {
  const query = bind(UsersQuery, call.params);
  const isPermitted = await havingAll(call, query.permissions ?? []);
  const group = await groupAskedFor(call, query);
  const prefix = keyOf(query.name ?? "");
  const onlyActive = query.active || query.includeDeactivatedAccounts === false;
  const people = (await peopleIn(call, group, query.allMembers)).filter(
    (person) =>
      (person.active || !onlyActive) &&
      (!prefix || keyOf(loginOf(person)).startsWith(prefix) || keyOf(nameOf(person)).startsWith(prefix)) &&
      isPermitted(person),
  );
  return {
    container: containerPath(call.container.path),
    ...(group && { groupId: group.id, groupName: group.name, groupCaption: shownName(group) }),
    name: query.name?.toLowerCase(),
    users: await mapItems(people, (person) => ({
      userId: person.id,
      id: person.id,
      displayName: nameOf(person),
      email: loginOf(person),
      phone: person.detail,
      avatar: null,
    })),
  };
}

async function havingAll({ access, container }: Call, sent: string[]): Promise<(person: BriefPerson) => boolean> {
  const wanted = [...new Set(sent)];
  const unknown = wanted.find((name) => !PERMISSIONS.includes(name));
  if (unknown !== undefined)
    refuse("parameter.refused", { parameter: "permissions", reason: `'${unknown}' is not among those of getRoles.` });
  if (wanted.length === 0) return () => true;
  const heldBy = await standingsIn(access, container);
  return (person) => {
    const held = permissionsOf(heldBy(person));
    return wanted.every((name) => held.includes(name));
  };
}

async function groupAskedFor(
  { access, container }: Call,
  { groupId, group: name }: z.infer<typeof UsersQuery>,
): Promise<LabkeyGroup | undefined> {
  if (groupId !== undefined) {
    const group = await groupById(access, groupId);
    if (!group) throw new Failure(404, `Cannot find group with id ${groupId}`);
    return group;
  }
  if (!name) return undefined;
  const group = await groupByName(access, container, name);
  if (!group)
    throw badArgument(`The group '${name}' does not exist in the project '${containerPath(projectPathOf(container))}'`);
  return group;
}

const PHONE: Field = { extra: ["labkey", "phone"] };

/** Each one's `detail` is their phone. Without a group: everyone at the root, and elsewhere those in the project's groups. */
export async function peopleIn(
  { access, container }: Call,
  group?: LabkeyGroup,
  indirect = false,
): Promise<BriefPerson[]> {
  if (group ? group.id === USERS.id : !container.path) return briefPeople(access, ALWAYS, PHONE);
  if (group?.id === ADMINISTRATORS.id) return briefPeople(access, equals({ column: "siteRole" }, "sysadmin"), PHONE);
  if (group?.stored) requireRight(group.stored, "read");
  const asked = group
    ? [group]
    : (await groupsUsableIn(access, container)).filter(({ projectId }) => projectId || indirect);
  const groups = asked.flatMap(({ stored }) => stored ?? []);
  return briefPeopleIn(access, groups, { indirect, detail: PHONE });
}
