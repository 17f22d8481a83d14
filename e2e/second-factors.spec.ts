import { TOTP } from "otpauth";
import postgres from "postgres";
import { inspect } from "./support/inspect";
import { withMailbox } from "./support/mail";
import { ADMIN, ADMIN_SETTINGS, alongside, command, newDatabase, startMuster } from "./support/server";
import { alert, api, expectSignedInAs, people } from "./support/sign-in";
import {
  become,
  button,
  expect,
  expectSignedIn,
  exported,
  heading,
  linkIn,
  open,
  section,
  signIn,
  submitSignIn,
  test,
  toast,
  withMuster,
} from "./support/site";

const mailbox = withMailbox();
const site = withMuster(() => ({ SMTP_URL: mailbox.url }));

const basic = (instance, name, password = ADMIN.password, route = "/api/muster/v1/groups") =>
  instance
    .request(route, { headers: { authorization: `Basic ${btoa(`${name}@example.org:${password}`)}` } })
    .then(({ status }) => status);

const doorsFor = (name) => [
  "/api/muster/v1/groups",
  "/scim/v2/Groups",
  "/api/v1/scim/Groups",
  "/api/v1/groups",
  "/labkey/login-whoami.api",
  `/grouper-ws/servicesRest/v4_0_000/subjects/${name}@example.org/groups`,
  "/interop/rest/security/v2/report/usergroupreport",
];

async function newcomer(page, name, fields = {}) {
  await people(site, { email: `${name}@example.org`, ...fields });
  await become(page, site, name);
  await page.goto(`${site.url}/settings`);
}

async function byPassword(page, name, path = "/sign-in") {
  await page.context().clearCookies();
  await page.goto(site.url + path);
  await submitSignIn(page, `${name}@example.org`, ADMIN.password);
}

async function keepRecoveryCodes(page) {
  const dialog = page.getByRole("dialog", { name: "Keep these recovery codes" });
  const codes = (await dialog.locator("code").textContent()).split("\n");
  await button(dialog, "I have kept them").click();
  return codes;
}

async function addAuthenticator(page, look = async () => {}) {
  await button(page, "Add an authenticator app").click();
  const app = new TOTP({ secret: await page.getByRole("dialog").locator("code").textContent() });
  await look("add-authenticator");
  await page.getByLabel("The code that the app shows").fill(app.generate());
  await button(page, "Add").click();
  await page.getByRole("dialog", { name: "Keep these recovery codes" }).waitFor();
  await look("recovery-codes");
  return { next: () => app.generate({ timestamp: Date.now() + 30_000 }), recovery: await keepRecoveryCodes(page) };
}

async function giveCode(page, code) {
  await page.locator("[name=code]").fill(code);
  await button(page, "Continue").click();
}

async function withDevice(page) {
  const devtools = await page.context().newCDPSession(page);
  await devtools.send("WebAuthn.enable");
  const options = {
    protocol: "ctap2",
    transport: "internal",
    hasResidentKey: true,
    hasUserVerification: true,
    isUserVerified: true,
  };
  await devtools.send("WebAuthn.addVirtualAuthenticator", { options });
}

test("an authenticator's code is asked for after the password, and nothing opens before it", async ({ page }) => {
  await newcomer(page, "ada");
  expect(await basic(site, "ada")).toBe(200);
  const { next, recovery } = await addAuthenticator(page, (name) => inspect(page, name));
  await expect(section(page, "Second factor")).toContainText("10 left");
  await inspect(page, "settings-profile");
  for (const route of doorsFor("ada"))
    expect([route, await basic(site, "ada", ADMIN.password, route)]).toEqual([route, 401]);

  await byPassword(page, "ada", "/history?q=x");
  await expect(heading(page)).toHaveText("One more step");
  await inspect(page, "second-step");
  expect((await page.request.get(`${site.url}/download/export?format=csv`)).status()).toBe(401);
  await giveCode(page, "12345");
  await expect(alert(page)).toContainText("That code is wrong");
  const code = next();
  await giveCode(page, code);
  await expect(page).toHaveURL(`${site.url}/history?q=x`);

  await byPassword(page, "ada");
  await giveCode(page, code);
  await expect(alert(page)).toContainText("That code is wrong");
  await giveCode(page, recovery[0]);
  await expectSignedIn(page);

  await page.context().clearCookies();
  await page.goto(`${site.url}/forgot-password`);
  await page.getByLabel("Email or username").fill("ada@example.org");
  await button(page, "Send the link").click();
  await page.goto(linkIn(await mailbox.next("ada", "Reset")));
  await page.getByLabel("Password").fill(ADMIN.password);
  await button(page, "Save and sign in").click();
  for (let guess = 0; guess < 10; guess++) {
    await giveCode(page, recovery[0]);
    await expect(alert(page)).toContainText("That code is wrong");
  }
  await giveCode(page, recovery[1]);
  await expect(alert(page)).toContainText("Too many wrong codes");
});

test("a passkey is a second factor and signs in alone, but not by an answer sent twice, nor once it is removed", async ({
  page,
}) => {
  await withDevice(page);
  await newcomer(page, "bo");
  await button(page, "Add a passkey").click();
  expect(await keepRecoveryCodes(page)).toHaveLength(10);
  await byPassword(page, "bo");
  await button(page, "Use your passkey").click();
  await expectSignedInAs(page, "bo@example.org");

  const alone = async () => {
    await page.context().clearCookies();
    await page.goto(`${site.url}/sign-in`);
    await button(page, "Use a passkey").click();
  };
  const sent = page.waitForRequest((request) => !!request.postData()?.includes("authenticatorData"));
  await alone();
  await expectSignedInAs(page, "bo@example.org");
  const answer = await sent;
  const database = postgres(site.settings.DATABASE_URL, { max: 1 });
  // As for a synced passkey, which keeps no count by which a repeat could be told.
  await database`update passkey set counter = 0`;
  const again = await fetch(answer.url(), { method: "POST", headers: answer.headers(), body: answer.postData() });
  expect([again.headers.getSetCookie(), await again.text()]).toEqual([[], expect.stringContaining("passkey.refused")]);

  await people(site, { email: "bo@example.org", active: false });
  await alone();
  await expect(alert(page)).toContainText("That passkey does not work here");
  await inspect(page, "sign-in-passkey");
  await people(site, { email: "bo@example.org", active: true });
  await alone();
  await expectSignedIn(page);

  // Someone else's passkey keeps the button on the sign-in page.
  await people(site, { email: "keys@example.org" });
  await database`insert into passkey select 'k', id, 'Phone', '', 0, '{}' from person where email = 'keys@example.org'`;
  await database`update session set confirmed_at = now() - interval '1 hour'`.finally(() => database.end());
  await page.goto(`${site.url}/settings`);
  await button(page, "Change these…").click();
  await page.getByLabel("Your password").fill(ADMIN.password);
  await button(page, "Confirm").click();
  await button(page, /^Remove the passkey/).click();
  await button(page.getByRole("dialog"), "Remove").click();
  await expect(toast(page, "Removed")).toBeVisible();
  await alone();
  await expect(alert(page)).toContainText("That passkey does not work here");
  await byPassword(page, "bo");
  await expectSignedIn(page);
});

test("a person sees their browsers and ends one, and a sysadmin sees all that happened", async ({ page, browser }) => {
  await newcomer(page, "cy", { displayName: "Cy Seen" });
  const phone = await browser.newPage({
    userAgent: "Mozilla/5.0 (iPhone; CPU iPhone OS 18_0 like Mac OS X) Version/18.0 Mobile/15E148 Safari/604.1",
  });
  await signIn(phone, site, "cy@example.org");
  await page.reload();
  await expect(section(page, "Signed-in browsers").getByRole("listitem")).toHaveText([
    /This one/,
    /Safari on iPhone.*Password · 127.0.0.1 · last used/,
  ]);
  await button(page, "End the sign-in of Safari on iPhone").click();
  await expect(toast(page, "signed out")).toBeVisible();
  await phone.reload();
  await expect(heading(phone)).toHaveText("Sign in");
  await phone.close();

  await addAuthenticator(page);
  await page.goto(`${site.url}/settings/tokens`);
  await button(page, "New token").click();
  await page.getByLabel("What it is for").fill("=Nightly");
  await button(page, "Create token").click();
  await button(page, "Done").click();
  await button(page, "Revoke =Nightly").click();
  await button(page, "Revoke").click();
  await expect(toast(page, "Revoked")).toBeVisible();
  for (const _ of [1, 2, 3]) await basic(site, "cy", "a guess");
  await page.goto(`${site.url}/settings/security`);
  await expect(heading(page)).toHaveText("Not found");

  await page.context().clearCookies();
  await signIn(page, site);
  await open(page, "Cy Seen", "Settings");
  await button(page, "Remove their second factors").click();
  await button(page.getByRole("dialog"), "Remove").click();
  await expect(section(page, "Signed-in browsers")).toBeHidden();
  await page.getByRole("link", { name: "Their sign-ins and refusals" }).click();
  await expect(page.getByRole("main").getByRole("listitem")).toHaveText([
    /^Second factor removed.*by Site Administrator/,
    /^Password refused.*Wrong password \(Muster API\).*3 times/,
    /^Token revoked.*=Nightly/,
    /^Token created/,
    /^Second factor added.*Authenticator app/,
    /^Signed out.*1 browser/,
    /^Signed in.*Password.*Safari on iPhone/,
    /^Signed in.*Sign-in link/,
    /^Password set/,
    /^Sign-in link made.*By the operator/,
  ]);
  await inspect(page, "security-log");
  await page.getByRole("link", { name: "Tokens", exact: true }).last().click();
  await expect(page.getByRole("main").getByRole("listitem")).toHaveCount(2);
  expect((await exported(page)).text).toMatch(
    /^\uFEFFat,kind,person,detail,by,times,browser,address\r?\n.*token.revoked,cy@example.org,'=Nightly/,
  );
});

test("where it is required an administrator must add a factor, and the operator's link is the way back in", async ({
  page,
}) => {
  await newcomer(page, "di", { siteRole: "sysadmin" });
  await byPassword(page, "di", "/settings/sign-in");
  await page.getByLabel("Administrators need a second factor").check();
  await button(page, "Save").click();
  await expect(heading(page)).toHaveText("Add a second factor");
  await inspect(page, "enrolment");
  expect(await basic(site, "di")).toBe(401);
  await addAuthenticator(page);
  await expectSignedIn(page);
  expect((await api(site, "/security-events?topic=setting")).items).toMatchObject([
    { actor: { login: "di@example.org" }, detail: "Administrators need a second factor with their password: off → on" },
  ]);

  await byPassword(page, "di");
  await expect(heading(page)).toHaveText("One more step");
  await become(page, site, "di");
  await byPassword(page, "di");
  await expect(heading(page)).toHaveText("Add a second factor");
  await byPassword(page, "cy");
  await expectSignedIn(page);
});

test("with passwords off none works at any door, tokens do, and a link signs in by itself", async ({ page }) => {
  await newcomer(page, "eve");
  await alongside(site, { MUSTER_PASSWORDS: "off" }, async (off) => {
    for (const route of doorsFor("eve"))
      expect([
        route,
        await basic(site, "eve", ADMIN.password, route),
        await basic(off, "eve", ADMIN.password, route),
        await basic(off, "eve", ADMIN.token, route),
      ]).toEqual([route, 200, 401, 200]);

    await page.context().clearCookies();
    const { csrfToken } = await (await page.request.get(`${off.url}/api/auth/csrf`)).json();
    await page.request.post(`${off.url}/api/auth/callback/credentials`, {
      form: { csrfToken, login: "eve@example.org", password: ADMIN.password },
    });
    await page.goto(`${off.url}/forgot-password`);
    await expect(heading(page)).toHaveText("Sign in");
    await expect(page.getByLabel("Password")).toHaveCount(0);

    const link = linkIn((await command(["admin-link", "eve@example.org"], off.settings)).stdout);
    await page.goto(link);
    await expectSignedInAs(page, "eve@example.org");
    await page.goto(`${off.url}/settings`);
    await expect(section(page, "Password")).toHaveCount(0);
    await page.goto(link);
    await expect(heading(page)).toHaveText("This link no longer works");
  });
});

test("a new site with passwords off ignores MUSTER_ADMIN_PASSWORD, and prints a link", async ({ page }) => {
  const fresh = await startMuster({ DATABASE_URL: await newDatabase(), ...ADMIN_SETTINGS, MUSTER_PASSWORDS: "off" });
  await expect.poll(() => linkIn(fresh.run.stdout)).toBeTruthy();
  await page.goto(linkIn(fresh.run.stdout));
  await expectSignedInAs(page, "Site Administrator");
  expect((await api(fresh, `/people/${ADMIN.email}/sign-in`)).hasPassword).toBe(false);
  await fresh.stop();
});
