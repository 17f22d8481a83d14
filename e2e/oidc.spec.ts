import postgres from "postgres";
import { inspect } from "./support/inspect";
import { withOidcProvider } from "./support/oidc-provider";
import { alongside, command } from "./support/server";
import { alert, api, expectRefused, expectSignedInAs, people, throughProvider } from "./support/sign-in";
import { button, expect, heading, open, section, signIn, test, toast, withMuster } from "./support/site";

const provider = withOidcProvider();
const site = withMuster(() => provider.settings);

const verified = (sub, name) => ({ sub, email: `${name}@example.org`, email_verified: true });
const OID = "0f8fad5b-d9cb-469f-a165-70867728950e";

/** Each provider's documented shape, with the manual's settings for it, and what Muster has on the person. */
const PROVIDERS = {
  "Entra, by oid": [
    { token: { sub: "e1", oid: OID, tid: "t", preferred_username: "x@example.org" } },
    { MUSTER_OIDC_MATCH_CLAIM: "oid" },
    { externalId: OID },
  ],
  "Entra, by username": [
    { token: { sub: "e2", oid: "o", preferred_username: "Upn@example.org" }, userInfo: 500 },
    { MUSTER_OIDC_MATCH_CLAIM: "preferred_username" },
    { email: "upn@example.org" },
  ],
  Okta: [
    { token: { sub: "00u1", email: "okta@example.org", name: "O" }, userInfo: verified("00u1", "okta") },
    {},
    { email: "okta@example.org" },
  ],
  Google: [
    { token: { ...verified("1081", "google"), hd: "example.org" }, userInfo: 500 },
    {},
    { email: "google@example.org" },
  ],
  Keycloak: [{ token: verified("f:1", "keycloak") }, {}, { email: "keycloak@example.org" }],
  CILogon: [
    {
      takes: ["post"],
      token: { sub: "http://cilogon.example.org/users/1", email: "root@example.org" },
      userInfo: (scopes) => scopes.includes("org.cilogon.userinfo") && { eppn: "c1@example.org" },
    },
    {
      MUSTER_OIDC_MATCH_CLAIM: "eppn",
      MUSTER_OIDC_SCOPES: "openid email profile org.cilogon.userinfo",
      MUSTER_OIDC_DOMAINS: "example.org",
    },
    { username: "c1@example.org" },
  ],
  ORCID: [
    {
      takes: ["post"],
      advertises: ["basic"],
      pkce: false,
      scopes: ["openid"],
      token: { sub: "0000-0000-0000-000X", given_name: "O" },
    },
    { MUSTER_OIDC_MATCH_CLAIM: "sub", MUSTER_OIDC_SCOPES: "openid" },
    { externalId: "0000-0000-0000-000X" },
  ],
  "Shibboleth OP": [
    {
      takes: ["basic"],
      advertises: ["basic", "post"],
      token: { sub: "AAdzZWNyZXQx" },
      userInfo: { eduPersonPrincipalName: "shib@example.org" },
    },
    { MUSTER_OIDC_MATCH_CLAIM: "eduPersonPrincipalName" },
    { email: "shib@example.org" },
  ],
  Globus: [
    {
      alg: "RS512",
      takes: ["basic"],
      token: {
        sub: "g1",
        email: "root@example.org",
        preferred_username: "glo@example.org",
        identity_set: [{ sub: "g1" }, { sub: "g2" }],
      },
    },
    { MUSTER_OIDC_MATCH_CLAIM: "preferred_username" },
    { email: "glo@example.org" },
  ],
};

for (const [name, [shape, settings, held]] of Object.entries(PROVIDERS))
  test(`${name} signs in`, async ({ page }) => {
    await people(site, { ...(!held.email && { username: name.replace(/\W/g, "") }), ...held, displayName: name });
    provider.shape = shape;
    const signInAt = async (instance) => {
      await throughProvider(page, instance, "/history?q=x");
      await expectSignedInAs(page, name);
      await expect(page).toHaveURL(`${instance.url}/history?q=x`);
    };
    await (Object.keys(settings).length > 0 ? alongside(site, settings, signInAt) : signInAt(site));
  });

test("each refusal tells the person what to do, and the log has its reason, the claims' names and no secret", async ({
  page,
}) => {
  await people(
    site,
    { email: "tied@example.org" },
    { email: "gone@example.org", active: false },
    { email: "fresh@example.org" },
  );
  provider.shape = { token: verified("t1", "tied") };
  await throughProvider(page, site);
  await expectSignedInAs(page, "tied@example.org");

  const fresh = verified("r", "fresh");
  const bare = { sub: "r", email: fresh.email };
  for (const [reason, shape] of [
    ["noClaim", { token: { sub: "r", preferred_username: fresh.email } }],
    ["unverified", { token: bare }],
    ["nobody", { token: verified("r", "stranger") }],
    ["otherSubject", { token: verified("t2", "tied") }],
    ["deactivated", { token: verified("r", "gone") }],
    ["userInfoSubject", { token: bare, userInfo: verified("other", "fresh") }],
    ["userInfoFailed", { token: bare, userInfo: 500 }],
    ["declined", { error: "access_denied" }],
    ["failed", { token: fresh, takes: [] }],
    ["issuer", { token: { ...fresh, iss: "https://elsewhere.example.org" } }],
    ["audience", { token: { ...fresh, aud: "another" } }],
    ["expired", { token: { ...fresh, exp: 1 } }],
    ["otherBrowser", { token: { ...fresh, nonce: "another" } }],
  ]) {
    provider.shape = shape;
    await throughProvider(page, site);
    const line = await expectRefused(page, site, reason);
    if (reason === "noClaim") expect(line.claims).toEqual(expect.arrayContaining(["sub", "preferred_username"]));
    if (reason === "failed") expect(line.detail).toContain("401 invalid_client");
  }
  expect(site.run.stdout).not.toMatch(/shh-client|access-ey|eyJ|stranger@/);
  expect((await api(site, "/people/fresh@example.org/sign-in")).ties).toEqual([]);
  expect((await api(site, "/security-events?topic=refusal")).items.map(({ detail }) => detail)).toContain(
    "Nobody here matches. email was stranger@example.org.",
  );
});

test("a domain that is not listed, two people who fit, and a provider that is down are refused", async ({ page }) => {
  await people(
    site,
    { email: "far@example.com", username: "far" },
    { username: "twice" },
    { email: "twice@example.org", externalId: "twice" },
  );
  await alongside(
    site,
    { MUSTER_OIDC_MATCH_CLAIM: "sub", MUSTER_OIDC_DOMAINS: "example.org, lab.example.org" },
    async (other) => {
      for (const [sub, reason] of [
        ["far", "domain"],
        ["twice", "ambiguous"],
      ]) {
        provider.shape = { token: { sub } };
        await throughProvider(page, other);
        await expectRefused(page, other, reason);
      }
    },
  );
  await alongside(site, { MUSTER_OIDC_ISSUER: `${provider.issuer}/missing` }, async (other) => {
    await throughProvider(page, other);
    expect((await expectRefused(page, other, "failed")).detail).toContain("answered 404");
  });
});

test("a mistyped address is no refusal in the security log", async () => {
  expect((await fetch(`${site.url}/api/auth/mistyped/oidc`, { redirect: "manual" })).status).toBe(400);
  expect(JSON.stringify(await api(site, "/security-events?topic=refusal"))).not.toContain("mistyped");
});

test("a newcomer whose address is someone's other address is refused, and not created", async ({ page }) => {
  await people(site, { email: "wed@example.org", otherAddresses: ["maiden@example.org"] });
  const database = postgres(site.settings.DATABASE_URL, { max: 1 });
  await database`insert into setting values ('oidcCreatesPeople', 'true')`;
  provider.shape = { token: verified("m", "maiden") };
  await throughProvider(page, site);
  await expectRefused(page, site, "notCreated");
  await database`delete from setting where name = 'oidcCreatesPeople'`.finally(() => database.end());
  expect((await api(site, "/people/wed@example.org/sign-in")).ties).toEqual([]);
});

test("settings that cannot work stop the start", async () => {
  for (const [name, value, words] of [
    ["MUSTER_OIDC_ISSUER", `${provider.issuer}/common/v2.0`, "your own tenant"],
    ["MUSTER_OIDC_ISSUER", `${provider.issuer}/organizations/v2.0`, "your own tenant"],
    ["MUSTER_OIDC_SCOPES", "email,profile", "openid"],
    ["MUSTER_OIDC_DOMAINS", "*.example.org", "whole domains"],
    ["MUSTER_PASSWORDS", "no", '"on" or "off"'],
    ["MUSTER_SAML_METADATA", "missing.xml", "no such file"],
  ])
    expect(await command([], { ...site.settings, [name]: value })).toMatchObject({
      status: 1,
      stderr: expect.stringContaining(words),
    });
});

test("a test sign-in shows the claims and whom they match, or why nobody, and changes nothing", async ({ page }) => {
  await people(site, { email: "tess@example.org", displayName: "Tess Trial" });
  await signIn(page, site);
  await page.goto(`${site.url}/settings/sign-in`);
  await expect(section(page, "OpenID Connect")).toContainText(`${site.url}/api/auth/callback/oidc`);
  const report = section(page, "Test sign-in");
  for (const [shape, words] of [
    [
      { token: { sub: "x", preferred_username: "<b>tess</b>" } },
      /would be refused.*It is email.*preferred_username ?<b>tess<\/b>/,
    ],
    [{ token: verified("x", "tess"), takes: [] }, /would be refused.*401 invalid_client/],
    [
      { token: verified("x", "tess"), userInfo: { given_name: "Tess" } },
      /would sign in Tess Trial, found by email.*given_name ?Tess/,
    ],
  ]) {
    provider.shape = shape;
    await button(page, "Test sign-in").click();
    await expect(report).toContainText(words);
  }
  await expectSignedInAs(page, "Site Administrator");
  await inspect(page, "settings-sign-in");
  expect(await api(site, "/people/tess@example.org/sign-in")).toMatchObject({ ties: [], browsers: [] });

  await button(page, "Sign out").click();
  await button(page, "Continue with single sign-on").click();
  await expectSignedInAs(page, "Tess Trial");
  await page.goto(`${site.url}/settings/sign-in`);
  await expect(heading(page)).toHaveText("Not found");
});

test("a sysadmin sees a tie and removes it, which signs the person out and lets their new account in", async ({
  page,
  browser,
}) => {
  await people(site, { email: "moved@example.org", displayName: "Mo Moved" });
  const theirs = await browser.newPage();
  provider.shape = { token: verified("old-subject", "moved") };
  await throughProvider(theirs, site);
  await expectSignedInAs(theirs, "Mo Moved");

  await signIn(page, site);
  await open(page, "Mo Moved", "Settings");
  await expect(section(page, "Signing in")).toContainText("old-subject");
  await inspect(page, "person-signing-in");
  await button(page, `Remove the tie to ${provider.issuer}`).click();
  await button(page.getByRole("dialog"), "Remove").click();
  await expect(toast(page, "The tie is removed")).toBeVisible();
  await theirs.reload();
  await expect(heading(theirs)).toHaveText("Sign in");

  provider.shape = { token: verified("new-subject", "moved") };
  await throughProvider(theirs, site);
  await expectSignedInAs(theirs, "Mo Moved");
  provider.shape = { token: verified("old-subject", "moved") };
  await throughProvider(theirs, site);
  await expect(alert(theirs)).toContainText("ask an administrator to remove the tie");

  await theirs.close();

  await page.goto(`${site.url}/settings/sign-in`);
  await button(page, `Remove every tie to ${provider.issuer}`).click();
  await button(page.getByRole("dialog"), "Remove").click();
  await expect(page.getByRole("dialog")).toBeHidden();
  await expect(section(page, "Ties")).toBeHidden();
  expect((await api(site, "/people/moved@example.org/sign-in")).ties).toEqual([]);
});
