// Where the request that is being served comes from, for the security log and the list of a person's browsers.
import { AsyncLocalStorage } from "node:async_hooks";
import type { IncomingMessage } from "node:http";
import { isIP } from "node:net";
import { setting } from "./environment";

export type Visitor = { browser: string | null; address: string | null };

type Visit = Pick<IncomingMessage, "headers" | "socket">;

const shared = globalThis as { musterVisitors?: AsyncLocalStorage<Visit> };

export function serving<T>(request: Visit, work: () => T): T {
  shared.musterVisitors ??= new AsyncLocalStorage();
  return shared.musterVisitors.run(request, work);
}

/** Both are null outside a request. The sender chooses its headers, so neither may decide what anyone is allowed. */
export function visitor(): Visitor {
  const request = shared.musterVisitors?.getStore();
  if (!request) return { browser: null, address: null };
  // Behind a proxy, the last entry is the one that the proxy added.
  const forwarded = setting("MUSTER_URL") && String(request.headers["x-forwarded-for"]).split(",").at(-1)?.trim();
  const address = forwarded && isIP(forwarded) ? forwarded : request.socket.remoteAddress;
  return {
    browser: browserNamed(request.headers["user-agent"] ?? ""),
    address: address?.replace(/^::ffff:/, "") ?? null,
  };
}

// In this order, since each also names those after it.
const BROWSERS = {
  Edge: /Edg\w*\//,
  Opera: /OPR\//,
  Firefox: /Firefox|FxiOS/,
  Chrome: /Chrom|CriOS/,
  Safari: /Safari/,
};
const SYSTEMS = {
  iPhone: /iPhone/,
  iPad: /iPad/,
  Android: /Android/,
  ChromeOS: /CrOS/,
  Windows: /Windows/,
  macOS: /Mac OS X/,
  Linux: /Linux/,
};

/** "Firefox on Windows", or for a script the first word that it goes by. */
function browserNamed(userAgent: string): string | null {
  const [browser, system] = [BROWSERS, SYSTEMS].map(
    (names) => Object.entries(names).find(([, mark]) => mark.test(userAgent))?.[0],
  );
  if (!browser) return /^[\w.-]{1,40}/.exec(userAgent)?.[0] ?? null;
  return system ? `${browser} on ${system}` : browser;
}
