import type { Actor, Door } from "@/lib/access/actor";
import { checkPassword } from "./passwords";
import { actorOfToken } from "./tokens";

export type Caller = Actor | "missing" | "wrong" | "throttled";

/** Who an `Authorization` header is: a bearer token, or HTTP Basic. The console's cookie is never looked at. */
export async function callerOf(authorization: string | null, door: Door): Promise<Caller> {
  const [, scheme = "", value = ""] = /^\s*(\S+)\s+(\S+)\s*$/.exec(authorization ?? "") ?? [];
  if (scheme.toLowerCase() === "bearer") return (await actorOfToken(value, door)) ?? "wrong";
  if (scheme.toLowerCase() !== "basic") return authorization ? "wrong" : "missing";
  const [, login = "", password = ""] = /^([^:]*):(.*)$/s.exec(Buffer.from(value, "base64").toString()) ?? [];
  return basicCaller(login, password, door);
}

/** A client that knows only Basic may send a token as the password, with any login. */
export async function basicCaller(login: string, password: string, door: Door): Promise<Exclude<Caller, "missing">> {
  const byToken = await actorOfToken(password, door);
  if (byToken) return byToken;
  const verdict = await checkPassword(login, password);
  return typeof verdict === "string" ? verdict : { personId: verdict.personId, door };
}
