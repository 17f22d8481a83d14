// Grouper's web services. A codec reads the request, one of the operations answers it, and the codec writes that.

import { loadAccess } from "@/lib/access/access";
import { callerOf } from "@/lib/auth/api-caller";
import { joinPieces } from "@/lib/base/pacing";
import { requireHonoured } from "@/lib/files/http/calls";
import { PLAIN_STATUSES, reasonForCaller } from "@/lib/files/http/exchange";
import { inTurn } from "@/lib/files/turns";
import { reason } from "@/lib/model/problems";
import { readBody } from "./body";
import { callOf } from "./call";
import { type Asked, PROBLEM_ROOT } from "./codec";
import { declarationOf } from "./declared/calls";
import { diagnose } from "./diagnostics";
import { withoutUnused } from "./fields";
import { batchOf } from "./lite";
import { httpOf, OPERATIONS, rootOf } from "./operations";
import { restCodec } from "./rest";
import { soapCodec } from "./soap";
import {
  type Answer,
  Failure,
  failureOf,
  flag,
  invalid,
  isUnhonoured,
  metadataOf,
  type Result,
  statusOf,
  succeeded,
} from "./status";
import { wsdlOf } from "./wsdl";

const SERVER_VERSION = "4.0.0";

export const serveGrouper = (request: Request): Promise<Response> => inTurn(() => serve(request));

async function serve(request: Request): Promise<Response> {
  const started = performance.now();
  const url = new URL(request.url);
  const [, family, ...segments] = url.pathname.split("/").filter(Boolean).map(decodeURIComponent);
  if (family === "status" && segments.length === 0) return diagnose(url.searchParams);
  const service =
    family === "services" ? /^GrouperService(_v\d+_\d+)?(?=$|\.)/.exec(segments[0] ?? "")?.[0] : undefined;
  if (service && request.method === "GET" && /^\?wsdl=?$/i.test(url.search))
    return new Response(wsdlOf(service), { headers: { "Content-Type": "text/xml;charset=UTF-8" } });

  const codec = service ? soapCodec(request, service) : restCodec(request, segments);
  let asked: Asked | undefined;
  const respond = async ({ status, body }: Result, http?: number, unhonoured?: boolean): Promise<Response> => {
    const responseMetadata = {
      millis: String(Math.round(performance.now() - started)),
      resultWarnings: asked?.warning,
      serverVersion: SERVER_VERSION,
    };
    const written = codec.write({
      root: asked ? rootOf(asked) : PROBLEM_ROOT,
      wire: { ...body, resultMetadata: metadataOf(status), responseMetadata },
      http: http ?? httpOf(status, asked),
      unhonoured,
    });
    return new Response(await joinPieces(written.body), {
      status: written.http,
      headers: {
        "Content-Type": `${written.type};charset=UTF-8`,
        "Cache-Control": "no-store",
        "X-Grouper-success": flag(succeeded(status)),
        "X-Grouper-resultCode": status.code,
        "X-Grouper-resultCode2": status.code2 ?? "NONE",
        // Part of the body may be unread, which would block the next request on this connection.
        ...(written.http === 413 && { Connection: "close" }),
      },
    });
  };

  try {
    const caller = await callerOf(request.headers.get("authorization"), "grouper");
    if (typeof caller === "string") return notSignedIn(caller === "throttled");
    if (!service && family !== "servicesRest")
      invalid("The services are at /grouper-ws/servicesRest and /grouper-ws/services/GrouperService.");
    const read = await codec.read(await readBody(request));
    if (OPERATIONS[read.name].writes) requireDeliberate(request);
    asked = read;
    requireHonoured(declarationOf(asked.name, asked.lite), withoutUnused(asked.fields));
    const fields = asked.lite ? batchOf(asked.name, asked.fields) : asked.fields;
    const call = await callOf(await loadAccess(caller), asked.version, fields, request.headers);
    return await respond(folded(await OPERATIONS[asked.name].run(call), asked));
  } catch (error) {
    const { status, http } = failureOf(error) ?? ownFailure(error);
    return respond({ status, body: {} }, http, isUnhonoured(error));
  }
}

function notSignedIn(throttled: boolean): Response {
  return new Response(`${reason(throttled ? "password.throttled" : "auth.wrong", {}).message}\n`, {
    status: throttled ? 429 : 401,
    headers: {
      "Content-Type": "text/plain;charset=UTF-8",
      "WWW-Authenticate": 'Basic realm="Muster", charset="UTF-8"',
    },
  });
}

/** A browser remembers a Basic password, and would send it with another site's link or form. */
function requireDeliberate({ method, headers }: Request): void {
  if (method === "GET" || method === "HEAD") invalid(`A change cannot be sent with ${method}. Use POST or PUT.`);
  if (headers.get("sec-fetch-site")?.endsWith("-site")) invalid("A change cannot be sent from another site's page.");
}

/** A Lite answer is its one item, lifted to the top. */
function folded({ status, body, results }: Answer, asked: Asked): Result {
  const only = asked.lite ? results?.[0] : undefined;
  const liteAnswer = asked.lite ? OPERATIONS[asked.name].liteAnswer : undefined;
  const top = only?.status ?? status;
  const items = asked.lite
    ? undefined
    : results?.map((each) => ({ ...each.body, resultMetadata: metadataOf(each.status) }));
  return {
    status: succeeded(top)
      ? { ...top, message: `Success for: ${asked.name}${top.message ? `, ${top.message}` : ""}` }
      : top,
    body: liteAnswer?.from(body) ?? { ...body, ...only?.body, results: items },
  };
}

function ownFailure(error: unknown): Failure {
  const why = reasonForCaller(error);
  return new Failure(statusOf(why), PLAIN_STATUSES[why.code] === 503 ? 503 : undefined);
}
