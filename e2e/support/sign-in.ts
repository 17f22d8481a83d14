import { button, expect, expectSignedIn, heading } from "./site";

export const alert = (page) => page.getByRole("main").getByRole("alert");

/** Signs out, and then in by the provider. */
export async function throughProvider(page, site, path = "/sign-in") {
  await page.context().clearCookies();
  await page.goto(site.url + path);
  await button(page, "Continue with single sign-on").click();
}

export async function expectSignedInAs(page, name) {
  await expect(page.getByRole("banner").getByRole("link", { name, exact: true })).toBeVisible();
  // A test may stop this server next, so the page's scripts must have arrived.
  await expectSignedIn(page);
  await page.waitForLoadState("load");
}

const refusalsOf = (site) =>
  site.run.stdout.split("\n").flatMap((line) => (line.includes('"sign-in refused"') ? JSON.parse(line) : []));

/** The person is told, the log has the reason, and the browser is not signed in. Returns the log's line. */
export async function expectRefused(page, site, reason) {
  await expect(page).toHaveURL(`${site.url}/sign-in?error=AccessDenied&reason=${reason}`);
  await expect(alert(page)).not.toContainText("Signing in did not work");
  await expect.poll(() => refusalsOf(site).at(-1)?.reason).toBe(reason);
  await page.goto(site.url);
  await expect(heading(page)).toHaveText("Sign in");
  return refusalsOf(site).at(-1);
}

export const people = (site, ...list) => site.import({ format: "muster", version: 1, people: list });

export const api = async (site, path, init) => (await site.request(`/api/muster/v1${path}`, init)).json();
