// The one description of users and groups. Reading, filtering, patching and `/Schemas` all follow from it.

import { ENTERPRISE_URN } from "@/lib/model/scim-attributes";
import type { Attribute, ResourceType } from "./attributes";

type Traits = Omit<Attribute, "name" | "description">;

const attribute = (name: string, description: string, traits: Traits = {}): Attribute => ({
  name,
  description,
  ...traits,
});

const texts = (described: Record<string, string>): Attribute[] =>
  Object.entries(described).map(([name, description]) => attribute(name, description));

const link = (...referenceTypes: string[]): Traits => ({ type: "reference", referenceTypes, caseExact: true });
const READ_ONLY: Traits = { mutability: "readOnly" };

const labels = (canonicalValues?: string[]): Attribute[] => [
  attribute("type", "What it is used for. Any text is taken.", { canonicalValues }),
  attribute("primary", "Whether it is the preferred one. At most one is.", { type: "boolean" }),
];

function list(name: string, description: string, types?: string[], value?: Traits): Attribute {
  const subAttributes = [attribute("value", "The entry itself.", value), attribute("display", "A label for it.")];
  return attribute(name, description, { multiValued: true, subAttributes: [...subAttributes, ...labels(types)] });
}

/** Every resource has these, and no schema lists them. */
export const COMMON: Attribute[] = [
  attribute("schemas", "The schemas in use.", { ...READ_ONLY, multiValued: true }),
  attribute("id", "Given by Muster.", { ...READ_ONLY, caseExact: true }),
  attribute("externalId", "Given by the client.", { caseExact: true }),
  attribute("meta", "About the record.", {
    ...READ_ONLY,
    subAttributes: [
      attribute("resourceType", "User or Group.", { caseExact: true }),
      attribute("created", "When it was made.", { type: "dateTime" }),
      attribute("lastModified", "When it last changed.", { type: "dateTime" }),
      attribute("location", "Its address.", link("uri")),
      attribute("version", "Its ETag.", { caseExact: true }),
    ],
  }),
];

export const ENTERPRISE = attribute(ENTERPRISE_URN, "Enterprise User", {
  subAttributes: [
    ...texts({
      employeeNumber: "Their number in the staff records.",
      costCenter: "The cost centre that pays for them.",
      organization: "The organisation that they belong to.",
      division: "The division that they belong to.",
      department: "The department that they belong to.",
    }),
    attribute("manager", "Whom they report to. It grants nothing.", {
      subAttributes: [
        attribute("value", "The manager’s id, known to Muster or not.", { caseExact: true }),
        attribute("$ref", "The manager’s address.", link("User")),
        attribute("displayName", "The manager’s name, where Muster knows it.", READ_ONLY),
      ],
    }),
  ],
});

const USER_NAME = attribute("userName", "The login. It need not be an email address.", { uniqueness: "server" });
const DISPLAY_NAME = attribute("displayName", "The name that Muster shows.");
const ACTIVE = attribute("active", "False ends their access and keeps their memberships.", { type: "boolean" });
const EMAILS = list("emails", "The primary one, or else the first, is their address in Muster.", [
  "work",
  "home",
  "other",
]);

export const USER: ResourceType = {
  kind: "User",
  attributes: [
    ...COMMON,
    { ...USER_NAME, required: true },
    attribute("name", "The parts of their name.", {
      subAttributes: texts({
        formatted: "The whole name.",
        familyName: "Their last name in Muster.",
        givenName: "Their first name in Muster.",
        middleName: "Any names in between.",
        honorificPrefix: "What goes before the name, such as Dr.",
        honorificSuffix: "What goes after the name, such as FRS.",
      }),
    }),
    DISPLAY_NAME,
    attribute("profileUrl", "A page about them.", link("external")),
    ...texts({
      nickName: "What they like to be called.",
      title: "Their job title.",
      userType: "How they are employed, such as Visitor.",
      preferredLanguage: "The language that they would rather read.",
      locale: "How they write dates and numbers.",
      timezone: "Their time zone.",
    }),
    ACTIVE,
    EMAILS,
    list("phoneNumbers", "Their telephone numbers.", ["work", "home", "mobile", "fax", "pager", "other"]),
    list("ims", "Their chat addresses."),
    list("photos", "Addresses of pictures of them.", ["photo", "thumbnail"], link("external")),
    attribute("addresses", "Their postal addresses.", {
      multiValued: true,
      subAttributes: [
        ...texts({
          formatted: "The whole address.",
          streetAddress: "The building and street.",
          locality: "The town.",
          region: "The county or state.",
          postalCode: "The postcode.",
          country: "The country.",
        }),
        ...labels(["work", "home", "other"]),
      ],
    }),
    attribute("groups", "The groups that they are in. Edit the group to change this.", {
      ...READ_ONLY,
      multiValued: true,
      subAttributes: [
        attribute("value", "The group’s id.", { ...READ_ONLY, caseExact: true }),
        attribute("$ref", "The group’s address.", { ...READ_ONLY, ...link("Group") }),
        attribute("display", "The group’s name.", READ_ONLY),
        attribute("type", "How they are in it.", { ...READ_ONLY, canonicalValues: ["direct", "indirect"] }),
      ],
    }),
    list("entitlements", "Kept for the client. They grant nothing in Muster."),
    list("roles", "Kept for the client. They grant nothing in Muster."),
    list("x509Certificates", "Their certificates, in base64.", undefined, { type: "binary", caseExact: true }),
    ENTERPRISE,
  ],
};

export const ODM_USER: ResourceType = {
  kind: "User",
  attributes: [
    ...COMMON,
    USER_NAME,
    { ...DISPLAY_NAME, required: true },
    { ...ACTIVE, required: true },
    { ...EMAILS, required: true, mutability: "immutable" },
  ],
};

export const MEMBERS = attribute("members", "The people and groups that are directly in it.", {
  multiValued: true,
  subAttributes: [
    attribute("value", "The member’s id.", { mutability: "immutable", caseExact: true }),
    attribute("$ref", "The member’s address.", { mutability: "immutable", ...link("User", "Group") }),
    attribute("type", "What the member is.", { mutability: "immutable", canonicalValues: ["User", "Group"] }),
    attribute("display", "The member’s name.", READ_ONLY),
  ],
});

const groupType = (name: Traits): ResourceType => ({
  kind: "Group",
  attributes: [...COMMON, attribute("displayName", "The group’s name.", { required: true, ...name }), MEMBERS],
});

export const GROUP = groupType({ uniqueness: "server" });
export const ODM_GROUP = groupType({ caseExact: true });
