// SAML sign-in in three steps: the request, the provider's answer, and the return of the browser that asked.
// The answer is a POST from another site, which carries no cookie, so only the third step can tell which browser it is.
import {
  generateServiceProviderMetadata,
  type Profile,
  SAML,
  SamlStatusError,
  ValidateInResponseTo,
} from "@node-saml/node-saml";
import { parseDomFromString, xpath } from "@node-saml/node-saml/lib/xml";
import { rootCause } from "@/db/errors";
import { challenges } from "@/lib/auth/challenges";
import { digest } from "@/lib/auth/secrets";
import { publicUrl } from "@/lib/base/environment";
import type { SamlSettings } from "@/lib/base/sign-in-settings";
import { outageOf } from "@/lib/model/outage";
import type { ProviderRefusal } from "@/lib/model/provider-refusals";
import type { Identity, Refused } from "./identity";
import { identityOfAssertion } from "./saml-attributes";
import { samlKeys } from "./saml-keys";
import { element, type SamlProvider, samlProvider } from "./saml-provider";

export const samlAddresses = (): { entityId: string; consumer: string } => ({
  entityId: `${publicUrl()}/api/auth/saml/metadata`,
  consumer: `${publicUrl()}/api/auth/saml/acs`,
});

/** `browser` is the digest of a cookie, and `next` the page to go on to. */
type Asked = { browser: string; next: string; at: string };
type Answered = { asked?: Asked; answer: Identity | Refused };

const MINUTES = 30;
const REQUESTS = challenges<Asked>("saml request", MINUTES);
const ANSWERS = challenges<Answered>("saml answer", 2);

export async function ownMetadata(): Promise<string> {
  const { entityId, consumer } = samlAddresses();
  const { privateKey, certificate } = await samlKeys();
  const xml = generateServiceProviderMetadata({
    issuer: entityId,
    callbackUrl: consumer,
    identifierFormat: null,
    wantAssertionsSigned: false,
    decryptionPvk: privateKey,
    decryptionCert: certificate,
    privateKey,
    publicCerts: certificate,
  });
  // The signing key is there for a provider that asks for signed requests. Others get them unsigned.
  return xml.replace('AuthnRequestsSigned="true"', 'AuthnRequestsSigned="false"');
}

/** `onSpent` is told of the request that an answer has used up. */
async function service(
  provider: SamlProvider,
  { asking, onSpent }: { asking?: Asked; onSpent?: (asked: Asked) => void },
): Promise<SAML> {
  const { entityId, consumer } = samlAddresses();
  const { privateKey } = await samlKeys();
  const spend = async (id: string | null): Promise<string | null> => {
    const asked = await REQUESTS.spend(id ?? "");
    if (asked) onSpent?.(asked);
    return asked?.at ?? null;
  };
  return new SAML({
    issuer: entityId,
    callbackUrl: consumer,
    entryPoint: provider.signInUrl,
    idpIssuer: provider.entityId,
    idpCert: provider.certificates,
    decryptionPvk: privateKey,
    privateKey: provider.wantsSignedRequests ? privateKey : undefined,
    signatureAlgorithm: "sha256",
    // One of the two must still be signed. Shibboleth signs the response, and others the assertion.
    wantAssertionsSigned: false,
    wantAuthnResponseSigned: false,
    identifierFormat: null,
    disableRequestedAuthnContext: true,
    acceptedClockSkewMs: 3 * 60_000,
    validateInResponseTo: ValidateInResponseTo.always,
    requestIdExpirationPeriodMs: MINUTES * 60_000,
    cacheProvider: {
      async saveAsync(key, value) {
        if (asking) await REQUESTS.put(asking, { key });
        return { value, createdAt: Date.now() };
      },
      getAsync: async (id) => (await REQUESTS.peek(id))?.at ?? null,
      removeAsync: spend,
      consumeAsync: spend,
    },
  });
}

const unusable = (error: Error): Refused => ({ refused: "failed", detail: error.message });

/** The address at the provider to send this browser to. */
export async function samlRequest(settings: SamlSettings, browserKey: string, next: string): Promise<string | Refused> {
  const provider = await samlProvider(settings).catch(unusable);
  if ("refused" in provider) return provider;
  const asking = { browser: digest(browserKey), next, at: new Date().toISOString() };
  return (await service(provider, { asking })).getAuthorizeUrlAsync("", {});
}

/** Checks the provider's answer, and returns the key under which the browser may collect what came of it. */
export async function takeSamlAnswer(settings: SamlSettings, response: string): Promise<string> {
  const first = await check(settings, response, false);
  const mayBeNewKey = "refused" in first.answer && first.answer.refused === "signature";
  return ANSWERS.put(mayBeNewKey ? await check(settings, response, true) : first);
}

export async function collectSamlAnswer(
  key: string,
  browserKey = "",
): Promise<{ answer: Identity | Refused; next: string }> {
  const { asked, answer = { refused: "replay" } } = (await ANSWERS.spend(key)) ?? {};
  const isStray = !("refused" in answer) && asked?.browser !== digest(browserKey);
  return { answer: isStray ? { refused: "otherBrowser" } : answer, next: asked?.next ?? "/" };
}

async function check(settings: SamlSettings, response: string, soon: boolean): Promise<Answered> {
  const provider = await samlProvider(settings, { soon }).catch(unusable);
  if ("refused" in provider) return { answer: provider };
  let asked: Asked | undefined;
  const saml = await service(provider, {
    onSpent(spent) {
      asked = spent;
    },
  });
  try {
    const { profile } = await saml.validatePostResponseAsync({ SAMLResponse: response });
    if (!profile) return { answer: { refused: "declined" } };
    const answer =
      (await misaddressed(profile, response, provider)) ??
      identityOfAssertion(profile, provider, settings.matchAttribute);
    return { asked, answer };
  } catch (error) {
    if (outageOf(error)) throw error;
    const { message } = rootCause(error);
    const refused =
      error instanceof SamlStatusError
        ? "declined"
        : (CAUSES.find(([mark]) => mark.test(message))?.[1] ?? "unreadable");
    // A parser's complaint may quote the answer.
    return { answer: { refused, detail: refused === "unreadable" ? undefined : message.slice(0, 300) } };
  }
}

/** The library's errors differ only in their words. */
const CAUSES: [RegExp, ProviderRefusal][] = [
  [/InResponseTo/, "replay"],
  [/signature/i, "signature"],
  [/audience/i, "audience"],
  [/issuer/i, "issuer"],
  [/expired|not yet valid|subject confirmation/i, "expired"],
];

/** What the library only warns of. */
async function misaddressed(profile: Profile, response: string, provider: SamlProvider): Promise<Refused | undefined> {
  const { consumer } = samlAddresses();
  const [whole, assertion] = await Promise.all(
    [Buffer.from(response, "base64").toString(), profile.getAssertionXml?.() ?? ""].map(parseDomFromString),
  );
  const values = (node: Node | undefined, path: string): string[] =>
    node ? xpath.selectAttributes(node, path).map(({ value }) => value) : [];
  const bearer = `${element("SubjectConfirmation")}[@Method='urn:oasis:names:tc:SAML:2.0:cm:bearer']`;
  const recipients = values(
    assertion,
    `/*/${element("Subject")}/${bearer}/${element("SubjectConfirmationData")}/@Recipient`,
  );
  const wrong = [...recipients, ...values(whole, "/*/@Destination")].find((address) => address !== consumer);
  if (wrong !== undefined || recipients.length === 0)
    return { refused: "recipient", detail: `It names ${wrong?.slice(0, 200) || "none"}, and should name ${consumer}.` };
  const issuers = whole ? xpath.selectElements(whole, `/*/${element("Issuer")}`) : [];
  if (issuers.some(({ textContent }) => textContent?.trim() !== provider.entityId)) return { refused: "issuer" };
  const [status] = values(whole, `/*/${element("Status")}/${element("StatusCode")}/@Value`);
  return status?.endsWith(":Success") ? undefined : { refused: "declined" };
}
