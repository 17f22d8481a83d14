import { loadAccess } from "@/lib/access/access";
import { callerOf, requireActor } from "@/lib/auth/api-caller";
import { publicUrl } from "@/lib/base/environment";
import { jsonAnswer, PLAIN_STATUSES, readBytes, reasonForCaller } from "@/lib/files/http/exchange";
import { inTurn } from "@/lib/files/turns";
import { isForbidden } from "@/lib/model/problems";
import { homeFolder } from "@/lib/read/query/folders";
import { addUsersToGroup, importAssignments, removeUsersFromGroup } from "./assignments";
import type { Handler } from "./call";
import { Failure, type FaultName, fault } from "./codes";
import { addGroups, removeGroups, updateGroups } from "./groups";
import { listGroups, listUsers, userGroupReport } from "./reads";
import { addUsers, removeUsers } from "./users";

type Route = [method: string, handler: Handler, task: string, malformed?: FaultName];

const ROUTES = new Map<string, Route>([
  ["/v2/groups/add", ["POST", addGroups, "add groups"]],
  ["/v1/groups/update", ["PUT", updateGroups, "update groups"]],
  ["/v2/groups/remove", ["POST", removeGroups, "remove groups", "groupRemovalMalformed"]],
  ["/v2/groups/adduserstogroup", ["PUT", addUsersToGroup, "add users to group"]],
  ["/v2/groups/removeusersfromgroup", ["PUT", removeUsersFromGroup, "remove users from group"]],
  ["/v1/groups/list", ["POST", listGroups, "list groups"]],
  ["/v1/users/list", ["POST", listUsers, "list users", "usersMalformed"]],
  ["/v2/report/usergroupreport", ["GET", userGroupReport, "make the report"]],
  ["/v1/import/usergroupassignments", ["POST", importAssignments, "import assignments"]],
  ["/v2/users/add", ["POST", addUsers, "add users", "usersMalformed"]],
  ["/v2/users/remove", ["POST", removeUsers, "remove users", "usersMalformed"]],
]);

/** Oracle Cloud EPM's security API. */
export async function answerOracle(request: Request): Promise<Response> {
  const url = new URL(request.url);
  const links = { href: publicUrl() + url.pathname + url.search, action: request.method };
  const route = ROUTES.get(url.pathname.slice("/interop/rest/security".length));
  const code = route?.[3] ?? "groupsMalformed";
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
  const [method, handler, task] = route;
  if (request.method !== method) throw new Failure(fault(code, `This route takes ${method}.`), 405);

  const access = await loadAccess(caller);
  const malformed = new Failure(
    fault(
      code,
      `Failed to ${task}. Invalid or insufficient parameters specified. Provide all required parameters for the REST API.`,
    ),
  );
  return handler({
    access,
    home: await homeFolder(access),
    bytes: await readBytes(request),
    query: url.searchParams,
    malformed,
  });
}

function failureOf(error: unknown, name: FaultName): Failure {
  const { code, message } = reasonForCaller(error);
  return new Failure(fault(name, message), PLAIN_STATUSES[code] ?? (isForbidden(code) ? 403 : 200));
}
