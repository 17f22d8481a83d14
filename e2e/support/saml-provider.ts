// A loopback SAML provider. samlify signs and encrypts its answers, so they owe nothing to the library that reads them.
import { randomUUID } from "node:crypto";
import { once } from "node:events";
import { createServer } from "node:http";
import { inflateRawSync } from "node:zlib";
import samlify from "samlify";
import { newKeys } from "@/lib/auth/providers/saml-keys";
import { test } from "./site";

const ENTITY = "https://idp.example.org/idp/shibboleth";
const SAML = "urn:oasis:names:tc:SAML:2.0";
const NAMES = {
  subjectId: "urn:oasis:names:tc:SAML:attribute:subject-id",
  eppn: "urn:oid:1.3.6.1.4.1.5923.1.1.1.6",
  mail: "urn:oid:0.9.2342.19200300.100.1.3",
  givenName: "urn:oid:2.5.4.42",
};
const inMinutes = (minutes) => new Date(Date.now() + minutes * 60_000).toISOString();

function responseXml(request, shape) {
  const {
    issuer = ENTITY,
    audience = request.issuer,
    recipient = request.consumer,
    destination = request.consumer,
  } = shape;
  const {
    inResponseTo = request.id,
    minutes = 5,
    nameId = ["transient", randomUUID()],
    attributes = {},
    status = "Success",
  } = shape;
  const answering = inResponseTo ? `InResponseTo="${inResponseTo}"` : "";
  const listed = Object.entries(attributes).map(
    ([name, values]) =>
      `<saml:Attribute Name="${NAMES[name] ?? name}">${[values]
        .flat()
        .map((value) => `<saml:AttributeValue>${value}</saml:AttributeValue>`)
        .join("")}</saml:Attribute>`,
  );
  return `<samlp:Response xmlns:samlp="${SAML}:protocol" xmlns:saml="${SAML}:assertion" ID="_${randomUUID()}" Version="2.0" IssueInstant="${inMinutes(0)}" Destination="${destination}" ${answering}>
    <saml:Issuer>${issuer}</saml:Issuer><samlp:Status><samlp:StatusCode Value="${SAML}:status:${status}"/></samlp:Status>
    <saml:Assertion xmlns:saml="${SAML}:assertion" ID="_${randomUUID()}" Version="2.0" IssueInstant="${inMinutes(0)}"><saml:Issuer>${issuer}</saml:Issuer>
    <saml:Subject><saml:NameID Format="${SAML}:nameid-format:${nameId[0]}">${nameId[1]}</saml:NameID><saml:SubjectConfirmation Method="${SAML}:cm:bearer">
    <saml:SubjectConfirmationData NotOnOrAfter="${inMinutes(minutes)}" Recipient="${recipient}" ${answering}/></saml:SubjectConfirmation></saml:Subject>
    <saml:Conditions NotBefore="${inMinutes(minutes - 4)}" NotOnOrAfter="${inMinutes(minutes)}"><saml:AudienceRestriction><saml:Audience>${audience}</saml:Audience></saml:AudienceRestriction></saml:Conditions>
    <saml:AttributeStatement>${listed.join("")}</saml:AttributeStatement></saml:Assertion></samlp:Response>`.replace(
    />\s+</g,
    "><",
  );
}

/**
 * Set `provider.shape` before each sign-in. By default it answers as Shibboleth does, with a signed response around an
 * assertion that is encrypted and unsigned. `alter` edits the finished XML, and `postTo` sends it to another instance.
 */
export function withSamlProvider() {
  const provider = { shape: {}, entityId: ENTITY, url: "", keys: {}, strangersKeys: {}, last: "" };

  provider.metadata = ({ certificate } = provider.keys, more = "") =>
    `<md:EntityDescriptor xmlns:md="${SAML}:metadata" xmlns:ds="http://www.w3.org/2000/09/xmldsig#" xmlns:shibmd="urn:mace:shibboleth:metadata:1.0" ID="_m" entityID="${ENTITY}" ${more}>
    <md:IDPSSODescriptor protocolSupportEnumeration="${SAML}:protocol"><md:Extensions><shibmd:Scope regexp="false">example.org</shibmd:Scope></md:Extensions>
    <md:KeyDescriptor use="signing"><ds:KeyInfo><ds:X509Data><ds:X509Certificate>${certificate.replace(/-----.*-----/g, "")}</ds:X509Certificate></ds:X509Data></ds:KeyInfo></md:KeyDescriptor>
    <md:SingleSignOnService Binding="${SAML}:bindings:HTTP-POST" Location="${provider.url}/wrong"/>
    <md:SingleSignOnService Binding="${SAML}:bindings:HTTP-Redirect" Location="${provider.url}/sso"/></md:IDPSSODescriptor></md:EntityDescriptor>`;

  async function answer(request) {
    const {
      keys = provider.keys,
      cipher = "http://www.w3.org/2009/xmlenc11#aes128-gcm",
      signs = "response",
      alter = (xml) => xml,
    } = provider.shape;
    const published = await (await fetch(request.issuer)).text();
    const service = samlify.ServiceProvider({
      metadata:
        signs === "assertion" ? published.replace("<SPSSODescriptor", '$& WantAssertionsSigned="true"') : published,
      wantMessageSigned: signs === "response",
    });
    const identityProvider = samlify.IdentityProvider({
      metadata: provider.metadata(keys),
      privateKey: keys.privateKey,
      isAssertionEncrypted: !!cipher,
      dataEncryptionAlgorithm: cipher || undefined,
      loginResponseTemplate: { context: "", attributes: [] },
    });
    const fill = () => ({ id: request.id, context: responseXml(request, provider.shape) });
    const { context } = await identityProvider.createLoginResponse(
      service,
      { extract: { request } },
      "post",
      {},
      fill,
      true,
    );
    return Buffer.from(alter(Buffer.from(context, "base64").toString())).toString("base64");
  }

  /** As a provider's own page does it, from another site. */
  const form = (to, value) =>
    `<form method="post" action="${to}"><input type="hidden" name="SAMLResponse" value="${value}"><button>Send</button></form>`;

  const server = createServer(async (request, response) => {
    const { pathname, searchParams } = new URL(request.url, provider.url);
    if (pathname === "/metadata") return response.end(provider.metadata());
    response.setHeader("content-type", "text/html");
    if (pathname === "/again") return response.end(form(searchParams.get("to"), provider.last));
    if (pathname !== "/sso") return response.writeHead(404).end();
    const xml = inflateRawSync(Buffer.from(searchParams.get("SAMLRequest"), "base64")).toString();
    const [id, consumer, issuer] = [/ ID="(.*?)"/, /AssertionConsumerServiceURL="(.*?)"/, /Issuer[^>]*>(.*?)</].map(
      (mark) => mark.exec(xml)[1],
    );
    provider.request = xml;
    provider.last = await answer({ id, consumer, issuer });
    const submit = provider.shape.holds ? "" : "<script>document.forms[0].submit()</script>";
    return response.end(form(provider.shape.postTo ?? consumer, provider.last) + submit);
  });
  test.beforeAll(async () => {
    await once(server.listen(0, "127.0.0.1"), "listening");
    provider.url = `http://127.0.0.1:${server.address().port}`;
    [provider.keys, provider.strangersKeys] = await Promise.all([newKeys(), newKeys()]);
  });
  test.afterAll(() => server.close().closeAllConnections());
  return provider;
}
