import { z } from "zod";
import type { Access } from "@/lib/access/access";
import { personNamed, personRef } from "@/lib/doors/api/names";
import { flag, pageFrom, q, stretchOf } from "@/lib/doors/api/parameters";
import { list, read, type Written, write } from "@/lib/doors/api/route";
import { personalData } from "@/lib/files/export/personal";
import { AttributeValue } from "@/lib/model/attribute";
import { exportedOf, exportedShape, shownShape } from "@/lib/model/fields/field";
import { PERSON_FIELDS } from "@/lib/model/fields/person";
import type { Intent } from "@/lib/model/intents/intent";
import type { PersonRef } from "@/lib/model/refs";
import { withScim } from "@/lib/model/scim-attributes";
import { listAttributes } from "@/lib/read/people/attributes";
import { peopleFilter } from "@/lib/read/people/filter";
import { inReadContext } from "@/lib/read/query/context";
import type { PersonRecord } from "@/lib/read/query/people";
import { searchDeleted, searchPeople, writtenPerson } from "@/lib/read/query/people";
import { erase } from "@/lib/workflows/erase/erase";
import { submitIntents } from "@/lib/write/submit";

export const PersonItem = z
  .object({ uuid: z.string(), ...shownShape(PERSON_FIELDS), attributes: z.record(z.string(), AttributeValue) })
  .meta({ id: "Person", description: "What you may not see is blank" });

export const showPerson = (person: PersonRecord): z.input<typeof PersonItem> => ({
  uuid: person.uuid,
  ...exportedOf(PERSON_FIELDS, person),
  extras: withScim(person.extras, person.attributes),
});

const Fields = z.strictObject(exportedShape(PERSON_FIELDS));

async function change(
  access: Access,
  intent: Intent,
  dryRun: boolean | undefined,
): Promise<Written<z.input<typeof PersonItem>>> {
  const outcome = await submitIntents(access.actor, [intent], { dryRun });
  return { outcome, item: async () => showPerson(await writtenPerson(access, outcome.subjects[0] ?? 0)) };
}

/** People may edit themselves, which they are known to be doing only when they are named by id. */
async function subjectOf(access: Access, word: string): Promise<PersonRef> {
  return access.sysadmin ? personRef(word) : { id: (await personNamed(access, word)).id };
}

export const PEOPLE_ROUTES = [
  list(
    {
      id: "listPeople",
      path: "/people",
      summary: "List people",
      about: "Those whom you may see, in the order of their creation.",
      item: PersonItem,
      query: {
        q,
        filter: z
          .string()
          .optional()
          .describe('In SCIM’s syntax, on fields and attributes: department eq "Biology" and active eq true'),
        deleted: flag("The deleted people, who can be erased, in place of the others"),
      },
    },
    ({ access, query }) =>
      inReadContext(access.actor, async (context) => {
        const filter = query.filter === undefined ? [] : [peopleFilter(query.filter, await listAttributes(context))];
        const search = { where: { all: [{ matches: query.q ?? "" }, ...filter] }, ...stretchOf(query) };
        const { rows } = await (query.deleted ? searchDeleted : searchPeople)(context, search);
        return pageFrom(rows, query, ({ id }) => id, showPerson);
      }),
  ),
  write(
    {
      id: "createPerson",
      method: "POST",
      path: "/people",
      summary: "Create a person",
      about: "A login or an external id that someone has is refused.",
      body: Fields,
      item: PersonItem,
    },
    ({ access, body, query }) => change(access, { type: "person.create", fields: body, checkId: true }, query.dryRun),
  ),
  read(
    { id: "getPerson", path: "/people/{person}", summary: "Read a person", answer: PersonItem },
    async ({ access, path }) => showPerson(await personNamed(access, path.person)),
  ),
  write(
    {
      id: "updatePerson",
      method: "PATCH",
      path: "/people/{person}",
      summary: "Edit a person",
      about:
        "A field that is left out stays as it is. A former email becomes an other address, unless you send otherAddresses too.",
      body: Fields,
      item: PersonItem,
    },
    async ({ access, path, body, query }) =>
      change(
        access,
        { type: "person.update", person: await subjectOf(access, path.person), fields: body, isPatch: true },
        query.dryRun,
      ),
  ),
  write(
    { id: "deletePerson", method: "DELETE", path: "/people/{person}", summary: "Delete a person", item: PersonItem },
    async ({ access, path, query }) =>
      change(access, { type: "person.delete", person: await subjectOf(access, path.person) }, query.dryRun),
  ),
  write(
    {
      id: "offboardPerson",
      method: "POST",
      path: "/people/{person}/offboard",
      summary: "Deactivate a person, and take away every membership and right",
      item: PersonItem,
    },
    async ({ access, path, query }) =>
      change(access, { type: "person.offboard", person: await subjectOf(access, path.person) }, query.dryRun),
  ),
  write(
    {
      id: "mergePeople",
      method: "POST",
      path: "/people/{person}/merge",
      summary: "Merge someone into this person",
      body: z.strictObject({ from: z.string().describe("The login or the uuid of the record that goes") }),
      item: PersonItem,
    },
    ({ access, path, body, query }) =>
      change(
        access,
        { type: "person.merge", person: personRef(path.person), from: personRef(body.from) },
        query.dryRun,
      ),
  ),
  write(
    {
      id: "erasePerson",
      method: "POST",
      path: "/people/{uuid}/erase",
      summary: "Erase a deleted person",
      about: "It cannot be undone.",
      item: z.null(),
    },
    async ({ access, path, query }) => ({ outcome: await erase(access, { uuid: path.uuid.toLowerCase() }, query) }),
  ),
  read(
    {
      id: "getPersonalData",
      path: "/people/{person}/data",
      summary: "All that Muster holds about a person",
      about: "For themselves, or a sysadmin.",
      answer: z.looseObject({}),
    },
    async ({ access, path }) => ({ ...(await personalData(access, (await personNamed(access, path.person)).id)) }),
  ),
];
