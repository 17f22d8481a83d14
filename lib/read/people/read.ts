import { sql } from "drizzle-orm";
import { db } from "@/db/connection";
import { firstRow } from "@/db/sql";
import type { Access } from "@/lib/access/access";
import { mayEditAttribute } from "@/lib/access/attributes";
import { mayName } from "@/lib/access/policy-sql";
import type { Attribute } from "@/lib/model/attribute";
import type { Person } from "@/lib/model/person";
import { loginOf, nameOf } from "@/lib/model/person";
import { refuse } from "@/lib/model/problems";
import { UUID } from "@/lib/model/refs";
import { hasKey } from "@/lib/read/query/condition";
import { searchPeople } from "@/lib/read/query/people";
import type { Named } from "@/lib/read/search/named";
import { listAttributes } from "./attributes";

export type PersonView = Omit<Person, "extras">;

export async function readPerson(access: Access, id: number): Promise<PersonView> {
  const [found] = (await searchPeople(access, { where: hasKey({ id }) })).rows;
  const { extras: _extras, ...person } = found ?? refuse("person.notFound", { person: `#${id}` });
  return person;
}

export async function mayRename(access: Access, id: number): Promise<boolean> {
  if (access.sysadmin || id === access.actor.personId) return true;
  return !!(await firstRow(db(), sql`select 1 from person p where p.id = ${id} and ${mayName(access)}`));
}

export type ProfileAttribute = Attribute & {
  mayEdit: boolean /** Whom the value is the uuid of, as SCIM's manager is. */;
  person?: Named;
};

/** Those that the reader may edit of this person, or else may see and that have a value. */
export async function attributesOf(
  access: Access,
  { id, attributes: values }: PersonView,
): Promise<ProfileAttribute[]> {
  const uuids = Object.values(values).flatMap((value) => (typeof value === "string" && UUID.test(value) ? value : []));
  const [attributes, people] = await Promise.all([
    listAttributes(access, id),
    uuids.length > 0 ? searchPeople(access, { where: { keys: { uuids } } }) : undefined,
  ]);
  const all = attributes.map((attribute): ProfileAttribute => {
    const found = people?.rows.find(({ uuid }) => uuid === values[attribute.name]);
    return {
      ...attribute,
      mayEdit: mayEditAttribute(access, attribute, id),
      person: found && { type: "person", id: found.id, name: nameOf(found), hint: loginOf(found) },
    };
  });
  return all.filter(({ name, mayEdit }) => mayEdit || Object.hasOwn(values, name));
}
