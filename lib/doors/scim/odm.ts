// Genestack ODM's profile.
import { callerOf } from "@/lib/auth/api-caller";
import { quoted } from "@/lib/base/words";
import { coreUrn, type Kind, resolve } from "./attributes";
import type { Endpoint } from "./endpoint";
import { errorBody, fail, invalid } from "./errors";
import { groupEndpoint } from "./groups";
import { byMethod, type Call, type Door, noRoute, type Reply, serve } from "./http";
import { list } from "./listing";
import { ODM_GROUP_CALLS, ODM_USER_CALLS } from "./odm-calls";
import { ODM_USERS } from "./odm-users";
import type { Patch } from "./operations";
import { ODM } from "./profile";
import { create, resourceMethods } from "./resources";
import { ODM_GROUP } from "./schemas";
import { listIn, textIn } from "./values";

const ODM_GROUPS: Endpoint = {
  ...groupEndpoint({
    profile: ODM,
    type: ODM_GROUP,
    among: "own",
    right: "admin",
    refuseHidden: () => fail(403, "Only an admin of this group, or someone who manages all groups, may change it."),
    unique: "externalId",
    typedMembers: false,
    async firstMembers({ actor }, id) {
      if (actor.personId === null) return [];
      // A manager is ODM's "Group admin".
      return [{ intents: [{ type: "member.add", group: { id }, member: { id: actor.personId }, role: "manager" }] }];
    },
  }),
  checkFilter(filter) {
    const isByName = filter.kind === "test" && resolve(ODM_GROUP, filter.attribute)?.[0].name === "displayName";
    if (!isByName || filter.operator !== "eq")
      invalid("invalidFilter", "Groups can be filtered only with displayName eq.");
  },
};

const ROUTES = new Map([
  ["Users", { endpoint: ODM_USERS, calls: ODM_USER_CALLS }],
  ["Groups", { endpoint: ODM_GROUPS, calls: ODM_GROUP_CALLS }],
]);

function requireSameSchemas(kind: Kind, { skipped }: Patch): void {
  for (const { name, op, value } of skipped) {
    const urns = listIn(value).map((urn) => textIn(urn)?.toLowerCase());
    const isEcho =
      op !== "remove" && urns.every((urn) => urn === coreUrn(kind).toLowerCase()) && (op === "add" || urns.length > 0);
    if (name === "schemas" && !isEcho) invalid("mutability", "schemas cannot be changed.");
  }
}

function route(call: Call): Promise<Reply> {
  const [name = "", id, ...more] = call.path;
  const found = ROUTES.get(name);
  if (!found || more.length > 0 || id === ".search") return noRoute();
  const { endpoint, calls } = found;
  if (id === undefined)
    return byMethod(call, calls.all, {
      async GET() {
        const { body, count } = await list(call.actor, [endpoint], call.parameters);
        return { status: 200, body: { ...body, itemsPerPage: count } };
      },
      POST: (post) => create(post, endpoint),
    });
  const { kind } = endpoint.type;
  const key = ODM.keyOf(kind, id) ?? invalid("invalidValue", `${quoted(id)} is not the id of a ${kind.toLowerCase()}.`);
  return byMethod(
    call,
    calls.one,
    resourceMethods(endpoint, key, {
      check: (patch) => requireSameSchemas(kind, patch),
      answerWith: ({ operations }) => (operations.length === 0 ? { only: false, names: ["members"] } : undefined),
    }),
  );
}

const DOOR: Door = {
  profile: ODM,
  caller: (headers) => callerOf(headers.get("authorization"), ODM.door, { token: headers.get("genestack-api-token") }),
  heed: (query) => ({
    parameters(name) {
      const value = query.get(name);
      if (name === "excludedAttributes") return value?.split(",").filter((each) => /^\s*members\s*$/i.test(each));
      return ["filter", "startIndex", "count"].includes(name) ? value : undefined;
    },
  }),
  route,
  errorBody: (error) =>
    error.status === 401 || error.status >= 500 ? { error: { message: error.message } } : errorBody(error),
};

export const serveOdm = (request: Request): Promise<Response> => serve(DOOR, request);
