import { z } from "zod";
import type { Access } from "@/lib/access/access";
import { keyOf } from "@/lib/base/normalize";
import { pageFrom, placeOf } from "@/lib/doors/api/parameters";
import { list, read, write } from "@/lib/doors/api/route";
import type { Attribute } from "@/lib/model/attribute";
import { ATTRIBUTE_FIELDS } from "@/lib/model/fields/attribute";
import { exportedOf, exportedShape, shownShape } from "@/lib/model/fields/field";
import { refuse } from "@/lib/model/problems";
import { listAttributes } from "@/lib/read/people/attributes";
import { removeAttribute } from "@/lib/write/remove-attribute";
import { submitIntents } from "@/lib/write/submit";

const AttributeItem = z.object({ name: z.string(), ...shownShape(ATTRIBUTE_FIELDS) }).meta({ id: "Attribute" });
const Fields = z.strictObject(exportedShape(ATTRIBUTE_FIELDS));

/** One's own are among them. */
const attributesFor = (access: Access): Promise<Attribute[]> =>
  listAttributes(access, access.actor.personId ?? undefined);

async function attributeNamed(access: Access, name: string): Promise<z.input<typeof AttributeItem>> {
  const found = (await attributesFor(access)).find((attribute) => keyOf(attribute.name) === keyOf(name));
  return exportedOf(ATTRIBUTE_FIELDS, found ?? refuse("attribute.notFound", { attribute: name }));
}

export const ATTRIBUTE_ROUTES = [
  list(
    {
      id: "listAttributes",
      path: "/attributes",
      summary: "List the attributes that people can have",
      item: AttributeItem,
    },
    async ({ access, query }) => {
      const later = (await attributesFor(access))
        .filter(({ id }) => id > placeOf(query)[0])
        .sort((a, b) => a.id - b.id);
      return pageFrom(
        later,
        query,
        ({ id }) => id,
        (attribute) => exportedOf(ATTRIBUTE_FIELDS, attribute),
      );
    },
  ),
  write(
    {
      id: "defineAttribute",
      method: "POST",
      path: "/attributes",
      summary: "Define an attribute",
      about: "To define one again in the same way changes nothing.",
      body: z.strictObject({
        name: z.string().describe("Letters, digits, hyphens and underscores. It never changes"),
        ...Fields.shape,
      }),
      item: AttributeItem,
    },
    async ({ access, body: { name, ...fields }, query }) => ({
      outcome: await submitIntents(access.actor, [{ type: "attribute.define", name, fields }], query),
      item: () => attributeNamed(access, name),
    }),
  ),
  read(
    { id: "getAttribute", path: "/attributes/{attribute}", summary: "Read an attribute", answer: AttributeItem },
    ({ access, path }) => attributeNamed(access, path.attribute),
  ),
  write(
    {
      id: "updateAttribute",
      method: "PATCH",
      path: "/attributes/{attribute}",
      summary: "Edit an attribute",
      body: Fields,
      item: AttributeItem,
    },
    async ({ access, path, body, query }) => ({
      outcome: await submitIntents(
        access.actor,
        [{ type: "attribute.update", name: path.attribute, fields: body }],
        query,
      ),
      item: () => attributeNamed(access, path.attribute),
    }),
  ),
  write(
    {
      id: "deleteAttribute",
      method: "DELETE",
      path: "/attributes/{attribute}",
      summary: "Delete an attribute, with everyone’s value for it",
      item: AttributeItem,
    },
    async ({ access, path, query }) => {
      const item = await attributeNamed(access, path.attribute);
      return { outcome: await removeAttribute(access, item.name, query), item: async () => item };
    },
  ),
];
