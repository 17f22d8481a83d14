// What both profiles do with a request before and after routing it.

import { isUtf8 } from "node:buffer";
import { type Caller, requireActor } from "@/lib/auth/api-caller";
import { readUpTo } from "@/lib/files/http/body";
import { type DeclaredCall, requireHonoured } from "@/lib/files/http/calls";
import { BODY_LIMITS, jsonIn } from "@/lib/files/http/exchange";
import { inTurn } from "@/lib/files/turns";
import type { Actor } from "@/lib/model/actor";
import { asScimError, fail, invalid, ScimError } from "./errors";
import type { Parameters } from "./listing";
import type { Profile } from "./profile";

/** The one limit that fits a replace of a very large group is far too generous for everything else. */
export const MAX_BYTES = { group: 64 * 1024 * 1024, other: 1024 * 1024 };

const JSON_LIMITS = { ...BODY_LIMITS, entries: 210_000, values: 2_000_000 };

/** A request, or one operation of a bulk request. */
export type Call = {
  actor: Actor;
  method: string;
  /** The segments after the profile's base. */
  path: string[];
  query?: URLSearchParams;
  parameters: Parameters;
  body(maxBytes: number): Promise<unknown>;
  ifMatch?: string;
  ifNoneMatch?: string;
  /** The answer's body will not be read. */
  brief?: boolean;
};

export type Reply = { status: number; body?: object; id?: string; location?: string; etag?: string };

class WrongMethod extends ScimError {
  constructor(readonly allowed: string) {
    super(405, `This address takes only ${allowed}.`);
  }
}

/** A call that has been matched with its declaration. Its query has been held to that, and so is its body when read. */
type Declared = Call & { declared: DeclaredCall };

export type Methods<Method extends string> = Record<Method, (call: Declared) => Promise<Reply> | Reply>;

/** The only way to a handler, so that none lacks a declaration. */
export async function byMethod<Method extends string>(
  call: Call,
  calls: Record<Method, DeclaredCall>,
  methods: Methods<NoInfer<Method>>,
): Promise<Reply> {
  const allowed = Object.keys(calls) as Method[];
  const method = allowed.find((name) => name === call.method);
  if (!method) throw new WrongMethod(allowed.join(", "));
  const declared = calls[method];
  requireHonoured(declared, call.query);
  return methods[method]({
    ...call,
    declared,
    async body(maxBytes) {
      const body = await call.body(maxBytes);
      requireHonoured(declared, body);
      return body;
    },
  });
}

export const noRoute = (): never => fail(404, "There is nothing at this address.");

async function readJson(request: Request, maxBytes: number): Promise<unknown> {
  const bytes =
    (await readUpTo(maxBytes, request)) ??
    fail(413, `The body is past this route’s maxPayloadSize of ${maxBytes} bytes.`);
  const value = isUtf8(bytes) ? await jsonIn(new TextDecoder().decode(bytes), JSON_LIMITS) : undefined;
  return value === undefined ? invalid("invalidSyntax", "The body is not JSON in UTF-8.") : value;
}

export type Door = {
  profile: Profile;
  caller(headers: Headers): Promise<Caller>;
  /** The parts of the request that the profile heeds. */
  heed(query: URLSearchParams, headers: Headers): Pick<Call, "parameters" | "ifMatch" | "ifNoneMatch">;
  route(call: Call): Promise<Reply>;
  errorBody(error: ScimError): object;
};

function respond({ status, body, location, etag }: Reply, more: Record<string, string> = {}): Response {
  const headers = new Headers({
    "Content-Type": "application/scim+json; charset=utf-8",
    "Cache-Control": "no-store",
    ...more,
  });
  if (location) headers.set("Location", location);
  if (etag) headers.set("ETag", etag);
  return new Response(body && JSON.stringify(body), { status, headers });
}

export async function serve(door: Door, request: Request): Promise<Response> {
  try {
    const actor = requireActor(await door.caller(request.headers));
    const { pathname, searchParams } = new URL(request.url);
    const reply = await inTurn(() =>
      door.route({
        actor,
        method: request.method === "HEAD" ? "GET" : request.method,
        path: pathname.slice(door.profile.base.length).split("/").filter(Boolean).map(decodeURIComponent),
        query: searchParams,
        body: (maxBytes) => readJson(request, maxBytes),
        ...door.heed(searchParams, request.headers),
      }),
    );
    return respond(reply);
  } catch (thrown) {
    const error = asScimError(thrown);
    return respond(
      { status: error.status, body: door.errorBody(error) },
      {
        ...(error.status === 401 && { "WWW-Authenticate": "Bearer" }),
        ...(error instanceof WrongMethod && { Allow: error.allowed }),
      },
    );
  }
}
