// Genestack ODM's profile.
import { callerOf } from "@/lib/auth/api-caller";
import { quoted } from "@/lib/base/words";
import { resolve } from "./attributes";
import type { Endpoint } from "./endpoint";
import { errorBody, fail, invalid } from "./errors";
import { groupEndpoint } from "./groups";
import { byMethod, type Call, type Door, noRoute, type Reply, serve } from "./http";
import { list } from "./listing";
import { ODM_USERS } from "./odm-users";
import { ODM } from "./profile";
import { create, resourceMethods } from "./resources";
import { ODM_GROUP } from "./schemas";
import { listIn } from "./values";

const ODM_GROUPS: Endpoint = {
  ...groupEndpoint({
    profile: ODM,
    type: ODM_GROUP,
    among: "own",
    right: "admin",
    refuseHidden: () => fail(403, "Only an admin of this group, or someone who manages all groups, may change it."),
    unique: "externalId",
    typedMembers: false,
    async firstMembers({ actor }, id, members) {
      if (listIn(members).length > 0) invalid("invalidValue", "members must be empty. Add them with PATCH afterwards.");
      if (actor.personId === null) return [];
      // A manager is ODM's "Group admin".
      return [{ intents: [{ type: "member.add", group: { id }, member: { id: actor.personId }, role: "manager" }] }];
    },
  }),
  replace: undefined,
  checkFilter(filter) {
    const isByName = filter.kind === "test" && resolve(ODM_GROUP, filter.attribute)?.[0].name === "displayName";
    if (!isByName || filter.operator !== "eq")
      invalid("invalidFilter", "Groups can be filtered only with displayName eq.");
  },
};

const ENDPOINTS = new Map([
  ["Users", ODM_USERS],
  ["Groups", ODM_GROUPS],
]);

function route(call: Call): Promise<Reply> {
  const [name = "", id, ...more] = call.path;
  const endpoint = ENDPOINTS.get(name);
  if (!endpoint || more.length > 0 || id === ".search") return noRoute();
  if (id === undefined)
    return byMethod(call, {
      async GET() {
        const { body, count } = await list(call.actor, [endpoint], call.parameters);
        return { status: 200, body: { ...body, itemsPerPage: count } };
      },
      POST: () => create(call, endpoint),
    });
  const { kind } = endpoint.type;
  const key = ODM.keyOf(kind, id) ?? invalid("invalidValue", `${quoted(id)} is not the id of a ${kind.toLowerCase()}.`);
  return byMethod(
    call,
    resourceMethods(call, endpoint, key, (known) =>
      known.length === 0 ? { only: false, names: ["members"] } : undefined,
    ),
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
