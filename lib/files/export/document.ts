// Muster's own JSON. Export writes it, import reads it, and its JSON Schema is made from these definitions.
import { z } from "zod";
import { PRIVILEGES } from "@/lib/model/grant";
import { KINDS, OPERATORS } from "@/lib/model/group";
import { ROLES } from "@/lib/model/membership";
import { SITE_ROLES } from "@/lib/model/person";

const text = z.string().optional();
const extras = z
  .record(z.string(), z.unknown())
  .optional()
  .describe("What an API stores for itself, under its own key");
const path = z.string().describe("Names joined by colons");
const login = z.string().describe("An email address or a username");
const date = z.string().nullish().describe("An ISO 8601 instant, or a day in the site's time zone");

export const DocumentFolder = z.object({ path, displayName: text, description: text });

export const DocumentPerson = z.object({
  email: z.string().nullish(),
  username: z.string().nullish(),
  firstName: text,
  lastName: text,
  displayName: text,
  externalId: z.string().nullish(),
  siteRole: z.enum(SITE_ROLES).optional(),
  active: z.boolean().optional(),
  extras,
});

export const DocumentGroup = z.object({
  path,
  displayName: text,
  nameFollows: z.boolean().optional().describe("The name is made again whenever the display name changes"),
  kind: z.enum(KINDS).optional(),
  description: text,
  externalId: z.string().nullish(),
  types: z.array(z.string()).optional(),
  attributes: z.record(z.string(), z.string()).optional(),
  formerPaths: z.array(path).optional(),
  composite: z.object({ operator: z.enum(OPERATORS), left: path, right: path }).nullish(),
  needsPi: z.boolean().optional().describe("A lab that has lost its PI"),
  extras,
});

export const DocumentMembership = z
  .object({
    group: path,
    person: login.optional(),
    memberGroup: path.optional(),
    role: z.enum(ROLES).optional(),
    starts: date,
    ends: date,
  })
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

const Document = z
  .object({
    format: z.literal("muster"),
    version: z.literal(DOCUMENT_VERSION),
    folders: z.array(DocumentFolder).optional(),
    people: z.array(DocumentPerson).optional(),
    groups: z.array(DocumentGroup).optional(),
    memberships: z.array(DocumentMembership).optional(),
    grants: z.array(DocumentGrant).optional(),
  })
  .meta({ title: "Muster directory" });

export const documentSchema = (): object => z.toJSONSchema(Document, { io: "input" });
