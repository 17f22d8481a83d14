import type { Access } from "@/lib/access/access";
import { formIn, jsonAnswer, readBytes, reasonForCaller } from "@/lib/files/http/exchange";
import { inTurn } from "@/lib/files/turns";
import { ROOT_ID } from "@/lib/model/folder";
import { UUID } from "@/lib/model/refs";
import { type FolderRecord, lookUpFolders } from "@/lib/read/query/folders";
import { addressOf } from "./address";
import {
  addAssignment,
  clearAssignedRoles,
  deletePolicy,
  getPolicy,
  removeAssignment,
  savePolicy,
} from "./assignments";
import { bulkUpdateGroup } from "./bulk-update";
import { type Action, formParams, jsonParams } from "./call";
import { accessOf, CSRF, checkCsrf, csrfOf } from "./caller";
import { getGroupPerms, getGroupsForCurrentUser, getSecurableResources, listProjectGroups } from "./container-reads";
import { Failure, failureOf, NO_PERMISSION } from "./failures";
import { createGroup, deleteGroup, renameGroup } from "./group-writes";
import { addGroupMember, removeGroupMember } from "./member-writes";
import { getRoles } from "./roles";
import { createNewUser, ensureLogin, getUsers, whoami } from "./users";

function table(controller: string, actions: Record<string, Action>): [string, Action][] {
  return Object.entries(actions).map(([name, action]) => [`${controller}-${name}`.toLowerCase(), action]);
}

const READS = new Map([
  ...table("user", { getUsers }),
  ...table("security", {
    ensureLogin,
    getGroupsForCurrentUser,
    listProjectGroups,
    getGroupPerms,
    getRoles,
    getSecurableResources,
    getPolicy,
  }),
]);

const WRITES = new Map(
  table("security", {
    bulkUpdateGroup,
    createGroup,
    deleteGroup,
    renameGroup,
    addGroupMember,
    removeGroupMember,
    createNewUser,
    createNewUsers: createNewUser,
    addAssignment,
    removeAssignment,
    clearAssignedRoles,
    savePolicy,
    deletePolicy,
  }),
);

/** LabKey's security API. */
export async function answerLabkey(request: Request): Promise<Response> {
  const csrf = csrfOf(request);
  try {
    return jsonAnswer(await inTurn(() => perform(request, csrf.token)), 200, csrf.headers);
  } catch (error) {
    const { body, status } = error instanceof Failure ? error : failureOf(reasonForCaller(error));
    // The Java client sends its credentials only after this challenge.
    const challenge = status === 401 && { "WWW-Authenticate": 'Basic realm="Muster"' };
    return jsonAnswer(body, status, { ...csrf.headers, ...challenge });
  }
}

async function perform(request: Request, csrfToken: string): Promise<object> {
  const url = new URL(request.url);
  const { controller, action: actionName, container: segments } = addressOf(url);
  const name = `${controller}-${actionName}`.toLowerCase();
  const access = await accessOf(request);
  if (name === "login-whoami") return whoami(access, csrfToken);

  const action = READS.get(name) ?? WRITES.get(name);
  if (!action)
    throw new Failure(404, `Unable to find action '${actionName}' to handle request in controller '${controller}'`);
  // A guest is not told which containers exist.
  const container = access && (await containerAt(access, segments, action === ensureLogin));
  if (request.method !== "POST" && (request.method !== "GET" || WRITES.has(name)))
    throw new Failure(405, `Method Not Allowed: ${request.method}`);
  if (!access || !container)
    throw new Failure(401, request.method === "GET" ? "You must log in to view this content." : NO_PERMISSION);

  const bytes = await readBytes(request);
  const isJson = bytes.length > 0 && /json/i.test(request.headers.get("content-type") ?? "");
  const form = formParams(url.searchParams, formIn(isJson ? "" : bytes.toString()));
  checkCsrf(request, csrfToken, form[CSRF]);
  // A bulk update has no form encoding, so its body is JSON whatever the Content-Type says.
  const strict = action === bulkUpdateGroup;
  return action({ access, container, params: isJson || strict ? await jsonParams(bytes, strict) : form });
}

/** With `orRoot` a missing container is the root: the Java client signs in under `/home`, which need not exist. */
async function containerAt(access: Access, segments: string[], orRoot: boolean): Promise<FolderRecord> {
  const path = segments.join(":");
  const uuid = path.toLowerCase();
  const found = await lookUpFolders(access, { ids: [ROOT_ID], paths: [path], uuids: UUID.test(uuid) ? [uuid] : [] });
  const container = found.byPath(path) ?? found.byUuid(uuid) ?? (orRoot ? found.byId(ROOT_ID) : undefined);
  if (container) return container;
  throw new Failure(404, `No such ${segments.length > 1 ? "folder or workbook" : "project"}: /${segments.join("/")}`);
}
