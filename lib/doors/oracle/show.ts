// How the lists and the reports find and show people and groups.
import { z } from "zod";
import { Text } from "@/lib/base/lenient";
import { keyOf } from "@/lib/base/normalize";
import { usernameOf } from "@/lib/model/person";
import { recordedIn } from "@/lib/model/recorded-roles";
import { BY_NAME } from "@/lib/read/query/condition";
import { nameFrom } from "@/lib/read/query/group-names";
import type { GroupRecord } from "@/lib/read/query/groups";
import { type PersonRecord, searchPeople } from "@/lib/read/query/people";
import type { Call } from "./call";
import type { Predefined } from "./predefined";

export function userOf(person: PersonRecord): object {
  return {
    userlogin: usernameOf(person),
    firstname: person.firstName,
    lastname: person.lastName,
    email: person.email ?? "",
  };
}

export const summaryOfRole = (role: Predefined): object => ({ groupname: role, description: "", type: "PREDEFINED" });

export function summaryOf({ home }: Call, group: GroupRecord): object {
  const role = recordedIn(group);
  if (role) return summaryOfRole(role);
  return { groupname: nameFrom(home.path, group), description: group.description, type: "EPM" };
}

export const UserFilter = z.object({ userlogin: Text, userattribute: Text });
type UserFilter = z.infer<typeof UserFilter>;

export const filterIn = (query: URLSearchParams): UserFilter => UserFilter.parse(Object.fromEntries(query));

export async function usersMatching(
  { access }: Call,
  { userlogin, userattribute }: Partial<UserFilter> = {},
): Promise<PersonRecord[]> {
  const [login, attribute] = [keyOf(userlogin ?? ""), keyOf(userattribute ?? "")];
  return (await searchPeople(access, { order: BY_NAME })).rows.filter((person) => {
    const logins = [person.email, person.username].map((each) => keyOf(each ?? ""));
    const texts = [...logins, keyOf(person.firstName), keyOf(person.lastName)];
    const others = [...person.otherAddresses, ...person.otherUsernames].map(keyOf);
    return (!login || [...logins, ...others].includes(login)) && texts.some((text) => text.includes(attribute));
  });
}
