// One HTTP call to an allowed address. It follows no redirect, and gives a whole body or refuses.

import { promisify } from "node:util";
import { gunzip } from "node:zlib";
import type { Agent } from "undici";
import { errorCode } from "@/db/errors";
import { showNumber } from "@/lib/base/words";
import { allowedHost, allowedLookup } from "./allowed";
import { type Attempt, fail, failWith } from "./failure";
import { CONNECT_MS } from "./line";

export type HttpCall = Attempt & {
  /** A user's name and password in it are not sent. */
  url: URL;
  method?: "GET" | "POST" | "PUT" | "PATCH" | "DELETE";
  /** By their names in lower case. */
  headers?: Record<string, string>;
  body?: string;
  /** Of the answer, both as it is sent and unpacked. */
  maxBytes: number;
  /** How long the far side may say nothing. Only `signal` limits the whole. */
  silenceMs?: number;
  /** From `keepingAlive`. The calls that share it have the limits of the first. */
  kept?: Kept;
};

export type Kept = { agent?: Agent };

/** For many calls in a row, which then share a connection until `use` ends. */
export async function keepingAlive<T>(use: (kept: Kept) => Promise<T>): Promise<T> {
  const kept: Kept = {};
  try {
    return await use(kept);
  } finally {
    await kept.agent?.destroy();
  }
}

export type HttpAnswer = {
  status: number;
  headers: Headers;
  body: Buffer;
  /** It came with a length or in chunks. Any other body ends where the connection does, which may be anywhere. */
  isFramed: boolean;
};

/** Any status is an answer. */
export async function callHttp(call: HttpCall): Promise<HttpAnswer> {
  const { url, method = "GET", body, signal, maxBytes, silenceMs = 60_000, kept } = call;
  allowedHost(url);
  const { Agent, request } = await import("undici");
  // An agent of its own, so that no proxy is used, and no connection outlives the work for which it was checked.
  const dispatcher =
    kept?.agent ??
    new Agent({
      connect: { lookup: allowedLookup, timeout: CONNECT_MS, rejectUnauthorized: true },
      allowH2: false,
      headersTimeout: silenceMs,
      bodyTimeout: silenceMs,
      maxResponseSize: maxBytes,
    });
  if (kept) kept.agent = dispatcher;
  let what = `${url.host} could not be reached`;
  try {
    const answer = await request(url.origin + url.pathname + url.search, {
      dispatcher,
      method,
      headers: { "user-agent": "Muster", "accept-encoding": "gzip", ...call.headers },
      body,
      signal,
    });
    what = `The answer from ${url.host} was cut short or damaged`;
    const headers = new Headers();
    for (const [name, values = []] of Object.entries(answer.headers))
      for (const value of [values].flat()) headers.append(name, value.replace(/[^\t -~]/g, "?"));
    const sent = Buffer.from(await answer.body.arrayBuffer());
    const isFramed = headers.has("content-length") || /chunked$/i.test(headers.get("transfer-encoding") ?? "");
    return { status: answer.statusCode, headers, body: await unpacked(sent, headers, call), isFramed };
  } catch (error) {
    if (/^(UND_ERR_RES_EXCEEDED_MAX_SIZE|ERR_BUFFER_TOO_LARGE)$/.test(errorCode(error) ?? ""))
      fail(`The answer from ${url.host} is past the limit of ${showNumber(maxBytes / 2 ** 20)} MB.`);
    return failWith(what, error, call);
  } finally {
    if (!kept) await dispatcher.destroy();
  }
}

/** By zlib, which throws on a stream that stops early, where `fetch` would give what there is. */
async function unpacked(sent: Buffer, headers: Headers, { url, maxBytes }: HttpCall): Promise<Buffer> {
  const encoding = headers.get("content-encoding") ?? "";
  if (sent.length === 0 || /^(identity|utf-?8)?$/i.test(encoding)) return sent;
  if (!/^(x-)?gzip$/i.test(encoding)) fail(`${url.host} compressed its answer with something other than gzip.`);
  return promisify(gunzip)(sent, { maxOutputLength: maxBytes });
}

/** A date is by the far side's clock, which may not agree with ours. */
export function retryAfterMs(headers: Headers): number | undefined {
  const after = headers.get("retry-after") ?? "";
  const now = Date.parse(headers.get("date") ?? "") || Date.now();
  const ms = /^\d+(\.\d+)?$/.test(after) ? Number(after) * 1000 : Date.parse(after) - now;
  return Number.isFinite(ms) ? Math.max(0, Math.ceil(ms)) : undefined;
}
