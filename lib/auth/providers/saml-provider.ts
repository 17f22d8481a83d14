// The identity provider's metadata: reading it, checking it, and keeping it fresh.

import { readFile } from "node:fs/promises";
import { getVerifiedXml, parseDomFromString, xpath } from "@node-saml/node-saml/lib/xml";
import { rootCause } from "@/db/errors";
import { givenPath } from "@/lib/base/environment";
import { log } from "@/lib/base/log";
import type { SamlSettings } from "@/lib/base/sign-in-settings";

export type SamlProvider = {
  entityId: string;
  signInUrl: string;
  wantsSignedRequests: boolean;
  certificates: string[];
  scopes: { scope: string; isPattern: boolean }[];
  validUntil: number;
};

/** An XPath step that minds no namespace prefix. */
export const element = (name: string): string => `*[local-name()='${name}']`;

const REDIRECT = "urn:oasis:names:tc:SAML:2.0:bindings:HTTP-Redirect";
const MINUTE = 60_000;

const isUrl = (place: string): boolean => /^https?:/i.test(place);
const isTrue = (node: Element, name: string): boolean => ["true", "1"].includes(node.getAttribute(name) ?? "");
const textsAt = (node: Node, path: string): string[] =>
  xpath.selectElements(node, path).flatMap((each) => each.textContent?.trim() || []);

const shared = globalThis as { musterSamlProvider?: { provider: SamlProvider; triedAt: number } };

/**
 * A file is read each time, and a URL again after an hour, or with `soon` a minute, for a key that may have just changed.
 * While it cannot be read, the last good copy serves until its `validUntil`. Throws an error in words for a sysadmin.
 */
export async function samlProvider(settings: SamlSettings, { soon = false } = {}): Promise<SamlProvider> {
  const kept = shared.musterSamlProvider;
  const isValid = kept && kept.provider.validUntil > Date.now();
  if (isValid && isUrl(settings.metadata) && Date.now() - kept.triedAt < (soon ? 1 : 60) * MINUTE) return kept.provider;
  try {
    shared.musterSamlProvider = {
      provider: await parse(await verified(await textOf(settings.metadata), settings)),
      triedAt: Date.now(),
    };
    return shared.musterSamlProvider.provider;
  } catch (error) {
    const message = `The provider’s metadata at ${settings.metadata} cannot be used: ${rootCause(error).message}`;
    log("warning", { message });
    if (!isValid || !isUrl(settings.metadata)) throw new Error(message);
    kept.triedAt = Date.now() - 55 * MINUTE;
    return kept.provider;
  }
}

async function textOf(place: string): Promise<string> {
  if (!isUrl(place)) return readFile(givenPath(place), "utf8");
  const headers = { accept: "application/samlmetadata+xml, application/xml, */*" };
  const response = await fetch(place, { headers, signal: AbortSignal.timeout(10_000) });
  if (!response.ok) throw new Error(`it answered ${response.status}.`);
  if (new URL(response.url).protocol === "http:" && /^https:/i.test(place))
    throw new Error("it leads on to plain HTTP.");
  return response.text();
}

/** Only what the signature covers. */
async function verified(given: string, { metadataCert }: SamlSettings): Promise<Document> {
  const xml = given.replace(/^\uFEFF/, "");
  const document = await parseDomFromString(xml);
  if (!metadataCert) return document;
  const signed = getVerifiedXml(xml, document.documentElement, [await readFile(givenPath(metadataCert), "utf8")]);
  if (!signed) throw new Error("it is not signed by MUSTER_SAML_METADATA_CERT.");
  return parseDomFromString(signed);
}

function parse(document: Document): SamlProvider {
  const found = xpath.selectElements(document, `//${element("EntityDescriptor")}/${element("IDPSSODescriptor")}`);
  const [role] = found;
  if (!role || found.length > 1)
    throw new Error(`it describes ${found.length} identity providers, and must describe one.`);
  const [entityId, signInUrl] = [
    "../@entityID",
    `${element("SingleSignOnService")}[@Binding='${REDIRECT}']/@Location`,
  ].map((path) => xpath.selectAttributes(role, path)[0]?.value.trim());
  const certificates = textsAt(
    role,
    `${element("KeyDescriptor")}[not(@use) or @use='signing']//${element("X509Certificate")}`,
  );
  if (!entityId) throw new Error("it has no entityID.");
  if (!signInUrl || !isUrl(signInUrl)) throw new Error("it has no SingleSignOnService with the HTTP-Redirect binding.");
  if (certificates.length === 0) throw new Error("it has no signing certificate.");
  const validUntil = Math.min(
    ...xpath.selectAttributes(role, "ancestor-or-self::*/@validUntil").map(({ value }) => Date.parse(value)),
  );
  if (!(validUntil > Date.now())) throw new Error("its validUntil has passed.");
  const scopes = xpath.selectElements(role, `(. | ..)/${element("Extensions")}/${element("Scope")}`);
  return {
    entityId,
    signInUrl,
    validUntil,
    wantsSignedRequests: isTrue(role, "WantAuthnRequestsSigned"),
    certificates: certificates.map((certificate) => certificate.replace(/\s/g, "")),
    scopes: scopes.map((scope) => ({ scope: scope.textContent?.trim() ?? "", isPattern: isTrue(scope, "regexp") })),
  };
}
