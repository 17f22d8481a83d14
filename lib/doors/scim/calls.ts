// Every call of the standard profile, and what it does with each parameter that the RFCs define.
import type { DeclaredCall } from "@/lib/files/http/calls";
import type { ResourceType } from "./attributes";
import { GROUP, USER } from "./schemas";

/** The attributes that a client may set, with the enterprise ones by their short names. */
export const writable = ({ attributes }: ResourceType): string[] =>
  attributes
    .flatMap((each) => (each.name.startsWith("urn:") ? (each.subAttributes ?? []) : each))
    .flatMap(({ name, mutability }) => (mutability === "readOnly" ? [] : name));

export const because = (why: string, ...names: string[]): Record<string, string> =>
  Object.fromEntries(names.map((name) => [name, why]));

export const SCHEMAS = { schemas: "The address says what the body is." };
export const GIVEN_BY_MUSTER = because("Muster sets these.", "id", "meta");
export const MEMBER_DETAILS = because(
  "A member is known by `value`.",
  "members.display",
  "members.type",
  "members.$ref",
);
export const OPERATIONS = ["Operations.op", "Operations.path", "Operations.value"];
export const NO_PASSWORD = {
  password: { why: "Muster takes no password from a provider. Turn off password sync, and use single sign-on." },
};

const PROJECTION = ["attributes", "excludedAttributes"];
const LISTING = {
  honoured: ["filter", "sortBy", "sortOrder", "startIndex", "count", ...PROJECTION],
  refused: { cursor: { why: "Ask for each page by `startIndex`." } },
};
const USER_BODY = {
  ...SCHEMAS,
  ...GIVEN_BY_MUSTER,
  groups: "It is read-only. Edit the group.",
  password: "It is thrown away. Okta sends one with every new user, wanted or not.",
};
const GROUP_BODY = { ...SCHEMAS, ...GIVEN_BY_MUSTER, ...MEMBER_DETAILS };

const searching = (path: string, does: string): DeclaredCall => ({
  name: `POST ${path}/.search`,
  does,
  ...LISTING,
  harmless: SCHEMAS,
});

export type ResourceCalls = {
  all: Record<"GET" | "POST", DeclaredCall>;
  search: DeclaredCall;
  one: Record<"GET" | "PUT" | "PATCH" | "DELETE", DeclaredCall>;
};

function callsOn(
  type: ResourceType,
  harmless: Record<string, string>,
  refusedInPatch?: DeclaredCall["refused"],
): ResourceCalls {
  const [path, noun] = [`/${type.kind}s`, type.kind.toLowerCase()];
  const attributes = [...writable(type), ...PROJECTION];
  return {
    all: {
      GET: { name: `GET ${path}`, does: `Lists ${noun}s.`, ...LISTING },
      POST: { name: `POST ${path}`, does: `Creates a ${noun}.`, honoured: attributes, harmless },
    },
    search: searching(path, `Lists ${noun}s, with the parameters in the body.`),
    one: {
      GET: { name: `GET ${path}/{id}`, does: `Reads a ${noun}.`, honoured: [...PROJECTION, "If-None-Match"] },
      PUT: { name: `PUT ${path}/{id}`, does: `Replaces a ${noun}.`, honoured: [...attributes, "If-Match"], harmless },
      PATCH: {
        name: `PATCH ${path}/{id}`,
        does: `Edits a ${noun}.`,
        honoured: [...OPERATIONS, ...PROJECTION, "If-Match"],
        harmless: SCHEMAS,
        refused: refusedInPatch,
      },
      DELETE: { name: `DELETE ${path}/{id}`, does: `Deletes a ${noun}.`, honoured: ["If-Match"] },
    },
  };
}

export const USER_CALLS = callsOn(USER, USER_BODY, NO_PASSWORD);
export const GROUP_CALLS = callsOn(GROUP, GROUP_BODY);

const BOTH = "Lists users and then groups, each sorted on their own.";
export const LIST_ALL: DeclaredCall = { name: "GET /", does: BOTH, ...LISTING };
export const SEARCH_ALL = searching("", BOTH);

export const BULK: DeclaredCall = {
  name: "POST /Bulk",
  does: "Runs writes to users and groups, each as a change of its own and under the rules of its own call.",
  honoured: ["failOnErrors", ...["method", "path", "bulkId", "version", "data"].map((name) => `Operations.${name}`)],
  harmless: SCHEMAS,
};

const describing = (path: string, what: string): DeclaredCall => ({
  name: `GET ${path}`,
  does: `Describes ${what}. A \`filter\` is 403.`,
  honoured: [],
  harmless: because("The answer is always whole.", "sortBy", "sortOrder", "startIndex", "count", ...PROJECTION),
});

export const DISCOVERY = {
  configuration: describing("/ServiceProviderConfig", "what Muster supports"),
  resourceTypes: describing("/ResourceTypes", "users and groups, or with `/{id}` one of the two"),
  schemas: describing("/Schemas", "the attributes, or with `/{id}` those of one schema"),
};

export const STANDARD_CALLS: DeclaredCall[] = [
  ...[USER_CALLS, GROUP_CALLS].flatMap(({ all, search, one }) => [
    ...Object.values(all),
    search,
    ...Object.values(one),
  ]),
  LIST_ALL,
  SEARCH_ALL,
  BULK,
  ...Object.values(DISCOVERY),
];
