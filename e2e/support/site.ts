import { readFileSync } from "node:fs";
import { test as base, expect } from "@playwright/test";
import { ADMIN, ADMIN_SETTINGS, command, newDatabase, startMuster } from "./server";

export { expect };

/** Fails a test whose page logs an error or throws. A refusal's own HTTP status is no error of the page's. */
export const test = base.extend({
  page: async ({ page }, use) => {
    const errors = [];
    page.on("pageerror", (error) => errors.push(error.message));
    page.on(
      "console",
      (message) =>
        message.type() === "error" &&
        !message.text().startsWith("Failed to load resource") &&
        errors.push(message.text()),
    );
    await use(page);
    expect(errors).toEqual([]);
  },
});

/** A server and an empty database for this file. `settings` may be a function, to use what other hooks started. */
export function withMuster(settings = {}) {
  const site = {};
  test.beforeAll(async () => {
    Object.assign(
      site,
      await startMuster({
        DATABASE_URL: await newDatabase(),
        ...ADMIN_SETTINGS,
        ...(typeof settings === "function" ? settings() : settings),
      }),
    );
  });
  test.afterAll(() => site.stop());
  return site;
}

/** Sets up groups from `{ "biology:lab": ["ada:pi", "bo", "@other-group"] }`. Ada is then "Ada Test". */
export async function given(site, groups) {
  const row = (group, member) => {
    const [name, role = "", ends = ""] = member.split(":");
    return member.startsWith("@")
      ? `${group},,,,${member.slice(1)},,`
      : `${group},${name}@example.org,${name[0].toUpperCase()}${name.slice(1)},Test,,${role},${ends}`;
  };
  const lines = Object.entries(groups).flatMap(([group, members]) => [
    `${group},,,,,,`,
    ...members.map((member) => row(group, member)),
  ]);
  const answer = await site.import(["group,email,first_name,last_name,member_group,role,ends", ...lines].join("\n"));
  expect([answer.status, answer.problems.filter(({ code }) => code !== "import.ended")]).toEqual([200, []]);
  return answer;
}

/** A group's direct members in the notation of `given`, sorted. */
export async function members(site, group) {
  const { memberships } = JSON.parse(await site.export(`format=json&group=${encodeURIComponent(group)}`));
  return memberships
    ?.map(({ person, memberGroup, role }) =>
      memberGroup ? `@${memberGroup}` : person.replace("@example.org", "") + (role === "member" ? "" : `:${role}`),
    )
    .sort();
}

export async function submitSignIn(page, login, password) {
  await page.getByLabel("Email or username").fill(login);
  await page.getByLabel("Password").fill(password);
  await page.getByRole("button", { name: "Sign in", exact: true }).click();
}

export const expectSignedIn = (page) => expect(page.getByRole("button", { name: /^Search/ })).toBeEnabled();

export async function signIn(page, site, login = ADMIN.email, password = ADMIN.password) {
  await page.goto(`${site.url}/sign-in`);
  await submitSignIn(page, login, password);
  await expectSignedIn(page);
}

export const linkIn = (text) => /http:\S+key=\w+/.exec(text)?.[0];

export async function choosePassword(page, link, password = ADMIN.password) {
  await page.goto(link);
  await page.getByLabel("Password").fill(password);
  await page.getByRole("button", { name: "Save and sign in" }).click();
  await expectSignedIn(page);
}

/** Signs in as someone who has no password yet, and gives them the administrator's. */
export async function become(page, site, name) {
  await page.context().clearCookies();
  await choosePassword(page, linkIn((await command(["admin-link", `${name}@example.org`], site.settings)).stdout));
}

const escaped = (text) => text.replace(/[.*+?^${}()|[\]\\]/g, "\\$&");

/** Types in a type-ahead and picks the suggestion that begins with this name. */
export async function pick(scope, label, name, typed = name) {
  await scope.getByRole("combobox", { name: label, exact: true }).fill(typed);
  await scope
    .getByRole("option", { name: new RegExp(`^${escaped(name)}`) })
    .first()
    .click();
}

/** Goes to a group's, a person's or a folder's page through Ctrl-K, and then to one of its tabs. */
export async function open(page, name, tab = undefined) {
  await expectSignedIn(page);
  await page.keyboard.press("Control+k");
  await pick(page.getByRole("dialog"), "Find a group, a person or an action", name);
  await expect(heading(page)).toHaveText(name);
  if (tab) await openTab(page, tab);
}

export async function openTab(page, tab) {
  const link = page
    .getByRole("main")
    .getByRole("navigation")
    .getByRole("link", { name: new RegExp(`^${tab} ?[\\d,]*$`) })
    .last();
  await link.click();
  await expect(link).toHaveAttribute("aria-current", /./);
}

export const heading = (page) => page.getByRole("heading", { level: 1 });
export const button = (scope, name) => scope.getByRole("button", { name, exact: typeof name === "string" });
export const row = (page, text) => page.getByRole("row").filter({ hasText: text });
export const toast = (page, text) => page.locator("[data-sonner-toast]").filter({ hasText: text }).first();
export const section = (page, name) => page.getByRole("region", { name, exact: true });

/** The dialog that shows a plan. */
export const review = (page) => page.getByRole("dialog").filter({ hasText: "This is what will happen" });

export async function confirm(page, label) {
  await button(review(page), label).click();
  await expect(review(page)).toBeHidden();
}

/** Chooses from the menu that the button opens. */
export async function choose(page, menu, item) {
  await button(page, menu).click();
  await page.getByRole("menuitem", { name: item, exact: true }).click();
}

export async function exported(page, item = "CSV") {
  const [file] = await Promise.all([page.waitForEvent("download"), choose(page, "Export", item)]);
  return { name: file.suggestedFilename(), path: await file.path(), text: readFileSync(await file.path(), "utf8") };
}

export async function paste(page, box, text) {
  await page.context().grantPermissions(["clipboard-read", "clipboard-write"]);
  await page.evaluate((copied) => navigator.clipboard.writeText(copied), text);
  await box.press("Control+v");
}

export const addBox = (page) => page.getByRole("combobox", { name: "Add people or a group" });

export const inDays = (days) => new Date(Date.now() + days * 86_400_000).toISOString().slice(0, 10);

export async function uploadFile(page, name, content) {
  await page
    .getByLabel("File to import")
    .setInputFiles({ name, mimeType: "application/octet-stream", buffer: Buffer.from(content) });
  await expect(heading(page)).toHaveText(name);
  await planned(page);
}

export const planned = (page) => expect(button(page, "Discard")).toBeVisible({ timeout: 60_000 });
