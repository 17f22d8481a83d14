import { writeFileSync } from "node:fs";
import postgres from "postgres";
import samlify from "samlify";
import { withSamlProvider } from "./support/saml-provider";
import { alongside } from "./support/server";
import { api, expectRefused, expectSignedInAs, people, throughProvider } from "./support/sign-in";
import { button, expect, section, signIn, test, withMuster } from "./support/site";

const provider = withSamlProvider();
const site = withMuster(() => ({ MUSTER_SAML_METADATA: `${provider.url}/metadata` }));
const ACS = "/api/auth/saml/acs";

const about = (name) => ({
  subjectId: `${name}-id@example.org`,
  eppn: `${name}1@example.org`,
  mail: `${name}@example.org`,
});
const subjectsOf = async (name) =>
  (await api(site, `/people/${name}@example.org/sign-in`)).ties.map(({ subject }) => subject);

async function through(page, shape, instance = site) {
  provider.shape = shape;
  await throughProvider(page, instance);
}

test("Shibboleth's answer signs in, and the tie is to the subject-id whatever else changes", async ({ page }) => {
  await people(site, { email: "ada@example.org", displayName: "Ada" });
  provider.shape = { attributes: { ...about("ada"), mail: ["ada@example.com", "ada@example.org"] } };
  await throughProvider(page, site, "/history?q=x");
  await expectSignedInAs(page, "Ada");
  await expect(page).toHaveURL(`${site.url}/history?q=x`);
  expect(Buffer.from(provider.last, "base64").toString()).toMatch(/aes128-gcm/);
  expect(provider.request).not.toMatch(/RequestedAuthnContext|Format=/);

  await through(page, {
    attributes: { ...about("married"), subjectId: "ADA-id@example.org" },
    cipher: "http://www.w3.org/2001/04/xmlenc#aes256-cbc",
  });
  await expectSignedInAs(page, "Ada");
  await through(page, { attributes: { ...about("ada"), subjectId: "newcomer@example.org" } });
  await expectRefused(page, site, "otherSubject");
  expect(await subjectsOf("ada")).toEqual(["subject-id ada-id@example.org"]);
});

test("without a subject-id the tie is to a persistent NameID, or else the eppn, and the assertion alone may be signed", async ({
  page,
}) => {
  await people(site, { email: "bo@example.org" }, { email: "cy@example.org" });
  await through(page, {
    attributes: { eppn: "bo1@example.org", mail: "bo@example.org" },
    nameId: ["persistent", "p1"],
    signs: "assertion",
    cipher: null,
  });
  await expectSignedInAs(page, "bo@example.org");
  await through(page, { attributes: { eduPersonPrincipalName: "cy1@example.org", mail: "cy@example.org" } });
  await expectSignedInAs(page, "cy@example.org");
  expect([await subjectsOf("bo"), await subjectsOf("cy")]).toEqual([["NameID p1"], ["eppn cy1@example.org"]]);
});

test("an answer that is wrong in any one way is refused", async ({ page }) => {
  await people(site, { email: "di@example.org" }, { email: "far@example.com" });
  const attributes = about("di");
  const unsigned = (xml) => xml.replace(/<ds:Signature.*?<\/ds:Signature>/s, "");
  const forged = (xml) => /<saml:Assertion.*<\/saml:Assertion>/s.exec(unsigned(xml))[0].replaceAll("di@", "root@");
  const answeringTheRequest = (xml) =>
    xml.replace("<samlp:Response", `$& InResponseTo="${/ ID="(.*?)"/.exec(provider.request)[1]}"`);
  for (const [reason, shape] of [
    ["signature", { alter: unsigned }],
    ["issuer", { issuer: "https://other.example.org/idp" }],
    ["signature", { alter: unsigned, cipher: null }],
    ["audience", { audience: "https://other.example.org/sp" }],
    ["signature", { alter: (xml) => xml.replace("di@", "root@"), cipher: null }],
    ["recipient", { recipient: "https://other.example.org/acs" }],
    ["signature", { keys: provider.strangersKeys }],
    ["recipient", { destination: "https://other.example.org/acs" }],
    [
      "signature",
      {
        signs: "assertion",
        cipher: null,
        alter: (xml) => xml.replace("<saml:Assertion", (start) => forged(xml) + start),
      },
    ],
    ["replay", { inResponseTo: "_never-asked" }],
    ["expired", { minutes: -10 }],
    ["replay", { inResponseTo: null }],
    // An assertion that nobody asked for, inside an unsigned response that is made to name the open request.
    ["replay", { inResponseTo: null, signs: "assertion", cipher: null, alter: answeringTheRequest }],
    ["declined", { status: "Responder" }],
    ["unreadable", { alter: () => "not XML" }],
    ["scope", { attributes: { ...attributes, eppn: "di@example.com" } }],
    ["noSubject", { attributes: { mail: attributes.mail } }],
    ["scope", { attributes: { ...attributes, subjectId: "di@sub.example.org" } }],
    ["unverified", { attributes: { ...attributes, mail: "far@example.com" } }],
    ["ambiguous", { attributes: { ...attributes, mail: [attributes.mail, "root@example.org"] } }],
  ]) {
    await through(page, { attributes, ...shape });
    await expectRefused(page, site, reason);
  }
  expect(await subjectsOf("di")).toEqual([]);
  await through(page, { attributes });
  await expectSignedInAs(page, "di@example.org");
});

test("either instance takes an answer, once, and only for the browser that asked", async ({ page, browser }) => {
  await people(site, { email: "eve@example.org" });
  const attributes = about("eve");
  const sendAgain = async (on, instance) => {
    await on.goto(`${provider.url}/again?to=${instance.url}${ACS}`);
    await button(on, "Send").click();
  };
  await alongside(site, { MUSTER_URL: site.url }, async (other) => {
    await through(page, { attributes, postTo: other.url + ACS });
    await expectSignedInAs(page, "eve@example.org");
    for (const instance of [site, other]) {
      await page.context().clearCookies({ name: /session-token/ });
      await sendAgain(page, instance);
      await expectRefused(page, site, "replay");
    }

    await through(page, { attributes, holds: true });
    await button(page, "Send").waitFor();
    const victim = await browser.newPage();
    await sendAgain(victim, other);
    await expectRefused(victim, site, "otherBrowser");
    await victim.close();

    await through(page, { attributes, holds: true });
    await button(page, "Send").waitFor();
    const body = new URLSearchParams({ SAMLResponse: provider.last });
    const places = await Promise.all(
      [site, other, site, other].map(async ({ url }) =>
        (await fetch(url + ACS, { method: "POST", body, redirect: "manual" })).headers.get("location"),
      ),
    );
    const ends = [];
    for (const place of places)
      ends.push((await page.request.get(place, { maxRedirects: 0 })).headers().location.replace(site.url, ""));
    expect(ends.sort()).toEqual(["/", ...Array(3).fill("/sign-in?error=AccessDenied&reason=replay")]);
  });
});

test("metadata in a file must be signed and current if that is asked, and a named attribute finds the person", async ({
  page,
}, info) => {
  await people(site, { username: "fay1@example.org" });
  const [file, certificate] = [info.outputPath("idp.xml"), info.outputPath("federation.pem")];
  writeFileSync(certificate, provider.strangersKeys.certificate);
  const signed = (xml, keys = provider.strangersKeys) =>
    samlify.SamlLib.constructSAMLSignature({
      rawSamlMessage: xml,
      isMessageSigned: true,
      isBase64Output: false,
      privateKey: keys.privateKey,
      signingCert: keys.certificate.replace(/-----.*-----|\s/g, ""),
      signatureAlgorithm: "http://www.w3.org/2001/04/xmldsig-more#rsa-sha256",
      signatureConfig: { prefix: "ds", location: { reference: "/*", action: "prepend" } },
    });
  writeFileSync(file, "");
  await alongside(
    site,
    { MUSTER_SAML_METADATA: file, MUSTER_SAML_METADATA_CERT: certificate, MUSTER_SAML_MATCH_ATTRIBUTE: "eppn" },
    async (other) => {
      for (const [xml, words] of [
        [provider.metadata(), "not signed"],
        [signed(provider.metadata(), provider.keys), "not signed"],
        [signed(provider.metadata()).replace("/sso", "/other"), "not signed"],
        [signed(provider.metadata(provider.keys, 'validUntil="2001-01-01T00:00:00Z"')), "validUntil"],
      ]) {
        writeFileSync(file, xml);
        await throughProvider(page, other);
        expect((await expectRefused(page, other, "failed")).detail).toContain(words);
      }
      writeFileSync(file, signed(provider.metadata()));
      await through(page, { attributes: { ...about("fay"), mail: "root@example.org" } }, other);
      await expectSignedInAs(page, "fay1@example.org");
    },
  );
});

test("Settings shows what to register, and a test sign-in the attributes", async ({ page }) => {
  await signIn(page, site);
  await page.goto(`${site.url}/settings/sign-in`);
  await expect(section(page, "SAML")).toContainText(`${site.url}/api/auth/saml/metadata`);
  await expect(section(page, "SAML")).toContainText(provider.entityId);
  provider.shape = { attributes: { ...about("nobody"), givenName: "Nemo" } };
  await button(page, "Test sign-in").click();
  await expect(section(page, "Test sign-in")).toContainText(
    /Nobody here matches.*eppn ?nobody1@example.org.*givenName ?Nemo/,
  );
  await expectSignedInAs(page, "Site Administrator");
});

test("a test sign-in whose answer comes too late still signs nobody in", async ({ page }) => {
  await people(site, { email: "gus@example.org" });
  await signIn(page, site);
  await page.goto(`${site.url}/settings/sign-in`);
  provider.shape = { attributes: about("gus"), holds: true };
  await button(page, "Test sign-in").click();
  await button(page, "Send").waitFor();
  const database = postgres(site.settings.DATABASE_URL, { max: 1 });
  await database`update challenge set expires_at = expires_at - interval '20 minutes'`.finally(() => database.end());
  await button(page, "Send").click();
  await expect(section(page, "Test sign-in")).toContainText("Test again");
  await expectSignedInAs(page, "Site Administrator");
  expect(await subjectsOf("gus")).toEqual([]);
});
