// What Muster's own routes share: who is calling, how a query is read, and how a refusal is answered.
import type { z } from "zod";
import { type Access, loadAccess } from "@/lib/access/access";
import { callerOf, requireActor } from "@/lib/auth/api-caller";
import { answerOf } from "@/lib/files/http/answer";
import { PLAIN_STATUSES, reasonForCaller } from "@/lib/files/http/exchange";
import { parseInput } from "@/lib/model/input";
import { type Code, isForbidden, isNotFound, type Reason, reason } from "@/lib/model/problems";
import { type Outcome, refused } from "@/lib/write/submit";
import { currentAccess } from "./session";

/** `dry_run` and `dryrun` are `dryRun`, since to ignore them would be to write for real. */
export function queryOf<Schema extends z.ZodObject>(request: Request, schema: Schema): z.infer<Schema> {
  const plain = (key: string): string => key.toLowerCase().replace(/[_-]/g, "");
  const meant = (key: string): string => Object.keys(schema.shape).find((known) => plain(known) === plain(key)) ?? key;
  return parseInput(
    schema,
    Object.fromEntries([...new URL(request.url).searchParams].map(([key, value]) => [meant(key), value])),
  );
}

const STATUSES: Partial<Record<Code, number>> = { ...PLAIN_STATUSES, "input.invalid": 400, "date.invalid": 400 };

/** In the form of an import's answer, so that a script reads every failure in one way. */
function refusal(why: Reason): Response {
  const status = STATUSES[why.code] ?? (isForbidden(why.code) ? 403 : isNotFound(why.code) ? 404 : 422);
  return Response.json(answerOf(refused({ severity: "error", ...why })), {
    status,
    headers: status === 401 ? { "WWW-Authenticate": "Bearer" } : {},
  });
}

/** A request that was refused before it could be planned gets that refusal's own status. */
export function outcomeResponse(outcome: Outcome): Response {
  const stop = outcome.plan ? undefined : outcome.problems.find(({ severity }) => severity === "error");
  const status = stop ? refusal(stop).status : outcome.status === "refused" ? 422 : 200;
  return Response.json(answerOf(outcome), { status });
}

async function guarded(respond: () => Promise<Response>): Promise<Response> {
  try {
    return await respond();
  } catch (error) {
    return refusal(reasonForCaller(error));
  }
}

/** For scripts: a token or HTTP Basic, never the cookie. */
export function asApiCaller(request: Request, respond: (access: Access) => Promise<Response>): Promise<Response> {
  return guarded(async () => {
    const caller = await callerOf(request.headers.get("authorization"), "api");
    return respond(await loadAccess(requireActor(caller)));
  });
}

/** For the console's uploads and downloads: the cookie. */
export function asSignedIn(respond: (access: Access) => Promise<Response>): Promise<Response> {
  return guarded(async () => {
    const access = await currentAccess();
    return access ? respond(access) : refusal(reason("auth.missing", {}));
  });
}

export function download(name: string, contentType: string, body: BodyInit): Response {
  const encoded = encodeURIComponent(name).replace(/['()*]/g, (mark) => `%${mark.charCodeAt(0).toString(16)}`);
  const disposition = `attachment; filename="${name.replace(/[^\w.-]/g, "_")}"; filename*=UTF-8''${encoded}`;
  return new Response(body, {
    headers: { "Content-Type": contentType, "Content-Disposition": disposition, "Cache-Control": "no-store" },
  });
}
