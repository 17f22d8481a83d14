import { z } from "zod";
import { loadAccess } from "@/lib/access/access";
import { callerOf, requireActor } from "@/lib/auth/api-caller";
import { unescaped } from "@/lib/base/normalize";
import { jsonObjectIn, readBytes } from "@/lib/files/http/exchange";
import { inTurn } from "@/lib/files/turns";
import { parseInput } from "@/lib/model/input";
import { refuse } from "@/lib/model/problems";
import { queryOf } from "./parameters";
import { guarded } from "./responses";
import { BASE, type Route } from "./route";
import { ROUTES } from "./routes";

const PATTERNS = ROUTES.map((route) => ({ route, parts: route.path.split("/") }));

function routeOf({ url, method }: Request): { route: Route; path: Record<string, string> } {
  const segments = new URL(url).pathname.slice(BASE.length).split("/").map(unescaped);
  const fitting = PATTERNS.filter(
    ({ parts }) =>
      parts.length === segments.length &&
      parts.every((part, index) => part.startsWith("{") || part === segments[index]),
  );
  if (fitting.length === 0) refuse("route.notFound", {});
  const { route, parts } =
    fitting.find((each) => each.route.method === (method === "HEAD" ? "GET" : method)) ??
    refuse("route.method", { allowed: fitting.map((each) => each.route.method).join(", ") });
  const named = parts.flatMap((part, index) =>
    part.startsWith("{") ? [[part.slice(1, -1), segments[index] ?? ""]] : [],
  );
  return { route, path: Object.fromEntries(named) };
}

/** No body at all is an empty object, whatever the Content-Type. */
async function bodyOf(
  request: Request,
  { body = z.strictObject({}), method, takesFile, lenient }: Route,
): Promise<unknown> {
  if (method === "GET" || takesFile || lenient) return undefined;
  const sent = await inTurn(async () => {
    const bytes = await readBytes(request);
    return bytes.length === 0 ? {} : jsonObjectIn(bytes);
  });
  return parseInput(body, sent ?? refuse("input.invalid", { reason: "The body must be a JSON object." }));
}

/** Muster's own API. It takes a token or HTTP Basic, never the console's cookie. */
export function serveApi(request: Request): Promise<Response> {
  return guarded(async () => {
    const { route, path } = routeOf(request);
    if (route.publicly) return route.publicly();
    const access = await loadAccess(requireActor(await callerOf(request.headers.get("authorization"), "api")));
    const query = queryOf(request, route.query, route.lenient);
    return route.respond({ request, access, path, query, body: await bodyOf(request, route) } as never);
  });
}
