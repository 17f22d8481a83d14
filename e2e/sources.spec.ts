import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import postgres from "postgres";
import { waitingFor } from "@/lib/testing/postgres";
import { inspect } from "./support/inspect";
import { withMailbox } from "./support/mail";
import { REACHING_LOOPBACK, withRegistry } from "./support/registry";
import { ADMIN_SETTINGS, command, newDatabase, startMuster } from "./support/server";
import {
  become,
  button,
  confirm,
  expect,
  heading,
  members,
  open,
  openTab,
  planned,
  row,
  section,
  signIn,
  test,
  toast,
  uploadFile,
  withMuster,
} from "./support/site";

const [registry, mailbox] = [withRegistry(), withMailbox()];
const folder = mkdtempSync(`${tmpdir()}/muster-sources-`);
const site = withMuster(() => ({ ...REACHING_LOOPBACK, SMTP_URL: mailbox.url, MUSTER_SOURCE_DIR: folder }));
test.afterAll(() => rmSync(folder, { recursive: true }));
test.describe.configure({ mode: "serial", timeout: 240_000 });

const NAMES = ["ada", "bo", "cy", "dee", "eli", "fay", "gus", "hal"];
const students = (names) =>
  [
    "Group,E-mail,Role",
    ...names.map((name) => `optics,${name}@example.org,${name === "ada" ? "tutor7" : "member"}`),
  ].join("\n");

async function api(method, route, body, on = site) {
  const response = await on.request(`/api/muster/v1${route}`, { method, body: body && JSON.stringify(body) });
  return { status: response.status, ...(await response.json()) };
}

test("a source is set up: connect, test, the first rows, the questions, the plan and a schedule", async ({ page }) => {
  registry.file = students(NAMES);
  await signIn(page, site);
  await page.getByRole("link", { name: "Sources" }).click();
  await expect(page.getByText("No sources yet")).toBeVisible();
  await inspect(page, "sources-empty");
  await page.getByRole("link", { name: "New source" }).click();
  await page.getByRole("radio", { name: /^LDAP/ }).check();
  await inspect(page, "source-new-ldap");
  await page.getByRole("radio", { name: "URL" }).check();
  await page.getByRole("textbox", { name: "URL" }).fill(registry.url);
  await page.getByLabel("Name", { exact: true }).fill("Student registry");
  await page.getByRole("combobox", { name: "Inside the folder" }).fill("courses");
  await page.getByLabel("Token or password").fill("wrong");
  await button(page, "Connect and test").click();
  await expect(page.getByText("401 Unauthorized: No such token")).toBeVisible();
  expect((await api("GET", "/sources")).items).toEqual([]);
  await inspect(page, "source-new");
  await page.getByLabel("Token or password").fill("t0ken");
  await button(page, "Connect and test").click();

  await planned(page);
  await expect(page.getByRole("cell", { name: "bo@example.org", exact: true })).toBeVisible();
  await inspect(page, "source-first-plan");
  await page
    .getByLabel(/tutor7/)
    .first()
    .selectOption("manager");
  await expect(page.getByText("8 members to add")).toBeVisible();
  await button(page, "Apply").click();
  await expect(page.getByText("The first run is applied.")).toBeVisible();
  await page.getByLabel("How often").selectOption("Every week");
  await page.getByLabel("At", { exact: true }).fill("06:30");
  await inspect(page, "source-schedule");
  await button(page, "Finish").click();
  await expect(page.getByText("Every Monday at 06:30")).toBeVisible();
  await expect(page.getByText("8 memberships in 1 group")).toBeVisible();

  registry.file = registry.file.replace("hal@", "ida@");
  await button(page, "Run now").click();
  await expect(section(page, "Recent runs").getByRole("listitem").first()).toContainText(
    "1 member added, 1 member removed",
  );
  await openTab(page, "Settings");
  await page.getByLabel(/^Deactivate people/).fill("30");
  await button(section(page, "Safeguards"), "Save").click();
  await expect(toast(page, "safeguards are saved")).toBeVisible();
  await button(section(page, "Connection"), "Save").click();
  await expect(toast(page, "connection is saved")).toBeVisible();
  await inspect(page, "source-settings");
  expect((await api("GET", "/sources/1")).deactivateAfterDays).toBe(30);
  expect(await page.content()).not.toContain("t0ken");
});

test("a held run is in the inbox and is mailed once; approved, it is a change that can be undone", async ({ page }) => {
  const whole = registry.file;
  registry.file = whole.split("\n").slice(0, 3).join("\n");
  for (let run = 0; run < 2; run++)
    expect(await api("POST", "/sources/1/runs")).toMatchObject({ status: 422, held: true });
  expect(await mailbox.next("root", "is held")).toContain("would lose 6 of its 8 members");

  await signIn(page, site);
  await page.getByRole("link", { name: /^Inbox/ }).click();
  await expect(section(page, "Sources")).toContainText("Held");
  await inspect(page, "inbox-held");
  await page.getByRole("link", { name: "Student registry" }).click();
  await expect(page.getByText("The last run is held")).toBeVisible();
  await inspect(page, "source-held");
  await page.getByRole("link", { name: "See the plan" }).click();
  await expect(page.getByText("6 members to remove")).toBeVisible();
  await inspect(page, "source-held-plan");
  // What is approved is what was read.
  registry.file = "";
  await button(page, "Apply").click();
  await expect(heading(page)).toHaveText("Student registry");
  expect([await members(site, "courses:optics"), mailbox.messages]).toEqual([["ada:manager", "bo"], []]);

  await page.getByRole("link", { name: "History" }).click();
  await expect(page.getByRole("listitem").filter({ hasText: "removed 6 people" })).toContainText(
    "Student registry removed",
  );
  await page.goBack();
  await button(page, /^Undo change/)
    .first()
    .click();
  await confirm(page, "Undo");
  await expect(page.getByText("A run was undone, so the source is paused")).toBeVisible();
  expect(await members(site, "courses:optics")).toHaveLength(8);
  await inspect(page, "source-undone");
  await button(page, "Resume").click();
  await expect(button(page, "Run now")).toBeVisible();
  registry.file = whole;
});

test("a manager sees which source keeps each member, and no more of it", async ({ page }) => {
  await api("PUT", "/groups/courses:optics/members/root@example.org", {});
  await become(page, site, "ada");
  await open(page, "optics");
  await expect(row(page, "bo@example.org")).toContainText("Kept by Student registry");
  await expect(button(row(page, "bo@example.org"), /^Remove/)).toBeHidden();
  await expect(button(row(page, "root@example.org"), /^Remove/)).toBeVisible();
  await inspect(page, "members-kept");
  await button(page, "Why? bo@example.org").click();
  await expect(page.getByRole("dialog")).toContainText("kept by the source Student registry");
  await expect(page.getByRole("link", { name: "Sources" })).toBeHidden();
  for (const route of ["", "/new", "/1", "/1/settings", "/1/plan"])
    expect((await page.goto(`${site.url}/sources${route}`)).status()).toBe(404);
});

test("a finished import is kept up to date, with its answers", async ({ page }) => {
  const file = (...names) =>
    ["Crew,Address,Cleared", ...names.map((name, row) => `dive,${name}@example.org,${row % 2 ? "no" : "yes"}`)].join(
      "\n",
    );
  writeFileSync(`${folder}/crew.csv`, file("jo", "kai"));
  await signIn(page, site);
  await page.getByRole("link", { name: "Import" }).click();
  await uploadFile(page, "crew.csv", file("jo", "kai"));
  await page.getByRole("combobox", { name: /Crew/ }).selectOption("group");
  await expect(button(page, "Discard")).toBeEnabled();
  await page.getByRole("combobox", { name: /Cleared/ }).selectOption("ignore");
  await expect(page.getByText("2 members to add")).toBeVisible();
  await button(page, "Apply").click();
  await page.getByRole("link", { name: "Keep this up to date" }).click();
  await page.getByRole("radio", { name: /^File/ }).check();
  await page.locator("[name=path]").fill("crew.csv");
  await button(page, "Connect and test").click();
  await expect(page.getByText("Muster already matches this.")).toBeVisible();
  await button(page, "Apply").click();
  await button(page, "Finish").click();
  await expect(page.getByText("Every day at 05:00")).toBeVisible();

  writeFileSync(`${folder}/crew.csv`, file("jo", "lee"));
  expect((await api("POST", "/sources/2/runs")).status).toBe(200);
  expect(await members(site, "dive")).toEqual(["jo", "lee"]);
  await page.getByRole("link", { name: "Sources" }).first().click();
  await expect(heading(page)).toHaveText("Sources");
  await inspect(page, "sources");
  await page.goto(`${site.url}/sources/2/settings`);
  await button(page, "Delete the source…").click();
  await button(page, "Delete the source").click();
  await expect(heading(page)).toHaveText("Sources");
});

test("a restored site starts with its sources paused, and without the key asks for their secrets again", async () => {
  const settings = {
    DATABASE_URL: await newDatabase(),
    ...ADMIN_SETTINGS,
    ...REACHING_LOOPBACK,
    MUSTER_SECRET_KEY: "another",
  };
  expect((await command(["backup", `${folder}/site.backup`], site.settings)).status).toBe(0);
  expect((await command(["restore", `${folder}/site.backup`], settings)).status).toBe(0);
  const copy = await startMuster(settings);
  expect((await api("GET", "/sources", undefined, copy)).items).toMatchObject([
    { paused: true, nextRunAt: null, hasSecret: false },
  ]);
  expect(
    (await api("DELETE", "/groups/courses:optics/members/bo@example.org", undefined, copy)).problems,
  ).toMatchObject([{ code: "member.kept" }]);
  await api("PATCH", "/sources/1", { paused: false, secret: "t0ken" }, copy);
  expect(await api("POST", "/sources/1/runs", undefined, copy)).toMatchObject({ status: 200, changeId: null });
  await copy.stop();
});

test("a kill in mid-run leaves nothing half done, and the schedule's run is made again", async () => {
  const settings = { DATABASE_URL: await newDatabase(), ...ADMIN_SETTINGS, ...REACHING_LOOPBACK };
  const [first, sql] = [await startMuster(settings), postgres(settings.DATABASE_URL)];
  registry.file = ["group,email", ...Array.from({ length: 6000 }, (_, row) => `g${row % 9},p${row}@example.org`)].join(
    "\n",
  );
  await api(
    "POST",
    "/sources",
    { name: "Large", kind: "url", url: registry.url, secret: "t0ken", schedule: "0 5 1 1 *" },
    first,
  );
  const counts = async () =>
    (
      await sql`select array[(select count(*) from membership), (select count(*) from listing), (select count(*) from listed_person), (select count(*) from source_run)]::int[] as counts`
    )[0].counts;

  // The run's record is the last thing that it writes.
  await sql.begin(async (tx) => {
    await tx`lock table source_run`;
    await sql`update source set due_at = now()`;
    await sql`update job set run_at = now() where kind = 'source.run'`;
    await expect.poll(() => waitingFor(sql, "source_run"), { timeout: 60_000 }).toBe(1);
    await first.stop("SIGKILL");
  });
  expect(await counts()).toEqual([0, 0, 0, 0]);

  // As if its lease had run out.
  await sql`update job set run_at = now() where kind = 'source.run'`;
  const second = await startMuster(settings);
  await expect.poll(counts, { timeout: 60_000 }).toEqual([6000, 6000, 6000, 1]);
  await Promise.all([second.stop(), sql.end()]);
});
