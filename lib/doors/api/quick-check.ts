// `check`, for applications that ask on every request of their own. It is answered from the replica, and ahead of Next,
// which would take several times as long as the answer. Whatever is out of the ordinary goes the ordinary way.

import type { IncomingMessage, ServerResponse } from "node:http";
import { viewByToken } from "@/lib/auth/replica-view";
import { ldapSettings } from "@/lib/base/ldap-settings";
import { logError } from "@/lib/base/log";
import { checkIn } from "@/lib/read/replica/check";
import { dropReplica, renewReplica, replicaIsLoaded } from "@/lib/read/replica/current";
import { BASE } from "./route";

const ROUTE = `${BASE}/check?`;

/** The replica is loaded once this many calls come within a minute, and dropped after so long without one. */
const BUSY_CALLS = 20;
const IDLE_MS = 60 * 60_000;

const traffic = { calls: 0, since: 0, idle: undefined as NodeJS.Timeout | undefined };

function noteCall(): void {
  if (Date.now() - traffic.since > 60_000) Object.assign(traffic, { calls: 0, since: Date.now() });
  if (++traffic.calls === BUSY_CALLS && !replicaIsLoaded()) renewReplica().catch(logError);
  traffic.idle ??= setTimeout(() => ldapSettings() || dropReplica(), IDLE_MS).unref();
  traffic.idle.refresh();
}

/** Resolves to whether it has answered. */
export async function answerQuickly(request: IncomingMessage, response: ServerResponse): Promise<boolean> {
  if (request.method !== "GET" || !request.url?.startsWith(ROUTE)) return false;
  const query = new URLSearchParams(request.url.slice(ROUTE.length));
  const [group, member] = [query.get("group"), query.get("member")];
  const [, secret] = /^Bearer (\S+)$/i.exec(request.headers.authorization ?? "") ?? [];
  if (!secret || !group || !member || query.size !== 2) return false;

  // Only a caller who is let in counts, so that a stranger cannot make the site spend the memory.
  response.once("finish", () => response.statusCode === 200 && noteCall());
  const view = replicaIsLoaded() && (await viewByToken(secret, "api").catch(() => undefined));
  const answer = view && checkIn(view, group, member);
  if (answer) response.writeHead(200, { "content-type": "application/json" }).end(JSON.stringify(answer));
  return !!answer;
}
