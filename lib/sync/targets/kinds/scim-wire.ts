// One request to a SCIM service, and what its answer means.

import { STATUS_CODES } from "node:http";
import { setTimeout as sleep } from "node:timers/promises";
import type { z } from "zod";
import { asSentence, fail, failWith, farWords } from "@/lib/sync/outbound/failure";
import { callHttp, type HttpAnswer, type Kept, retryAfterMs } from "@/lib/sync/outbound/http";
import { Rejected, Throttled } from "@/lib/sync/targets/kind";

const LIMITS = { maxBytes: 100 * 2 ** 20, silenceMs: 25_000 };
const MOST_MS = 30_000;
const USUAL_WAIT_MS = 5000;
const SCIM_JSON = "application/scim+json";

/** The service's own "no". `words` has its `scimType` and its detail. */
export class Declined extends Rejected {
  constructor(
    message: string,
    readonly status: number,
    readonly words: string,
  ) {
    super(message);
  }

  /** A 409 can also mean that two writes met, and that this one was not done. */
  get isDuplicate(): boolean {
    if (/uniqueness|duplicate|_taken|already[ _]?(exists|(a )?member|in (the |this )?group)/i.test(this.words))
      return true;
    return this.status === 409 && !/concurren|in progress|try again|retry|version|lock/i.test(this.words);
  }
}

/** For `catch`: gives a "no" as a value, and lets all else pass. */
export function declined(error: unknown): Declined {
  if (error instanceof Declined) return error;
  throw error;
}

export type Query = Record<string, string | number | undefined>;
type Request = { method?: "POST" | "PATCH"; path: string; query?: Query; body?: object };

export type Wire = {
  host: string;
  /** An answer with no body is undefined to `shape`. */
  send<T>(request: Request, shape: z.ZodType<T>): Promise<T>;
  wait(ms: number): Promise<void>;
};

export const equals = (attribute: string, value: string): string => `${attribute} eq ${JSON.stringify(value)}`;

export const escaped = (text: string): string => encodeURIComponent(text.toWellFormed());

type Access = { secret: string | undefined; signal: AbortSignal; kept: Kept };

export function wireTo(base: URL, { secret, signal, kept }: Access): Wire {
  const { host } = base;
  const secrets = [secret];

  async function send<T>({ method, path, query = {}, body }: Request, shape: z.ZodType<T>): Promise<T> {
    const url = new URL(`${base.origin}${base.pathname.replace(/\/+$/, "")}/${path}`);
    url.search = Object.entries(query)
      .flatMap(([name, value]) => (value === undefined ? [] : `${name}=${escaped(String(value))}`))
      .join("&");
    const headers = {
      accept: `${SCIM_JSON}, application/json`,
      ...(secret && { authorization: `Bearer ${secret}` }),
      ...(body && { "content-type": SCIM_JSON }),
    };
    const late = new AbortController();
    const timer = setTimeout(() => late.abort(), MOST_MS);
    const call = { url, method, headers, body: body && JSON.stringify(body), secrets, kept, ...LIMITS };
    const answer = await callHttp({ ...call, signal: AbortSignal.any([signal, late.signal]) }).finally(() =>
      clearTimeout(timer),
    );

    const content = contentOf(answer);
    if (answer.status >= 300 || isError(content)) throw troubleIn(answer, content, host, secrets);
    const parsed = shape.safeParse(content);
    return parsed.success ? parsed.data : fail(`${host} sent an answer that is not SCIM. Check the URL.`);
  }

  const wait = (ms: number): Promise<void> =>
    sleep(ms, undefined, { signal }).catch((error) => failWith(`${host} asked for a wait`, error, { signal, secrets }));
  return { host, send, wait };
}

/** Its JSON, or else its text. */
function contentOf({ body }: HttpAnswer): unknown {
  const text = body.toString().trim();
  try {
    return text ? JSON.parse(text) : undefined;
  } catch {
    return text;
  }
}

function isError(content: unknown): boolean {
  const { schemas, Errors, ok } = Object(content);
  return /:Error\b/.test(String(schemas)) || !!Errors || ok === false;
}

/** Slack puts its words under `Errors`, and Databricks under `error_code` and `message`. */
function wordsIn(content: unknown): string {
  if (typeof content === "string") return content;
  const { scimType, error_code, detail, message, error, Errors } = Object(content);
  return [scimType, error_code, detail ?? message ?? error, [Errors].flat()[0]?.description]
    .filter((part) => part && typeof part === "string")
    .join(": ");
}

/** It refuses outright where the trouble is not about this one request. */
function troubleIn(
  { status, headers }: HttpAnswer,
  content: unknown,
  host: string,
  secrets: Access["secret"][],
): Error {
  const isPage = typeof content === "string" && content.startsWith("<");
  const words = isPage ? "" : farWords(wordsIn(content), secrets);
  const said = `${host} answered ${`${status} ${STATUS_CODES[status] ?? ""}`.trim()}`;
  const message = asSentence(words ? `${said}: ${words}` : said);

  const isOverLimit = status === 403 && (headers.has("retry-after") || /rate limit/i.test(words));
  if (status === 429 || isOverLimit || words.includes("REQUEST_LIMIT_EXCEEDED"))
    return new Throttled(message, retryAfterMs(headers) ?? USUAL_WAIT_MS);
  if (status >= 300 && status < 400) fail(`${said}. A redirect is not followed, so give the service’s own SCIM URL.`);
  if (status === 401) fail(`${message} Check the token.`);
  if ([407, 408].includes(status) || status > 501) fail(message);
  if (isPage && [403, 404, 405].includes(status)) fail(`${said} with a web page, which is not SCIM. Check the URL.`);
  return new Declined(message, status, words);
}
