import { type Access, loadAccess } from "@/lib/access/access";
import { callerOf } from "@/lib/auth/api-caller";
import { newSecret } from "@/lib/auth/secrets";
import { publicUrl } from "@/lib/base/environment";
import { refuse } from "@/lib/model/problems";
import { Failure } from "./failures";

export const CSRF = "X-LABKEY-CSRF";

const usesBasic = ({ headers }: Request): boolean => /^\s*basic\s/i.test(headers.get("authorization") ?? "");

/** Null for the guest. */
export async function accessOf(request: Request): Promise<Access | null> {
  const key = usesBasic(request) ? null : request.headers.get("apikey");
  const caller = await callerOf(request.headers.get("authorization"), "labkey", { token: key });
  if (caller === "missing") return null;
  if (caller === "throttled") refuse("password.throttled", {});
  if (caller !== "wrong") return loadAccess(caller);
  throw new Failure(401, "The email address and password you entered did not match any accounts on file.");
}

/** The request's CSRF token, or a new one with the header that hands it out. */
export function csrfOf(request: Request): { token: string; headers: Record<string, string> } {
  const held = new RegExp(`(?:^|;\\s*)${CSRF}=([\\w-]+)`).exec(request.headers.get("cookie") ?? "")?.[1];
  if (held) return { token: held, headers: {} };
  const token = newSecret();
  const secure = publicUrl().startsWith("https:") ? "; Secure" : "";
  return { token, headers: { "Set-Cookie": `${CSRF}=${token}; Path=/labkey; HttpOnly${secure}` } };
}

/** Only Basic needs the token, since it is the one credential here that a browser attaches unasked. */
export function checkCsrf(request: Request, token: string, parameter: unknown): void {
  if (request.method === "GET" || !usesBasic(request) || (request.headers.get(CSRF) ?? parameter) === token) return;
  throw new Failure(
    401,
    "This request has an invalid security context. You may have signed in or signed out of this session. Try again by using the 'back' and 'refresh' button in your browser.",
  );
}
