// The users and groups that roles are assigned to.
import { z } from "zod";
import type { Access } from "@/lib/access/access";
import { Text, Whole } from "@/lib/base/lenient";
import { loginOf } from "@/lib/model/person";
import { peopleById, peopleCalled } from "@/lib/read/query/people";
import { bind, type Call } from "./call";
import { readEmail } from "./emails";
import { invalid } from "./failures";
import { groupsById, USERS } from "./groups";
import { isAdminRole, type Role } from "./roles";

type Principal = { id: number; name: string; isUser: boolean };

export async function principalsById(access: Access, ids: number[]): Promise<Map<number, Principal>> {
  const [people, groups] = await Promise.all([peopleById(access, ids), groupsById(access, ids)]);
  return new Map<number, Principal>([
    ...[...people].map(([asked, person]) => [asked, { id: person.id, name: loginOf(person), isUser: true }] as const),
    ...[...groups.values()].map(({ id, name }) => [id, { id, name, isUser: false }] as const),
  ]);
}

export async function requirePrincipal({ access, params }: Call): Promise<Principal> {
  const { principalId, email: sent } = bind(z.object({ principalId: Whole, email: Text }), params);
  if (principalId !== undefined) {
    const principal = (await principalsById(access, [principalId])).get(principalId);
    if (!principal) throw invalid(`No such user or group: ${principalId}`);
    return principal;
  }
  if (!sent) throw invalid("Must specify an email or user/group ID");
  const { email, fault } = readEmail(sent);
  if (fault) throw invalid(`Invalid email: ${sent}`);
  const person = (await peopleCalled(access, [email])).get(email);
  if (!person) throw invalid(`No such user: ${sent}`);
  return { id: person.id, name: loginOf(person), isUser: true };
}

/** Of the system groups only Users stands for a holder, which is everyone. A site role is only ever a person's. */
export function canHold({ id, isUser }: Principal, role: Role): boolean {
  if (id < 0) return id === USERS.id && !isAdminRole(role);
  return isUser || role.means !== "sysadmin";
}
