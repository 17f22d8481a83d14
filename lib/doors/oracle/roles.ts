import { z } from "zod";
import { requireSysadmin } from "@/lib/access/policy";
import type { Item } from "@/lib/model/intents/intent";
import { reason } from "@/lib/model/problems";
import { pathOfRole } from "@/lib/model/recorded-roles";
import { peopleCalled } from "@/lib/read/query/people";
import { bodyOf, type Call, detailsOf, Login, NonBlank, submitBatch } from "./call";
import { Failure, fault, userFault } from "./codes";
import {
  ADMINISTRATOR,
  assignedRoles,
  ensuringGroupOf,
  listedRoles,
  PREDEFINED,
  type Predefined,
  roleGroups,
  roleNamed,
} from "./predefined";
import { filterIn, userOf, usersMatching } from "./show";

const RoleUsers = z.object({ rolename: NonBlank, users: z.array(Login).min(1) });

function requireRole(rolename: string, task: string): Predefined {
  const role = roleNamed(rolename);
  if (role) return role;
  const known = PREDEFINED.join(", ");
  throw new Failure(
    fault("usersMalformed", `Failed to ${task}. Role ${rolename} does not exist. Provide one of: ${known}.`),
  );
}

export async function assignRole(call: Call): Promise<object> {
  requireSysadmin(call.access, "assign roles");
  const { rolename, users } = await bodyOf(call, RoleUsers);
  const role = requireRole(rolename, "assign role");
  const items = users.map(({ userlogin: username }): Item => {
    if (role === ADMINISTRATOR)
      return { intents: [{ type: "person.update", person: { username }, fields: { siteRole: "sysadmin" } }] };
    const group = { path: pathOfRole(role) };
    return { intents: [ensuringGroupOf(role), { type: "member.add", group, member: { username }, atOnce: true }] };
  });
  return detailsOf(users, await submitBatch(call, items), userFault("assign role"));
}

export async function unassignRole(call: Call): Promise<object> {
  const { access } = call;
  requireSysadmin(access, "unassign roles");
  const { rolename, users } = await bodyOf(call, RoleUsers);
  const role = requireRole(rolename, "unassign role");
  const logins = users.map(({ userlogin }) => userlogin);
  const [people, assigned, groups] = await Promise.all([
    peopleCalled(access, logins),
    assignedRoles(access),
    roleGroups(access),
  ]);
  const items = logins.map((login): Item => {
    const person = people.get(login);
    if (!person) return { intents: [], fault: reason("person.notFound", { person: login }) };
    const { id } = person;
    if (role === ADMINISTRATOR) return { intents: [{ type: "person.demote", person: { id } }] };
    if (role === "User" && person.active && assigned(person).length === 0)
      return { intents: [], fault: reason("input.invalid", { reason: ONLY_LISTED }) };
    const group = groups.get(role);
    return { intents: group ? [{ type: "member.remove", group: { id: group.id }, member: { id } }] : [] };
  });
  return detailsOf(users, await submitBatch(call, items), userFault("unassign role"));
}

const ONLY_LISTED = "Someone with no role is listed as User. To lock them out, deactivate or remove them.";

export async function roleAssignmentReport(call: Call): Promise<object> {
  requireSysadmin(call.access, "report on roles");
  const rolename = call.query.get("rolename");
  const only = rolename ? requireRole(rolename, "make the report") : undefined;
  const [people, assigned] = await Promise.all([usersMatching(call, filterIn(call.query)), assignedRoles(call.access)]);
  return people.flatMap((person) => {
    const roles = listedRoles(assigned, person).flatMap((role) =>
      only && role !== only ? [] : { rolename: role, roletype: "Predefined", grantedthroughgroup: "" },
    );
    return only && roles.length === 0 ? [] : { ...userOf(person), roles };
  });
}
