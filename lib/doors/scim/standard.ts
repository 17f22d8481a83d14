// The standard profile: RFC 7643 and RFC 7644.
import { callerOf } from "@/lib/auth/api-caller";
import type { Key } from "@/lib/read/query/condition";
import { bulk } from "./bulk";
import { discover } from "./discovery";
import { type Endpoint, notFound } from "./endpoint";
import { errorBody } from "./errors";
import { groupEndpoint, settingMembers } from "./groups";
import { byMethod, type Call, type Door, MAX_BYTES, noRoute, type Reply, serve } from "./http";
import { list, type Parameters, projectionIn } from "./listing";
import { memberItems } from "./member-edits";
import { STANDARD } from "./profile";
import { create, resourceMethods } from "./resources";
import { GROUP } from "./schemas";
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

const ENDPOINTS = new Map([
  ["users", USERS],
  ["groups", GROUPS],
]);

async function page({ actor }: Call, endpoints: Endpoint[], parameters: Parameters): Promise<Reply> {
  return { status: 200, body: (await list(actor, endpoints, parameters)).body };
}

function search(call: Call, endpoints: Endpoint[]): Promise<Reply> {
  return byMethod(call, {
    async POST() {
      const request = messageIn(await call.body(MAX_BYTES.other));
      return page(call, endpoints, (name) => entry(request, name));
    },
  });
}

function one(call: Call, endpoint: Endpoint, key: Key): Promise<Reply> {
  return byMethod(
    call,
    resourceMethods(call, endpoint, key, () => projectionIn(call.parameters)),
  );
}

/** What a bulk request may address. */
function resources(call: Call): Promise<Reply> {
  const [name = "", id, ...more] = call.path;
  const endpoint = ENDPOINTS.get(name.toLowerCase());
  if (!endpoint || more.length > 0) return noRoute();
  if (id === undefined)
    return byMethod(call, { GET: () => page(call, [endpoint], call.parameters), POST: () => create(call, endpoint) });
  const { kind } = endpoint.type;
  return one(call, endpoint, STANDARD.keyOf(kind, id) ?? notFound(kind));
}

function route(call: Call): Promise<Reply> {
  const [name = "", id, ...more] = call.path.map((segment) => segment.toLowerCase());
  const endpoint = ENDPOINTS.get(name);
  if (more.length > 0) return noRoute();
  if (endpoint) return id === ".search" ? search(call, [endpoint]) : resources(call);
  if (id !== undefined) return discover(call, name, id);
  switch (name) {
    case "":
      return byMethod(call, { GET: () => page(call, [USERS, GROUPS], call.parameters) });
    case ".search":
      return search(call, [USERS, GROUPS]);
    case "me":
      return one(call, USERS, { id: call.actor.personId ?? notFound("User") });
    case "bulk":
      return byMethod(call, { POST: () => bulk(call, resources) });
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
