import type { Access } from "@/lib/access/access";
import { ROOT_ID } from "@/lib/model/folder";
import { usernameOf } from "@/lib/model/person";
import { ownRecord, type PersonRecord, peopleById } from "@/lib/read/query/people";
import { requireApplied, submitIntents } from "@/lib/write/submit";
import type { Handler } from "./call";
import { Failure } from "./failures";

export function userOf(person: PersonRecord): object {
  return {
    id: person.id,
    username: usernameOf(person),
    email: person.email ?? "",
    firstName: person.firstName,
    lastName: person.lastName,
    // Nobody has a folder of their own, but clients expect a number.
    homeFolderId: ROOT_ID,
    workbenchId: null,
    hasPiRole: person.siteRole === "pi",
    hasSysAdminRole: person.siteRole === "sysadmin",
    _links: [],
  };
}

export async function requireUser(access: Access, id: number): Promise<PersonRecord> {
  const person = (await peopleById(access, [id])).get(id);
  if (!person) throw new Failure(404, `No user with id=${id}`);
  return person;
}

export const whoami: Handler = async ({ access }) => userOf(await ownRecord(access));

export function setActive(active: boolean): Handler {
  return async ({ access, id }) => {
    await requireUser(access, id);
    requireApplied(await submitIntents(access.actor, [{ type: "person.update", person: { id }, fields: { active } }]));
    return undefined;
  };
}
