// The standard profile: RFC 7643 and RFC 7644.
import { callerOf } from "@/lib/auth/api-caller";
import { quoted } from "@/lib/base/words";
import type { DeclaredCall } from "@/lib/files/http/calls";
import type { Key } from "@/lib/read/query/condition";
import { bulk } from "./bulk";
import { BULK, GROUP_CALLS, LIST_ALL, type ResourceCalls, SEARCH_ALL, USER_CALLS } from "./calls";
import { discover } from "./discovery";
import { type Endpoint, notFound, type Replaceable } from "./endpoint";
import { errorBody, invalid } from "./errors";
import { groupEndpoint, settingMembers } from "./groups";
import { byMethod, type Call, type Door, MAX_BYTES, noRoute, type Reply, serve } from "./http";
import { list, type Parameters, projectionIn } from "./listing";
import { memberItems } from "./member-edits";
import type { Patch } from "./operations";
import { STANDARD } from "./profile";
import { create, replace, resourceMethods } from "./resources";
import { ENTERPRISE, GROUP } from "./schemas";
import { USERS } from "./users";
import { entry, messageIn } from "./values";

const GROUPS = groupEndpoint({
  profile: STANDARD,
  type: GROUP,
  among: "view",
  right: "update",
  refuseHidden: () => notFound("Group"),
  unique: "displayName",
  typedMembers: true,
  firstMembers: (context, groupId, members) => memberItems(context, STANDARD, groupId, settingMembers("add", members)),
});

type Route = { endpoint: Replaceable; calls: ResourceCalls };

const USER_ROUTE: Route = { endpoint: USERS, calls: USER_CALLS };

const ROUTES = new Map([
  ["users", USER_ROUTE],
  ["groups", { endpoint: GROUPS, calls: GROUP_CALLS }],
]);

async function page({ actor }: Call, endpoints: Endpoint[], parameters: Parameters): Promise<Reply> {
  return { status: 200, body: (await list(actor, endpoints, parameters)).body };
}

function search(call: Call, POST: DeclaredCall, endpoints: Endpoint[]): Promise<Reply> {
  return byMethod(
    call,
    { POST },
    {
      async POST({ body }) {
        const request = messageIn(await body(MAX_BYTES.other));
        return page(call, endpoints, (name) => entry(request, name));
      },
    },
  );
}

/**
 * Providers send whatever they are set up to map, and stall on a refusal. So an unknown attribute is passed over beside
 * a known one, or in an extension of their own. Otherwise it is a mistake, and all that the request asks for.
 */
function requireSomethingKnown({ operations, skipped }: Patch): void {
  const isMistake = (name: string): boolean =>
    name !== "schemas" && (!/^urn:/i.test(name) || name.toLowerCase().startsWith(ENTERPRISE.name.toLowerCase()));
  const mistake = operations.length === 0 && skipped.find(({ name }) => isMistake(name));
  if (mistake) invalid("invalidPath", `There is no attribute ${quoted(mistake.name)}, so nothing was done.`);
}

function one(call: Call, { endpoint, calls }: Route, key: Key): Promise<Reply> {
  const patching = { check: requireSomethingKnown, answerWith: () => projectionIn(call.parameters) };
  return byMethod(call, calls.one, {
    ...resourceMethods(endpoint, key, patching),
    PUT: (put) => replace(put, endpoint, key),
  });
}

/** What a bulk request may address. */
function resources(call: Call): Promise<Reply> {
  const [name = "", id, ...more] = call.path;
  const found = ROUTES.get(name.toLowerCase());
  if (!found || more.length > 0) return noRoute();
  const { endpoint, calls } = found;
  if (id === undefined)
    return byMethod(call, calls.all, {
      GET: () => page(call, [endpoint], call.parameters),
      POST: (post) => create(post, endpoint),
    });
  const { kind } = endpoint.type;
  return one(call, found, STANDARD.keyOf(kind, id) ?? notFound(kind));
}

function route(call: Call): Promise<Reply> {
  const [name = "", id, ...more] = call.path.map((segment) => segment.toLowerCase());
  const found = ROUTES.get(name);
  if (more.length > 0) return noRoute();
  if (found) return id === ".search" ? search(call, found.calls.search, [found.endpoint]) : resources(call);
  if (id !== undefined) return discover(call, name, id);
  switch (name) {
    case "":
      return byMethod(call, { GET: LIST_ALL }, { GET: () => page(call, [USERS, GROUPS], call.parameters) });
    case ".search":
      return search(call, SEARCH_ALL, [USERS, GROUPS]);
    case "me":
      return one(call, USER_ROUTE, { id: call.actor.personId ?? notFound("User") });
    case "bulk":
      return byMethod(call, { POST: BULK }, { POST: (post) => bulk(post, resources) });
    default:
      return discover(call, name, undefined);
  }
}

const DOOR: Door = {
  profile: STANDARD,
  caller: (headers) => callerOf(headers.get("authorization"), STANDARD.door),
  heed(query, headers) {
    const given = Object.fromEntries(Array.from(query).filter(([, value]) => value !== ""));
    return {
      parameters: (name) => entry(given, name),
      ifMatch: headers.get("if-match") ?? undefined,
      ifNoneMatch: headers.get("if-none-match") ?? undefined,
    };
  },
  route,
  errorBody,
};

export const serveScim = (request: Request): Promise<Response> => serve(DOOR, request);
