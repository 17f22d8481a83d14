import type { DeclaredCall } from "@/lib/files/http/calls";
import { type Attribute, coreUrn, isExtension, type ResourceType } from "./attributes";
import { MAX_BULK_OPERATIONS } from "./bulk";
import { DISCOVERY } from "./calls";
import { fail } from "./errors";
import { byMethod, type Call, MAX_BYTES, noRoute, type Reply } from "./http";
import { listResponse, MAX_RESULTS } from "./listing";
import { addressOf, STANDARD } from "./profile";
import { COMMON, ENTERPRISE, GROUP, USER } from "./schemas";

type Described = { id: string };

const ABOUT = { User: "User Account", Group: "Group" };

function document<Fields>(resourceType: string, path: string, fields: Fields): Fields {
  return { schemas: [coreUrn(resourceType)], ...fields, meta: { resourceType, location: addressOf(STANDARD, path) } };
}

const configuration = (): object =>
  document("ServiceProviderConfig", "ServiceProviderConfig", {
    patch: { supported: true },
    bulk: { supported: true, maxOperations: MAX_BULK_OPERATIONS, maxPayloadSize: MAX_BYTES.other },
    filter: { supported: true, maxResults: MAX_RESULTS },
    sort: { supported: true },
    etag: { supported: true },
    changePassword: { supported: false },
    authenticationSchemes: [
      {
        type: "oauthbearertoken",
        name: "Bearer token",
        description: "A token made in Muster’s Settings.",
        primary: true,
      },
    ],
  });

function resourceType({ kind, attributes }: ResourceType): Described {
  const schemaExtensions = attributes.filter(isExtension).map(({ name }) => ({ schema: name, required: false }));
  return document("ResourceType", `ResourceTypes/${kind}`, {
    id: kind,
    name: kind,
    description: ABOUT[kind],
    endpoint: `/${kind}s`,
    schema: coreUrn(kind),
    ...(schemaExtensions.length > 0 && { schemaExtensions }),
  });
}

function published({ name, type, subAttributes, ...traits }: Attribute): object {
  return {
    name,
    type: subAttributes ? "complex" : (type ?? "string"),
    multiValued: false,
    required: false,
    caseExact: false,
    mutability: "readWrite",
    returned: "default",
    uniqueness: "none",
    ...traits,
    subAttributes: subAttributes?.map(published),
  };
}

function schema(id: string, name: string, description: string, all: Attribute[] = []): Described {
  const attributes = all.filter((each) => !COMMON.includes(each) && !isExtension(each)).map(published);
  return document("Schema", `Schemas/${id}`, { id, name, description, attributes });
}

const schemas = (): Described[] => [
  ...[USER, GROUP].map(({ kind, attributes }) => schema(coreUrn(kind), kind, ABOUT[kind], attributes)),
  schema(ENTERPRISE.name, "EnterpriseUser", ENTERPRISE.description, ENTERPRISE.subAttributes),
];

function oneOrAll(all: Described[], id: string | undefined): object {
  if (id === undefined) return listResponse(all);
  return all.find((each) => each.id.toLowerCase() === id.toLowerCase()) ?? noRoute();
}

const ROUTES = new Map<string, [DeclaredCall, (id: string | undefined) => object]>([
  ["serviceproviderconfig", [DISCOVERY.configuration, (id) => (id === undefined ? configuration() : noRoute())]],
  ["resourcetypes", [DISCOVERY.resourceTypes, (id) => oneOrAll([USER, GROUP].map(resourceType), id)]],
  ["schemas", [DISCOVERY.schemas, (id) => oneOrAll(schemas(), id)]],
]);

export function discover(call: Call, route: string, id: string | undefined): Promise<Reply> {
  const [GET, describe] = ROUTES.get(route) ?? noRoute();
  return byMethod(
    call,
    { GET },
    {
      GET: () =>
        call.parameters("filter") ? fail(403, "This address takes no filter.") : { status: 200, body: describe(id) },
    },
  );
}
