import { type Access, loadAccess } from "@/lib/access/access";
import { requireSysadminsToken } from "@/lib/access/policy";
import { callerOf } from "@/lib/auth/api-caller";
import { requireHonoured } from "@/lib/files/http/calls";
import { jsonAnswer, jsonObjectIn, readBytes, reasonForCaller } from "@/lib/files/http/exchange";
import { inTurn } from "@/lib/files/turns";
import { refuse } from "@/lib/model/problems";
import { CALLS } from "./calls";
import { Failure, failureOf } from "./failures";

const ROUTES = CALLS.map((call) => {
  const [method, path = ""] = call.name.split(" ");
  return { ...call, method, pattern: new RegExp(`^${path.replace("{id}", "([^/]+)")}$`) };
});

/** RSpace's sysadmin and group API. */
export async function answerRspace(request: Request): Promise<Response> {
  try {
    const body = await inTurn(() => perform(request));
    return body ? jsonAnswer(body, request.method === "POST" ? 201 : 200) : new Response(null, { status: 204 });
  } catch (error) {
    const { body, status } = error instanceof Failure ? error : failureOf(reasonForCaller(error));
    return jsonAnswer(body, status);
  }
}

async function perform(request: Request): Promise<object | undefined> {
  const access = await accessOf(request);
  const { pathname, searchParams: query } = new URL(request.url);
  const path = pathname.slice("/api/v1".length);
  const { pattern } = ROUTES.find((each) => each.pattern.test(path)) ?? {};
  if (!pattern) throw new Failure(404, `Muster has no route ${pathname}.`);
  const route = ROUTES.find((each) => each.pattern.source === pattern.source && each.method === request.method);
  if (!route) throw new Failure(405, `${pathname} does not take ${request.method}.`);
  const id = pattern.exec(path)?.[1] ?? "0";
  if (!/^-?\d{1,19}$/.test(id)) throw new Failure(400, "id should be of type java.lang.Long", { internalCode: 40006 });
  if (path.startsWith("/sysadmin/")) requireSysadminsToken(access, "use this route");
  const body = route.method === "POST" ? await jsonObjectIn(await readBytes(request)) : undefined;
  requireHonoured(route, query, body);
  return route.handler({ access, body, query, id: Number(id) });
}

async function accessOf({ headers }: Request): Promise<Access> {
  const key = headers.get("apikey");
  if (key && !/^\w+$/.test(key)) throw new Failure(401, "API key invalid - must match regexp:[A-Za-z_0-9]+");
  const caller = await callerOf(headers.get("authorization"), "rspace", { token: key });
  if (typeof caller !== "string") return loadAccess(caller);
  if (caller === "throttled") refuse("password.throttled", {});
  const token = key || (/^bearer\s+(\S+)/i.exec(headers.get("authorization") ?? "")?.[1] ?? "");
  throw new Failure(
    401,
    caller === "wrong"
      ? `User could not be authenticated for token ${token.slice(0, 4)}...`
      : "API authentication information is missing - please include your apiKey as a header in the format 'apiKey:myAPikey' or with OAuth in the format 'Authorization: Bearer <myAccessToken>'.",
  );
}
