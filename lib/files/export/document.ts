// Muster's own JSON. Export writes it, import reads it, and its JSON Schema is made from these definitions.
import { z } from "zod";
import { ATTRIBUTE_FIELDS } from "@/lib/model/fields/attribute";
import { exportedShape } from "@/lib/model/fields/field";
import { FOLDER_FIELDS } from "@/lib/model/fields/folder";
import { GROUP_FIELDS } from "@/lib/model/fields/group";
import { Terms } from "@/lib/model/fields/membership";
import { PERSON_FIELDS } from "@/lib/model/fields/person";
import { PRIVILEGES } from "@/lib/model/grant";
import { OPERATORS } from "@/lib/model/group";

const path = z.string().describe("Names joined by colons");
const login = z.string().describe("An email address or a username");

export const DocumentFolder = z.object({ path, ...exportedShape(FOLDER_FIELDS) });

export const DocumentAttribute = z.object({ name: z.string(), ...exportedShape(ATTRIBUTE_FIELDS) });

export const DocumentPerson = z.object(exportedShape(PERSON_FIELDS));

export const DocumentGroup = z.object({
  path,
  ...exportedShape(GROUP_FIELDS),
  composite: z.object({ operator: z.enum(OPERATORS), left: path, right: path }).nullish(),
  needsPi: z.boolean().optional().describe("A lab that has lost its PI"),
});

export const DocumentMembership = z
  .object({ group: path, person: login.optional(), memberGroup: path.optional(), ...Terms.shape })
  .describe("Names either a person or a memberGroup");

export const DocumentGrant = z
  .object({
    group: path.optional(),
    folder: path.optional().describe("The root's path is empty"),
    person: login.optional(),
    holderGroup: path.optional(),
    everyone: z.literal(true).optional(),
    privilege: z.enum(PRIVILEGES),
  })
  .describe("On either a group or a folder; to a person, a holderGroup or everyone");

export const DOCUMENT_VERSION = 1;

export const Document = z
  .object({
    format: z.literal("muster"),
    version: z.literal(DOCUMENT_VERSION),
    attributes: z.array(DocumentAttribute).optional(),
    folders: z.array(DocumentFolder).optional(),
    people: z.array(DocumentPerson).optional(),
    groups: z.array(DocumentGroup).optional(),
    memberships: z.array(DocumentMembership).optional(),
    grants: z.array(DocumentGrant).optional(),
  })
  .meta({ title: "Muster directory" });

export const documentSchema = (): object => z.toJSONSchema(Document, { io: "input" });
