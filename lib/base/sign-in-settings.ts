// The ways of signing in, as the environment sets them. Each reader refuses a value that cannot work.
import { isIP } from "node:net";
import { OperatorError } from "@/db/errors";
import { publicUrl, setting } from "./environment";

export function passwordsAreOn(): boolean {
  const given = setting("MUSTER_PASSWORDS")?.toLowerCase() ?? "on";
  if (given !== "on" && given !== "off")
    throw new OperatorError(`MUSTER_PASSWORDS must be "on" or "off", not "${given}".`);
  return given === "on";
}

export type OidcSettings = {
  issuer: string;
  clientId: string;
  clientSecret: string;
  name: string;
  scopes: string;
  matchClaim?: string;
  /** In lower case. Empty lets any in. */
  domains: string[];
};

export function oidcSettings(): OidcSettings | undefined {
  const [issuer, clientId, clientSecret] = ["ISSUER", "CLIENT_ID", "CLIENT_SECRET"].map((name) =>
    setting(`MUSTER_OIDC_${name}`),
  );
  if (!issuer && !clientId && !clientSecret) return undefined;
  if (!issuer || !clientId || !clientSecret)
    throw new OperatorError(
      "Single sign-on needs all three of MUSTER_OIDC_ISSUER, MUSTER_OIDC_CLIENT_ID and MUSTER_OIDC_CLIENT_SECRET.",
    );
  if (
    /\/(common|organizations)(\/v2\.0)?\/?$|\{tenantid\}/i.test(issuer) &&
    /microsoft|windows\.net|v2\.0/i.test(issuer)
  )
    throw new OperatorError(
      "MUSTER_OIDC_ISSUER is Entra’s address for every tenant (common or organizations), where any of them can claim anyone’s address. Put your own tenant’s id in its place.",
    );
  const scopes = setting("MUSTER_OIDC_SCOPES")?.split(/\s+/) ?? ["openid", "profile", "email"];
  if (!scopes.includes("openid"))
    throw new OperatorError('MUSTER_OIDC_SCOPES must include "openid", and have spaces between its scopes.');
  return {
    issuer,
    clientId,
    clientSecret,
    name: setting("MUSTER_OIDC_NAME") ?? "single sign-on",
    scopes: scopes.join(" "),
    matchClaim: setting("MUSTER_OIDC_MATCH_CLAIM"),
    domains: allowedDomains(),
  };
}

function allowedDomains(): string[] {
  const given = setting("MUSTER_OIDC_DOMAINS");
  if (!given) return [];
  const domains = given
    .toLowerCase()
    .split(",")
    .flatMap((domain) => domain.trim().replace(/^@/, "") || []);
  if (domains.length === 0 || domains.some((domain) => /[\s*@;/]|^\./.test(domain)))
    throw new OperatorError(
      "MUSTER_OIDC_DOMAINS must be whole domains with commas between, such as example.org,lab.example.org.",
    );
  return domains;
}

export type SamlSettings = {
  /** A file or a URL. */
  metadata: string;
  /** The file of a certificate that must have signed the metadata. */
  metadataCert?: string;
  name?: string;
  matchAttribute?: string;
};

export function samlSettings(): SamlSettings | undefined {
  const metadata = setting("MUSTER_SAML_METADATA");
  if (!metadata) return undefined;
  const metadataCert = setting("MUSTER_SAML_METADATA_CERT");
  if (
    !metadataCert &&
    /^http:/i.test(metadata) &&
    !/^http:\/\/(localhost|127(\.\d+){3}|\[::1\])(:\d+)?(\/|$)/i.test(metadata)
  )
    throw new OperatorError(
      "MUSTER_SAML_METADATA could be altered on its way over plain HTTP. Use HTTPS or a file, or set MUSTER_SAML_METADATA_CERT.",
    );
  return {
    metadata,
    metadataCert,
    name: setting("MUSTER_SAML_NAME"),
    matchAttribute: setting("MUSTER_SAML_MATCH_ATTRIBUTE"),
  };
}

export const hasProvider = (): boolean => !!(oidcSettings() ?? samlSettings());

/**
 * Browsers make passkeys only for a host name, over HTTPS or on localhost. Where the provider is to be the only way in,
 * a passkey would outlive the account there.
 */
export function passkeysAreOn(): boolean {
  const { protocol, hostname } = new URL(publicUrl());
  const isFit = hostname === "localhost" || (protocol === "https:" && !isIP(hostname.replace(/^\[|\]$/g, "")));
  return isFit && (passwordsAreOn() || !hasProvider());
}
