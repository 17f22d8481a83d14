import type { Access } from "@/lib/access/access";
import { refuse } from "@/lib/changes/problems";
import { hasKey } from "@/lib/query/condition";
import { searchPeople } from "@/lib/query/people";
import type { Person } from "./person";

export type PersonView = Omit<Person, "extras">;

export async function readPerson(access: Access, id: number): Promise<PersonView> {
  const [found] = (await searchPeople(access, { where: hasKey({ id }) })).rows;
  const { extras: _extras, ...person } = found ?? refuse("person.notFound", { person: `#${id}` });
  return person;
}
