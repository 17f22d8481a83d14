// The address rule, put to names and to the operator's setting.

import type { LookupAddress } from "node:dns";
import { lookup } from "node:dns/promises";
import { isIP, type LookupFunction } from "node:net";
import { setting } from "@/lib/base/environment";
import { reasonOf, refuse } from "@/lib/model/problems";
import { type AllowList, mayReach, parseAllowList, plainHost } from "./address-rule";

const allowList = (): AllowList => parseAllowList(setting("MUSTER_OUTBOUND_ALLOW") ?? "");

export function checkOutboundSettings(): void {
  allowList();
}

/** The host to connect to. An address is judged here, since Node looks up only names. */
export function allowedHost(url: URL): string {
  const host = plainHost(url.hostname);
  if (!host || (isIP(host) && !mayReach(allowList(), host, host)))
    return refuse("connection.notAllowed", { host: host ?? url.hostname }, "url");
  return host;
}

/** Those of the name's addresses that may be reached, of which there must be one. */
async function allowedAddresses(host: string): Promise<LookupAddress[]> {
  const list = allowList();
  const allowed = (await lookup(host, { all: true })).filter(({ address }) => mayReach(list, host, address));
  return allowed.length > 0 ? allowed : refuse("connection.notAllowed", { host }, "url");
}

/** For a socket's `lookup`, so that the address that was judged is the one dialled. */
export const allowedLookup: LookupFunction = (host, { all }, answer) => {
  allowedAddresses(host).then(
    (found) => (all ? answer(null, found) : answer(null, found[0]?.address ?? "", found[0]?.family)),
    (error) => answer(error, ""),
  );
};

/** An early answer for whoever saves a URL. A name that does not resolve passes, since each connection is judged again. */
export async function requireAllowed(url: string): Promise<void> {
  await allowedAddresses(allowedHost(new URL(url))).catch((error: unknown) => {
    if (reasonOf(error)) throw error;
  });
}
