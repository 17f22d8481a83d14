// The browser's part in single sign-on: its cookies, and where it is sent.
import { cookies } from "next/headers";
import type { NextRequest } from "next/server";
import NextAuth, { customFetch, type NextAuthResult } from "next-auth";
import { type Arrival, arrive } from "@/lib/auth/providers/arrive";
import type { Identity, Protocol, Refused } from "@/lib/auth/providers/identity";
import { identityOfClaims } from "@/lib/auth/providers/oidc";
import { OidcCalls, refusalOf } from "@/lib/auth/providers/oidc-calls";
import { collectSamlAnswer, samlRequest } from "@/lib/auth/providers/saml";
import { newSecret } from "@/lib/auth/secrets";
import { startSession } from "@/lib/auth/sessions";
import { publicUrl } from "@/lib/base/environment";
import { type OidcSettings, oidcSettings, samlSettings } from "@/lib/base/sign-in-settings";
import { admit, configure, handlers } from "./auth";

/** Over HTTPS, the prefix keeps a neighbouring host from setting them. */
const isSecure = (): boolean => publicUrl().startsWith("https:");
const cookieName = (name: "trial" | "saml"): string => `${isSecure() ? "__Host-" : ""}muster-${name}`;

const cookie = async (name: "trial" | "saml"): Promise<string | undefined> =>
  (await cookies()).get(cookieName(name))?.value || undefined;

async function setCookie(name: "trial" | "saml", value = ""): Promise<void> {
  (await cookies()).set(cookieName(name), value, {
    httpOnly: true,
    sameSite: "lax",
    secure: isSecure(),
    maxAge: value ? 1800 : 0,
  });
}

const placeOf = (arrival: Arrival): string => ("goTo" in arrival ? arrival.goTo : "/");

/** Where to send the browser: to the provider, or to the page that says why not. */
export async function leaveFor(protocol: Protocol, next: string, trial?: string): Promise<string> {
  // It stays until the next sign-in begins, so that a test whose answer comes late or twice is still only a test.
  await setCookie("trial", trial);
  const address = await (protocol === "oidc" ? oidcAddress(next) : samlAddress(next));
  return typeof address === "string" ? address : placeOf(await arrive(protocol, address, trial));
}

async function samlAddress(next: string): Promise<string | Refused> {
  const settings = samlSettings();
  if (!settings) return "/sign-in";
  // Kept, so that a sign-in begun in another tab still ends.
  const browserKey = (await cookie("saml")) ?? newSecret();
  await setCookie("saml", browserKey);
  return samlRequest(settings, browserKey, next);
}

export async function finishSaml(key: string): Promise<string> {
  const { answer, next } = await collectSamlAnswer(key, await cookie("saml"));
  const arrival = await arrive("saml", answer, await cookie("trial"));
  if ("goTo" in arrival) return arrival.goTo;
  await admit({ personId: arrival.personId, method: "saml" });
  return next;
}

/** next-auth for one request. It tells only its logger why it failed, so `failure` is asked afterwards. */
function withOidc(settings: OidcSettings): NextAuthResult & { failure(): Refused | undefined } {
  const calls = new OidcCalls(settings);
  const { issuer, clientId, clientSecret, name, scopes } = settings;
  let error: Error | undefined;
  let personId = 0;
  const auth = NextAuth(async () => {
    const usual = await configure();
    const provider = {
      issuer,
      clientId,
      clientSecret,
      name,
      authorization: { params: { scope: scopes } },
      [customFetch]: calls.fetch,
    };
    return {
      ...usual,
      providers: [
        ...usual.providers,
        { ...provider, id: "oidc", type: "oidc", checks: ["pkce", "state", "nonce"], profile: () => ({}) },
      ],
      logger: {
        error(logged) {
          error ??= logged;
        },
      },
      callbacks: {
        ...usual.callbacks,
        async signIn({ account, profile }) {
          const trial = await cookie("trial");
          const answer: Identity | Refused = await identityOfClaims(
            settings,
            { ...profile },
            () => calls.userInfo(account?.access_token),
            !!trial,
          );
          const arrival = await arrive("oidc", answer, trial);
          if ("goTo" in arrival) return arrival.goTo;
          personId = arrival.personId;
          return true;
        },
        jwt: async () => ({ secret: await startSession(personId, "oidc") }),
      },
    };
  });
  return { ...auth, failure: () => error && refusalOf(error, calls.trouble) };
}

async function oidcAddress(next: string): Promise<string | Refused> {
  const settings = oidcSettings();
  if (!settings) return "/sign-in";
  const oidc = withOidc(settings);
  const address: unknown = await oidc
    .signIn("oidc", { redirectTo: next, redirect: false })
    .catch(() => "/sign-in?error=Configuration");
  return oidc.failure() ?? String(address);
}

/** A failure at any other is no refused sign-in, and would put whatever path was asked for in the security log. */
const OIDC_ROUTES = ["/api/auth/signin/oidc", "/api/auth/callback/oidc", "/api/auth/providers"];

/** next-auth's own routes. */
export async function serveAuth(request: NextRequest): Promise<Response> {
  const method = request.method === "POST" ? "POST" : "GET";
  const settings = OIDC_ROUTES.includes(request.nextUrl.pathname) && oidcSettings();
  if (!settings) return handlers[method](request);
  const oidc = withOidc(settings);
  const response = await oidc.handlers[method](request);
  const failure = oidc.failure();
  return failure ? seeOther(placeOf(await arrive("oidc", failure, await cookie("trial")))) : response;
}

export const seeOther = (path: string): Response =>
  new Response(null, { status: 303, headers: { location: publicUrl() + path } });
