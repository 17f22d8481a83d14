import { OAuth2Server } from "oauth2-mock-server";
import { withMailbox } from "./support/mail";
import { ADMIN, startMuster } from "./support/server";
import { alert } from "./support/sign-in";
import {
  become,
  button,
  choosePassword,
  expect,
  expectSignedIn,
  given,
  heading,
  linkIn,
  open,
  pick,
  signIn,
  submitSignIn,
  test,
  toast,
  withMuster,
} from "./support/site";

const provider = new OAuth2Server();
let claims = {};
test.beforeAll(async () => {
  await provider.issuer.keys.generate("RS256");
  await provider.start(0, "127.0.0.1");
  provider.issuer.url = `http://127.0.0.1:${provider.address().port}`;
  provider.service.on("beforeTokenSigning", (token) => Object.assign(token.payload, claims));
});
test.afterAll(() => provider.stop());

const mailbox = withMailbox();
const site = withMuster(() => ({
  SMTP_URL: mailbox.url,
  MUSTER_OIDC_ISSUER: provider.issuer.url,
  MUSTER_OIDC_CLIENT_ID: "muster",
  MUSTER_OIDC_CLIENT_SECRET: "shh",
}));

const editPerson = (name, fields) =>
  site.import({ format: "muster", version: 1, people: [{ email: `${name}@example.org`, ...fields }] });

test("signing in returns to the page that was asked for, never to another site, and signing out ends the session", async ({
  page,
}) => {
  await page.goto(`${site.url}/people?q=root`);
  await submitSignIn(page, ADMIN.email, ADMIN.password);
  await expect(page).toHaveURL(`${site.url}/people?q=root`);
  await page.goto(`${site.url}/sign-in?next=//elsewhere.example.org`);
  await expect(page).toHaveURL(`${site.url}/`);

  const cookies = await page.context().cookies();
  await button(page, "Sign out").click();
  await expect(heading(page)).toHaveText("Sign in");
  await page.context().addCookies(cookies);
  await page.goto(site.url);
  await expect(heading(page)).toHaveText("Sign in");
});

test("single sign-on matches a verified address, then the subject, and creates people only when that is turned on", async ({
  page,
}) => {
  await given(site, { a: ["sso"] });
  const through = async (next) => {
    claims = next;
    await page.context().clearCookies();
    await page.goto(`${site.url}/sign-in`);
    await button(page, "Continue with single sign-on").click();
  };
  await through({ sub: "1", email: "sso@example.org", email_verified: false });
  await expect(alert(page)).toContainText("no active account here matches");
  for (const email of ["sso@example.org", "married@example.org"]) {
    await through({ sub: "1", email, email_verified: true });
    await expect(page.getByRole("link", { name: "Sso Test" })).toBeVisible();
  }
  const stranger = { sub: "2", email: "stranger@example.org", email_verified: true, given_name: "Stella" };
  await through(stranger);
  await expect(alert(page)).toBeVisible();

  await signIn(page, site);
  await page.goto(`${site.url}/settings/site`);
  await page.getByLabel("Single sign-on creates people").check();
  await button(page, "Save").click();
  await expect(toast(page, "Settings saved")).toBeVisible();
  await through(stranger);
  await expect(page.getByRole("link", { name: "Stella" })).toBeVisible();
});

test("a reset is mailed to someone who exists, and the answer is the same for someone who does not", async ({
  page,
}) => {
  await given(site, { a: ["forgetful"] });
  for (const name of ["nobody", "forgetful"]) {
    await page.goto(`${site.url}/forgot-password`);
    await page.getByLabel("Email or username").fill(`${name}@example.org`);
    await button(page, "Send the link").click();
    await expect(page.getByText("If that login has an account with an address, a link is on its way.")).toBeVisible();
  }
  await choosePassword(page, linkIn(await mailbox.next("forgetful", "Reset your Muster password")));
  expect(mailbox.messages).toEqual([]);
});

test("a lost role, a changed password and deactivation each take effect on the next request of a browser that is signed in", async ({
  page,
  browser,
}) => {
  await editPerson("temp", { siteRole: "sysadmin" });
  await become(page, site, "temp");
  await page.goto(`${site.url}/settings/site`);
  await editPerson("temp", { siteRole: "user" });
  await button(page, "Save").click();
  await expect(heading(page)).toHaveText("Not found");

  const other = await browser.newPage();
  await signIn(other, site, "temp@example.org");
  await page.goto(`${site.url}/settings`);
  await page.getByLabel("Current password").fill(ADMIN.password);
  await page.getByLabel("New password").fill("something else");
  await button(page, "Change password").click();
  await expect(toast(page, "Password changed")).toBeVisible();
  await other.getByRole("link", { name: "History" }).click();
  await expect(heading(other)).toHaveText("Sign in");
  await other.close();

  await page.reload();
  await expectSignedIn(page);
  await editPerson("temp", { active: false });
  await page.getByRole("link", { name: "Groups" }).click();
  await expect(heading(page)).toHaveText("Sign in");
});

test("wrong passwords are counted across doors and instances, and a sysadmin's link lets the person back in", async ({
  page,
}) => {
  await given(site, { a: ["target"] });
  await become(page, site, "target");
  await page.context().clearCookies();
  const { PORT, ...settings } = site.settings;
  const second = await startMuster(settings);
  for (const name of ["target", "absent"]) {
    const basic = (instance) =>
      instance.request("/api/muster/v1/export", {
        headers: { authorization: `Basic ${btoa(`${name}@example.org:guess`)}` },
      });
    await page.goto(`${site.url}/sign-in`);
    await submitSignIn(page, `${name}@example.org`, "guess");
    await expect(alert(page)).toHaveText("That login and password do not match. Check both, and try again.");
    for (let guess = 0; guess < 9; guess++) expect((await basic(guess % 2 ? site : second)).status).toBe(401);
    expect((await basic(second)).status).toBe(429);
    await submitSignIn(page, `${name}@example.org`, ADMIN.password);
    await expect(alert(page)).toContainText("Too many wrong passwords");
  }
  await second.stop();

  await signIn(page, site);
  await open(page, "Target Test", "Settings");
  await button(page, "Make a sign-in link").click();
  const link = await page.getByText(/set-password\?key=/).textContent();
  await page.context().clearCookies();
  await choosePassword(page, link, "a new beginning");
});

test("a token is shown once, keeps to its limits, shows its last use, and is revoked", async ({ page }) => {
  await given(site, { "inside:g": ["ada"], "outside:g": ["ada"] });
  await signIn(page, site);
  await page.goto(`${site.url}/settings/tokens`);
  await button(page, "New token").click();
  await page.getByLabel("What it is for").fill("Nightly report");
  await page.getByLabel("Last day").fill("2090-01-01");
  await page.getByLabel("Read-only").check();
  await page.getByLabel("Only in one folder").check();
  await pick(page, "Folder", "inside");
  await button(page, "Create token").click();
  const token = await page.getByText(/^muster_\w+$/).textContent();
  const lines = await page.getByText(/^curl (?!.*--data-binary)/).allTextContents();
  expect(lines).toHaveLength(7);
  for (const line of lines) {
    const [, name, value, url] = /-H "([^:]+): ([^"]+)" "([^"]+)"/.exec(line);
    expect(
      (await fetch(url, { method: line.includes("POST") ? "POST" : "GET", headers: { [name]: value } })).status,
      line,
    ).toBe(200);
  }
  await button(page, "Done").click();

  expect((await (await site.request("/api/muster/v1/export", { token })).text()).match(/^\w+side/gm)).toEqual([
    "inside",
  ]);
  expect((await site.import("group,email\ninside:g,bo@example.org", "", { token })).status).toBe(403);
  await page.reload();
  await expect(page.getByText(/^Last used .* until 1 Jan 2090 · only in inside$/)).toBeVisible();
  await button(page, "Revoke Nightly report").click();
  await button(page, "Revoke").click();
  await expect(toast(page, "Revoked")).toBeVisible();
  expect((await site.request("/api/muster/v1/export", { token })).status).toBe(401);
});
