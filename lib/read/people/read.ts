import type { Access } from "@/lib/access/access";
import type { Person } from "@/lib/model/person";
import { refuse } from "@/lib/model/problems";
import { hasKey } from "@/lib/read/query/condition";
import { searchPeople } from "@/lib/read/query/people";

export type PersonView = Omit<Person, "extras">;

export async function readPerson(access: Access, id: number): Promise<PersonView> {
  const [found] = (await searchPeople(access, { where: hasKey({ id }) })).rows;
  const { extras: _extras, ...person } = found ?? refuse("person.notFound", { person: `#${id}` });
  return person;
}
