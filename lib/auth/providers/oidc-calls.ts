// The calls that one sign-in makes to an OpenID provider. next-auth makes most of them, through this `fetch`.
import { z } from "zod";
import { rootCause } from "@/db/errors";
import { publicUrl } from "@/lib/base/environment";
import { safeMessage } from "@/lib/base/log";
import type { OidcSettings } from "@/lib/base/sign-in-settings";
import { outageOf } from "@/lib/model/outage";
import type { Claims, Refused } from "./identity";

export const oidcCallbackUrl = (): string => `${publicUrl()}/api/auth/callback/oidc`;

const Discovery = z.object({
  issuer: z.string().optional().catch(undefined),
  userinfo_endpoint: z.url().optional().catch(undefined),
  token_endpoint_auth_methods_supported: z.array(z.string()).optional().catch(undefined),
});
const Complaint = z.object({ error: z.string().max(100), error_description: z.string().optional().catch(undefined) });

const jsonOf = (response: Response): Promise<unknown> =>
  response
    .clone()
    .json()
    .catch(() => undefined);

export class OidcCalls {
  private discovery: z.infer<typeof Discovery> = {};
  /** What went wrong, in the provider's or the network's words, which next-auth does not pass on. */
  trouble?: string;

  constructor(private readonly settings: OidcSettings) {}

  readonly fetch: typeof fetch = async (input, init = {}) => {
    const url = String(input);
    if (init.method === "POST") return this.redeem(url, init);
    const response = await this.call(url, init);
    this.discovery = Discovery.safeParse(await jsonOf(response)).data ?? {};
    if (!response.ok) this.trouble = `${url} answered ${response.status}.`;
    const { issuer = this.settings.issuer } = this.discovery;
    if (URL.parse(issuer)?.href !== URL.parse(this.settings.issuer)?.href)
      this.trouble = `The provider calls itself ${issuer}. Set MUSTER_OIDC_ISSUER to that.`;
    return response;
  };

  async userInfo(accessToken = ""): Promise<Claims> {
    const url = this.discovery.userinfo_endpoint ?? "";
    const response = await this.call(url, {
      headers: { authorization: `Bearer ${accessToken}`, accept: "application/json" },
      redirect: "manual",
    });
    const claims = response.ok && z.record(z.string(), z.unknown()).safeParse(await jsonOf(response)).data;
    if (!claims) throw new Error(`${url} answered ${response.status}${response.ok ? ", but not with JSON" : ""}.`);
    return claims;
  }

  private call(url: string, init: RequestInit): Promise<Response> {
    return fetch(url, { ...init, signal: AbortSignal.timeout(10_000) }).catch((error: unknown) => {
      this.trouble = `${url} could not be reached: ${rootCause(error).message}.`;
      throw new Error(this.trouble);
    });
  }

  /**
   * next-auth sends the secret by HTTP Basic. Some providers want it in the body, and what they advertise is not always
   * what a client was registered with, so if they do not know the client one way, the other is tried.
   */
  private async redeem(url: string, basic: RequestInit): Promise<Response> {
    const { issuer, clientId, clientSecret } = this.settings;
    const [headers, body] = [new Headers(basic.headers), new URLSearchParams(String(basic.body))];
    headers.delete("authorization");
    body.set("client_id", clientId);
    body.set("client_secret", clientSecret);
    const post = { ...basic, headers, body };
    const lacksBasic = this.discovery.token_endpoint_auth_methods_supported?.includes("client_secret_basic") === false;
    const [first, second] =
      lacksBasic || /(^|\.)orcid\.org$/.test(new URL(issuer).hostname) ? [post, basic] : [basic, post];

    let response = await this.call(url, first);
    if (response.status === 401 || Complaint.safeParse(await jsonOf(response)).data?.error === "invalid_client")
      response = await this.call(url, second);
    if (!response.ok) {
      const { error = "", error_description: words = "" } = Complaint.safeParse(await jsonOf(response)).data ?? {};
      // A provider may quote what it was sent.
      const safe = [clientSecret, body.get("code") ?? clientSecret].reduce(
        (text, secret) => text.replaceAll(secret, "…"),
        words,
      );
      this.trouble = `The token endpoint answered ${response.status} ${error} ${safe.slice(0, 300)}`.trim();
    }
    return response;
  }
}

const Failure = z.object({
  type: z.string().optional(),
  message: z.string(),
  cause: z
    .object({
      err: z.instanceof(Error).optional(),
      error: z.string().optional(),
      error_description: z.string().optional(),
    })
    .catch({}),
});

/** What one of next-auth's errors comes to. An outage of Muster's own is thrown on. */
export function refusalOf(error: Error, trouble?: string): Refused {
  const { type, message, cause } = Failure.parse(error);
  if (outageOf(cause.err ?? error)) throw cause.err ?? error;
  if (type === "OAuthCallbackError")
    return {
      refused: "declined",
      detail: [cause.error, cause.error_description].filter(Boolean).join(": ").slice(0, 300) || undefined,
    };
  const words = cause.err ? safeMessage(cause.err) : message.replace(/\.? Read more at .*/s, ".");
  if (type === "InvalidCheck" || /"(state|nonce)"/.test(words)) return { refused: "otherBrowser" };
  const cases = [
    [/"iss"|"issuer"/, "issuer"],
    [/"aud"/, "audience"],
    [/"exp"|"nbf"/, "expired"],
  ] as const;
  return { refused: cases.find(([mark]) => mark.test(words))?.[1] ?? "failed", detail: trouble ?? words };
}
