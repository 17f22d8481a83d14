// What the APIs share in reading a request and sending an answer.

import { isObject } from "@/lib/base/json";
import { logError } from "@/lib/base/log";
import { refuseTooLarge } from "@/lib/files/import/limits";
import { checkCounts, type JsonLimits } from "@/lib/files/json/count";
import { BadJson, parseInPieces } from "@/lib/files/json/pieces";
import { outageOf } from "@/lib/model/outage";
import { type Code, type Reason, reason, reasonOf } from "@/lib/model/problems";
import type { Outcome } from "@/lib/write/submit";
import { readUpTo } from "./body";

const MOST_BYTES = 10 * 1024 * 1024;
const MOST_FIELDS = 100_000;

/** For the dialects that have no limit of their own. */
export async function readBytes(request: Request): Promise<Buffer> {
  return (await readUpTo(MOST_BYTES, request)) ?? refuseTooLarge("The request", MOST_BYTES, "MB");
}

/** The same for every dialect but SCIM, whose groups are sent whole. */
export const BODY_LIMITS: JsonLimits = { depth: 1000, entries: 120_000, values: 600_000, keys: 10_000 };

/** Undefined unless the text is JSON. Refuses JSON that holds too much. */
export async function jsonIn(text: string, limits = BODY_LIMITS): Promise<unknown> {
  await checkCounts(text, limits);
  return parseInPieces(text).catch((error: unknown) => {
    if (!(error instanceof BadJson)) throw error;
  });
}

/** Undefined unless the bytes are a JSON object. */
export async function jsonObjectIn(bytes: Buffer): Promise<object | undefined> {
  const value = await jsonIn(new TextDecoder().decode(bytes));
  return isObject(value) ? value : undefined;
}

/** A form's fields, which are counted first. */
export function formIn(text: string): URLSearchParams {
  if (text.split("&", MOST_FIELDS + 1).length > MOST_FIELDS) refuseTooLarge("The form", MOST_FIELDS, "fields");
  return new URLSearchParams(text);
}

/** With its length, which LabKey's Java client needs in order to notice a failure. */
export function jsonAnswer(body: unknown, status = 200, headers: Record<string, string> = {}): Response {
  const text = JSON.stringify(body);
  return new Response(text, {
    status,
    headers: {
      "Content-Type": "application/json",
      "X-Muster-Length": String(Buffer.byteLength(text)),
      // Compression would take the length away.
      "Cache-Control": "no-store, no-transform",
      ...headers,
    },
  });
}

/** The refusal that was thrown. Anything else is logged, and reported without its details. */
export function reasonForCaller(error: unknown): Reason {
  const why = reasonOf(error);
  if (!why) logError(error);
  return why ?? outageOf(error) ?? reason("site.failed", {});
}

/** The statuses that do not depend on the dialect. */
export const PLAIN_STATUSES: Partial<Record<Code, number>> = {
  "parameter.refused": 400,
  "auth.missing": 401,
  "auth.wrong": 401,
  "actor.inactive": 401,
  "file.tooLarge": 413,
  "password.throttled": 429,
  "request.throttled": 429,
  "site.failed": 500,
  "site.unavailable": 503,
  "site.busy": 503,
  "site.readOnly": 503,
};

/** Why each item that was left out was left out, by its position. */
export function refusalsByItem({ problems, plan }: Outcome): Map<number, Reason> {
  const refusals = new Map<number, Reason>();
  // An item's refusal is listed before any warning about it.
  for (const { item, ...why } of problems)
    if (item !== undefined && plan?.subjects[item] === 0 && !refusals.has(item)) refusals.set(item, why);
  return refusals;
}
