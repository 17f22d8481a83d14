// How Muster's own routes answer.

import { logError } from "@/lib/base/log";
import { answerOf } from "@/lib/files/http/answer";
import { PLAIN_STATUSES, reasonForCaller } from "@/lib/files/http/exchange";
import type { Code, Reason } from "@/lib/model/problems";
import { isForbidden, isNotFound } from "@/lib/model/problems";
import { resultOf } from "@/lib/model/result";
import type { Outcome } from "@/lib/write/submit";
import { refused } from "@/lib/write/submit";

const STATUSES: Partial<Record<Code, number>> = {
  ...PLAIN_STATUSES,
  "input.invalid": 400,
  "filter.invalid": 400,
  "date.invalid": 400,
  "route.method": 405,
};

const statusOf = ({ code }: Reason): number =>
  STATUSES[code] ?? (isForbidden(code) ? 403 : isNotFound(code) ? 404 : 422);

/** In the form of an import's answer, so that a script reads every failure in one way. */
export function refusalResponse(why: Reason): Response {
  const status = statusOf(why);
  const headers = new Headers(status === 401 ? { "WWW-Authenticate": "Bearer" } : {});
  if (why.code === "route.method") headers.set("Allow", why.facts.allowed);
  return Response.json(answerOf(refused({ severity: "error", ...why })), { status, headers });
}

/** A request that was refused before it could be planned gets that refusal's own status. */
export function outcomeResponse(outcome: Outcome, answer = answerOf(outcome)): Response {
  const stop = outcome.plan ? undefined : outcome.problems.find(({ severity }) => severity === "error");
  return Response.json(answer, { status: stop ? statusOf(stop) : outcome.status === "refused" ? 422 : 200 });
}

/** For a write to one thing, which is then the whole request: a missing right is 403, and a missing thing 404. */
export async function writeResponse(outcome: Outcome, item: () => Promise<unknown>): Promise<Response> {
  const stop = outcome.problems.find(({ severity }) => severity === "error");
  const status = !stop ? 200 : outcome.plan && !isForbidden(stop.code) && !isNotFound(stop.code) ? 422 : statusOf(stop);
  // The change is made, so it must not be reported as failed if it has cost the caller their sight of the thing.
  const read = outcome.status === "applied" ? await resultOf(item).catch(logError) : undefined;
  return Response.json({ ...answerOf(outcome), item: (read?.ok && read.value) || null }, { status });
}

export async function guarded(respond: () => Promise<Response>): Promise<Response> {
  try {
    return await respond();
  } catch (error) {
    return refusalResponse(reasonForCaller(error));
  }
}

export function download(name: string, contentType: string, body: BodyInit): Response {
  const encoded = encodeURIComponent(name).replace(/['()*]/g, (mark) => `%${mark.charCodeAt(0).toString(16)}`);
  const disposition = `attachment; filename="${name.replace(/[^\w.-]/g, "_")}"; filename*=UTF-8''${encoded}`;
  return new Response(body, {
    headers: { "Content-Type": contentType, "Content-Disposition": disposition, "Cache-Control": "no-store" },
  });
}
