import type { Access } from "@/lib/access/access";
import { requireHonoured } from "@/lib/files/http/calls";
import { formIn, jsonAnswer, readBytes, reasonForCaller } from "@/lib/files/http/exchange";
import { inTurn } from "@/lib/files/turns";
import { ACTIONS, WHOAMI } from "./actions";
import { addressOf } from "./address";
import { bulkUpdateGroup } from "./bulk-update";
import { formParams, jsonParams } from "./call";
import { CSRF, Visit } from "./caller";
import { containerAt } from "./containers";
import { Failure, failureOf, invalid, NO_PERMISSION } from "./failures";
import { ensureLogin, whoami } from "./users";

const BY_NAME = new Map(ACTIONS.map((action) => [action.name.toLowerCase(), action]));

/** LabKey's security API. */
export async function answerLabkey(request: Request): Promise<Response> {
  const visit = new Visit(request);
  const response = await inTurn(async () => perform(request, visit, await visit.signIn()))
    .then(succeeded)
    .catch(failed);
  for (const cookie of visit.cookies) response.headers.append("Set-Cookie", cookie);
  return response;
}

function succeeded(body: object | string): Response {
  if (typeof body !== "string") return jsonAnswer(body);
  return new Response(body, { headers: { "Content-Type": "text/plain; charset=utf-8", "Cache-Control": "no-store" } });
}

function failed(error: unknown): Response {
  const { body, status } = error instanceof Failure ? error : failureOf(reasonForCaller(error));
  // The Java client sends its credentials only after this challenge.
  return jsonAnswer(body, status, status === 401 ? { "WWW-Authenticate": 'Basic realm="Muster"' } : {});
}

async function perform(request: Request, visit: Visit, access: Access | null): Promise<object | string> {
  const url = new URL(request.url);
  const { controller, action: actionName, container: segments } = addressOf(url);
  const name = `${controller}-${actionName}`.toLowerCase();
  if (name === WHOAMI.name) return whoami(access, visit.csrfToken);

  const action = BY_NAME.get(name);
  if (!action)
    throw new Failure(404, `Unable to find action '${actionName}' to handle request in controller '${controller}'`);
  // A guest is not told which containers exist.
  const container = access && (await containerAt(access, segments, action.run === ensureLogin));
  if (request.method !== "POST" && (request.method !== "GET" || action.writes))
    throw new Failure(405, `Method Not Allowed: ${request.method}`);
  if (!access || !container)
    throw new Failure(401, request.method === "GET" ? "You must log in to view this content." : NO_PERMISSION);

  const bytes = await readBytes(request);
  const type = bytes.length > 0 ? (request.headers.get("content-type") ?? "") : "";
  // A bulk update has no form encoding, so its body is JSON whatever the Content-Type says.
  const strict = action.run === bulkUpdateGroup;
  const isJson = /json/i.test(type);
  const form = formParams(url.searchParams, formIn(isJson ? "" : bytes.toString()));
  visit.checkCsrf(form[CSRF]);
  if (/^\s*multipart\//i.test(type))
    throw invalid("Send the parameters as JSON or as a URL-encoded form, not multipart.");
  const params = isJson || strict ? { ...formParams(url.searchParams), ...(await jsonParams(bytes, strict)) } : form;
  requireHonoured(action, params, url.searchParams);
  return action.run({ access, container, params });
}
