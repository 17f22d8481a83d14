import { sql } from "drizzle-orm";
import { db } from "@/db/connection";
import { firstRow } from "@/db/sql";
import { keyOf } from "@/lib/base/normalize";
import { afterCommits } from "@/lib/graph/time";
import type { Actor, Door } from "@/lib/model/actor";
import { refuse } from "@/lib/model/problems";
import { checkPassword } from "./passwords";
import { actorOfToken } from "./tokens";

export type Caller = Actor | "missing" | "wrong" | "throttled";

/**
 * Who an `Authorization` header is: a bearer token, or HTTP Basic. The console's cookie is never looked at.
 * A `token` from a header of the API's own comes first. With `domainPrefix`, a login that nobody has is read as
 * `domain.login`.
 */
export async function callerOf(
  authorization: string | null,
  door: Door,
  { token, domainPrefix }: { token?: string | null; domainPrefix?: boolean } = {},
): Promise<Caller> {
  await afterCommits();
  if (token) return (await actorOfToken(token, door)) ?? "wrong";
  const [, scheme = "", value = ""] = /^\s*(\S+)\s+(\S+)\s*$/.exec(authorization ?? "") ?? [];
  if (scheme.toLowerCase() === "bearer") return (await actorOfToken(value, door)) ?? "wrong";
  if (scheme.toLowerCase() !== "basic") return authorization ? "wrong" : "missing";
  const [, login = "", password = ""] = /^([^:]*):(.*)$/s.exec(Buffer.from(value, "base64").toString()) ?? [];
  return basicCaller(domainPrefix ? await withoutDomain(login) : login, password, door);
}

export function requireActor(caller: Caller): Actor {
  return typeof caller === "string"
    ? refuse(caller === "throttled" ? "password.throttled" : `auth.${caller}`, {})
    : caller;
}

/** Settled before the password is looked at, so that one request is one try at one account. */
async function withoutDomain(login: string): Promise<string> {
  const isKnown = await firstRow(db(), sql`select 1 from login where key = ${keyOf(login)} and person_id is not null`);
  return isKnown ? login : login.replace(/^[^.@]+\./, "");
}

/** A client that knows only Basic may send a token as the password, with any login. */
async function basicCaller(login: string, password: string, door: Door): Promise<Exclude<Caller, "missing">> {
  const byToken = await actorOfToken(password, door);
  if (byToken) return byToken;
  const verdict = await checkPassword(login, password, door);

  if (typeof verdict === "string") return verdict === "throttled" ? verdict : "wrong";
  return { personId: verdict.personId, door };
}
