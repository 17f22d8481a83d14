import { type Access, loadAccess } from "@/lib/access/access";
import { type Caller, callerOf } from "@/lib/auth/api-caller";
import { actorOfApiSession, apiSessionFor } from "@/lib/auth/api-sessions";
import { newSecret } from "@/lib/auth/secrets";
import { publicUrl } from "@/lib/base/environment";
import { refuse } from "@/lib/model/problems";
import { Failure } from "./failures";

export const CSRF = "X-LABKEY-CSRF";
const SESSION = "JSESSIONID";

/** Who sent one request, and the cookies that its answer is to set. */
export class Visit {
  readonly cookies: string[] = [];
  readonly csrfToken: string;
  private readonly usesBasic: boolean;
  private usesCookie = false;

  constructor(private readonly request: Request) {
    this.usesBasic = /^\s*basic\s/i.test(request.headers.get("authorization") ?? "");
    this.csrfToken = this.held(CSRF) ?? this.hand(CSRF, newSecret());
  }

  /** Null for the guest. Credentials that are sent decide, right or wrong. A cookie that has ended is no credential. */
  async signIn(): Promise<Access | null> {
    const caller = await this.sentCaller();
    if (caller === "missing") return this.byCookie();
    if (caller === "throttled") refuse("password.throttled", {});
    if (caller === "wrong")
      throw new Failure(401, "The email address and password you entered did not match any accounts on file.");
    const [access, session] = await Promise.all([
      loadAccess(caller),
      apiSessionFor(caller, async () => typeof (await this.sentCaller()) !== "string"),
    ]);
    // Without a new cookie the old one must go, or the client's next call would be someone else's.
    if (session !== this.held(SESSION))
      this.hand(SESSION, session ?? "", `; SameSite=Lax${session ? "" : "; Max-Age=0"}`);
    return access;
  }

  /** Only Basic and the cookie need the token, since a browser attaches those unasked. */
  checkCsrf(parameter: unknown): void {
    const { method, headers } = this.request;
    if (method === "GET" || !(this.usesBasic || this.usesCookie)) return;
    if ((headers.get(CSRF) ?? parameter) === this.csrfToken) return;
    throw new Failure(
      401,
      "This request has an invalid security context. You may have signed in or signed out of this session. Try again by using the 'back' and 'refresh' button in your browser.",
    );
  }

  private sentCaller(): Promise<Caller> {
    const { headers } = this.request;
    return callerOf(headers.get("authorization"), "labkey", { token: this.usesBasic ? null : headers.get("apikey") });
  }

  private async byCookie(): Promise<Access | null> {
    const session = this.held(SESSION);
    const actor = session && (await actorOfApiSession(session, "labkey"));
    if (!actor) return null;
    this.usesCookie = true;
    return loadAccess(actor);
  }

  private held(name: string): string | undefined {
    return new RegExp(`(?:^|;\\s*)${name}=([\\w-]+)`).exec(this.request.headers.get("cookie") ?? "")?.[1];
  }

  private hand(name: string, value: string, more = ""): string {
    const secure = publicUrl().startsWith("https:") ? "; Secure" : "";
    this.cookies.push(`${name}=${value}; Path=/labkey; HttpOnly${more}${secure}`);
    return value;
  }
}
