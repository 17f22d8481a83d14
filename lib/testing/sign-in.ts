import { arrive } from "@/lib/auth/providers/arrive";
import { identityOfClaims } from "@/lib/auth/providers/oidc";

/** Whom an ID token with these claims signs in, or else the code of the refusal. */
export async function signInByClaims(issuer, claims, { userInfo = claims, ...settings } = {}) {
  const identity = await identityOfClaims({ issuer, domains: [], ...settings }, claims, async () => userInfo);
  const arrival = await arrive("oidc", identity);
  return arrival.personId ?? arrival.goTo.split("reason=")[1];
}
