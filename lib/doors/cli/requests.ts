// What is done to every request before Next sees it.

import { randomBytes } from "node:crypto";
import type { IncomingMessage, ServerResponse } from "node:http";
import { databaseState } from "@/db/connection";
import { publicUrl } from "@/lib/base/environment";
import { collectingErrors, log } from "@/lib/base/log";
import { countHttpRequest } from "@/lib/base/traffic";
import { outageOf } from "@/lib/model/outage";

export function prepareRequest(request: IncomingMessage, response: ServerResponse, dev: boolean): void {
  const [, rawPath = "/", query = ""] = /^([^?]*)(.*)$/s.exec(request.url ?? "/") ?? [];
  const path = tidyPath(rawPath);
  request.url = path + query;
  // A layout is not told the address, which it needs in order to come back there after signing in.
  request.headers["x-muster-address"] = request.url;
  // Next compares an action's Origin with this header, which not every proxy sets.
  if (request.headers.origin === publicUrl()) request.headers["x-forwarded-host"] = new URL(publicUrl()).host;
  recordWhenDone(request, response, path);
  setSecurityHeaders(request, response, dev);
  passLengthOn(response);
}

/**
 * API clients send doubled and trailing slashes, and do not follow the redirect that Next would answer with. A bad
 * escape, which Next would answer with a 500, is taken as the text that it is, for the route to refuse in its own words.
 */
function tidyPath(raw: string): string {
  const path = raw.replace(/\/{2,}/g, "/").replace(/(?<=.)\/$/, "");
  try {
    decodeURIComponent(path);
    return path;
  } catch {
    return path.replaceAll("%", "%25");
  }
}

/** Next drops a route's Content-Length, so a route that needs one states it under another name. */
function passLengthOn(response: ServerResponse): void {
  const setHeader = response.setHeader.bind(response);
  response.setHeader = (name, value) => setHeader(name === "x-muster-length" ? "content-length" : name, value);
}

/**
 * Next answers 500 for whatever a page throws, so one that failed for an outage is put right here. Every 503 says when
 * to come back, whichever door it is from.
 */
export function answeringOutages(response: ServerResponse, handle: () => Promise<void>): Promise<void> {
  const errors: unknown[] = [];
  const writeHead = response.writeHead.bind(response) as (status: number, ...rest: unknown[]) => ServerResponse;
  response.writeHead = (given: number, ...rest: unknown[]) => {
    const status = given === 500 && errors.some(outageOf) ? 503 : given;
    if (status === 503) response.setHeader("Retry-After", "3");
    return writeHead(status, ...rest);
  };
  return collectingErrors(errors, handle);
}

const AWAY = `<!doctype html><html lang="en"><meta charset="utf-8"><meta name="viewport" content="width=device-width">
<meta name="color-scheme" content="light dark"><meta http-equiv="refresh" content="3"><title>Back shortly · Muster</title>
<main style="font:16px system-ui;margin:20vh auto;max-width:26rem;padding:1rem"><h1 style="font-size:1.25rem">Muster cannot reach its database</h1>
<p>This page will try again by itself.</p></main></html>`;

/** A page cannot choose its own status, so it is answered 503 from here. The APIs do that in their own words. */
export async function pageCanBeServed(request: IncomingMessage, response: ServerResponse): Promise<boolean> {
  if (!request.headers.accept?.startsWith("text/html,application/xhtml") || (await databaseState()) !== "away")
    return true;
  response.writeHead(503, { "content-type": "text/html; charset=utf-8" }).end(AWAY);
  return false;
}

/** In Muster's own API. */
const NAMES_A_PERSON = /(?<=^\/api\/muster\/.*)(\/(?:people|members|not-duplicates))\/[^/]+/g;

/** What the metrics call a request, by the first that fits its path. The rest are the console's. */
const DOORS = Object.entries({
  check: /^\/api\/muster\/v1\/check$/,
  api: /^\/api\/muster\b/,
  scim: /^\/scim\b/,
  odm: /^\/api\/v1\/scim\b/,
  rspace: /^\/api\/v1\b/,
  labkey: /^\/labkey\b/,
  grouper: /^\/grouper-ws\b/,
  oracle: /^\/interop\b/,
  monitoring: /^\/api\/(health|metrics)$/,
  assets: /^\/(_next\/|icon\.svg$)/,
});

/** The log has nobody's login, no join link's key, and no query, which can hold a sign-in link's key. */
function recordWhenDone(request: IncomingMessage, response: ServerResponse, path: string): void {
  const started = performance.now();
  response.once("close", () => {
    const ms = performance.now() - started;
    const door = DOORS.find(([, paths]) => paths.test(path))?.[0] ?? "console";
    countHttpRequest({ door, status: response.headersSent ? String(response.statusCode) : "abandoned" }, ms);
    if (path.startsWith("/_next/")) return;
    log("request", {
      method: request.method,
      path: path.replace(NAMES_A_PERSON, "$1/-").replace(/^\/join\/(?!confirm$).*/, "/join/-"),
      status: response.statusCode,
      ms: Math.round(ms),
    });
  });
}

function setSecurityHeaders(request: IncomingMessage, response: ServerResponse, dev: boolean): void {
  const policy = [
    "default-src 'self'",
    `script-src 'nonce-${randomBytes(16).toString("base64")}' 'strict-dynamic'${dev ? " 'unsafe-eval'" : ""}`,
    // Menus and toasts are placed by inline styles.
    "style-src 'self' 'unsafe-inline'",
    "img-src 'self' data:",
    "object-src 'none'",
    "base-uri 'none'",
    "frame-ancestors 'none'",
  ].join("; ");
  // Next reads the nonce from the request, and puts it on its scripts.
  request.headers["content-security-policy"] = policy;
  response.setHeader("Content-Security-Policy", policy);
  response.setHeader("X-Content-Type-Options", "nosniff");
  response.setHeader("X-Frame-Options", "DENY");
  response.setHeader("Referrer-Policy", "same-origin");
  if (publicUrl().startsWith("https:")) response.setHeader("Strict-Transport-Security", "max-age=31536000");
}
