// What OpenID Connect and SAML both come to, so that one set of rules finds the person.
import type { ProviderRefusal } from "@/lib/model/provider-refusals";

export type Protocol = "oidc" | "saml";
export type Claims = Record<string, unknown>;

/** Someone whom a provider has vouched for. */
export type Identity = {
  issuer: string;
  /** Theirs for good at that provider. */
  subject: string;
  claims: Claims;
  /** What finds the person the first time. A claim that the operator has `named` is trusted, and may be any login or id. */
  match: { claim: string; values: string[]; named: boolean };
  /** Addresses that the provider vouches for. Otherwise, `doubt` says why it does not. */
  verified: string[];
  doubt?: ProviderRefusal;
  names: { firstName?: string; lastName?: string; displayName?: string };
  /** Empty lets any in. */
  domains: string[];
};

/** `detail` goes to the log, so it holds no token and nobody's login.  */
export type Refused = { refused: ProviderRefusal; detail?: string; claims?: Claims; personId?: number };

/** A claim's values as text. One that is too long for a login, or has a control character, is none. */
export const valuesOf = (claim: unknown): string[] =>
  [claim].flat().flatMap((value) => {
    const text = typeof value === "string" || typeof value === "number" ? String(value).trim() : "";
    return /^\P{Cc}{1,600}$/u.test(text) ? [text] : [];
  });

export const domainOf = (login: string): string | undefined => /@([^@]+)$/.exec(login)?.[1]?.toLowerCase();
