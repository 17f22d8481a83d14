import { loadAccess } from "@/lib/access/access";
import { callerOf, requireActor } from "@/lib/auth/api-caller";
import { publicUrl } from "@/lib/base/environment";
import { requireHonoured } from "@/lib/files/http/calls";
import { jsonAnswer, jsonObjectIn, PLAIN_STATUSES, readBytes, reasonForCaller } from "@/lib/files/http/exchange";
import { inTurn } from "@/lib/files/turns";
import { isForbidden } from "@/lib/model/problems";
import { homeFolder } from "@/lib/read/query/folders";
import { CALLS, type Route } from "./calls";
import { Failure, type FaultName, fault } from "./codes";

const ROUTES = new Map(CALLS.map((route) => [route.name.split(" ")[1], route]));

/** Oracle Cloud EPM's security API. */
export async function answerOracle(request: Request): Promise<Response> {
  const url = new URL(request.url);
  const links = { href: publicUrl() + url.pathname + url.search, action: request.method };
  const route = ROUTES.get(url.pathname.slice("/interop/rest/security".length));
  const code = route?.malformed ?? "groupsMalformed";
  try {
    return jsonAnswer({
      links,
      status: 0,
      error: null,
      details: await inTurn(() => perform(request, url, route, code)),
    });
  } catch (error) {
    const { fault: refused, status } = error instanceof Failure ? error : failureOf(error, code);
    const challenge = status === 401 ? { "WWW-Authenticate": 'Basic realm="Muster"' } : undefined;
    return jsonAnswer({ links, status: 1, error: refused, details: null }, status, challenge);
  }
}

async function perform(request: Request, url: URL, route: Route | undefined, code: FaultName): Promise<object> {
  const caller = requireActor(await callerOf(request.headers.get("authorization"), "oracle", { domainPrefix: true }));
  if (!route) throw new Failure(fault(code, `Muster has no route ${url.pathname}.`), 404);
  const [method] = route.name.split(" ");
  if (request.method !== method) throw new Failure(fault(code, `This route takes ${method}.`), 405);

  const access = await loadAccess(caller);
  const malformed = new Failure(
    fault(
      code,
      `Failed to ${route.task}. Invalid or insufficient parameters specified. Provide all required parameters for the REST API.`,
    ),
  );
  const bytes = await readBytes(request);
  const body = route.takesFile || bytes.length === 0 ? {} : await jsonObjectIn(bytes);
  requireHonoured(route, url.searchParams, body);
  return route.handler({ access, home: await homeFolder(access), bytes, body, query: url.searchParams, malformed });
}

function failureOf(error: unknown, name: FaultName): Failure {
  const { code, message } = reasonForCaller(error);
  return new Failure(fault(name, message), PLAIN_STATUSES[code] ?? (isForbidden(code) ? 403 : 200));
}
