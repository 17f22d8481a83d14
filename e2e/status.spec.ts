// What must be seen by whoever can mend it: mail that does not arrive, uses of a group that its admins did not make, the
// site's metrics, and a tab that an upgrade has left behind.

import { SIGNING_SECRET, startReceiver } from "@/lib/testing/receiver";
import { inspect } from "./support/inspect";
import { withMailbox } from "./support/mail";
import { readMetrics } from "./support/metrics";
import { openFromOldBuild } from "./support/old-build";
import { REACHING_LOOPBACK, withRegistry } from "./support/registry";
import { ADMIN } from "./support/server";
import {
  addBox,
  become,
  button,
  choose,
  confirm,
  expect,
  given,
  heading,
  members,
  open,
  openTab,
  review,
  section,
  signIn,
  submitSignIn,
  test,
  toast,
  withMuster,
} from "./support/site";

const mailbox = withMailbox();
const registry = withRegistry();
const site = withMuster(() => ({ ...REACHING_LOOPBACK, SMTP_URL: mailbox.url }));

const post = async (route, body) =>
  (
    await site.request(route, {
      method: "POST",
      headers: { "content-type": "application/json" },
      body: JSON.stringify(body),
    })
  ).json();

test("each invitation is tried alone, the inviter is told who was not reached, and a sysadmin retries", async ({
  page,
}) => {
  await given(site, { lab: ["ada:pi", "bo", "cy", "di", "ed"] });
  Object.assign(mailbox.refusals, { "cy@example.org": 550, "di@example.org": 451 });
  await become(page, site, "ada");
  await open(page, "lab");
  await page.getByLabel("Select all on this page").check();
  await choose(page, "More", "Invite");
  await expect(toast(page, "2 invitations sent. Not reached: cy@example.org and di@example.org")).toContainText(
    "550 Not this mailbox",
  );
  for (const name of ["bo", "ed"]) await mailbox.next(name, "invited");

  await choose(page, "More", "Invite");
  await expect(toast(page, /^2 passed over.*Not reached: cy/)).toBeVisible();
  expect(mailbox.messages).toEqual([]);
  await page.goto(site.url);
  await page.getByRole("link", { name: "Inbox 2" }).click();
  await expect(section(page, "Invitations that have not arrived").getByRole("listitem")).toHaveText([
    /cy@example.org Failed/,
    /di@example.org Will be retried/,
  ]);
  await inspect(page, "unreached");

  await page.context().clearCookies();
  await signIn(page, site);
  await page.goto(`${site.url}/settings/status`);
  await expect(section(page, "Database")).toContainText("Answering");
  await expect(section(page, "Queued")).toContainText("Clearing out what has expired");
  await inspect(page, "status");
  expect((await readMetrics(site))['muster_jobs{kind="mail.invitation",state="failed"}']).toBe(1);
  mailbox.refusals = {};
  await button(page, "Retry: Invitation to cy@example.org").click();
  await mailbox.next("cy", "invited");
  await expect.poll(() => mailbox.messages.map(({ to }) => to), { timeout: 60_000 }).toEqual(["di@example.org"]);
  await page.reload();
  await expect(section(page, "Failures")).toContainText("Nothing has failed");
});

test("LabKey's and Oracle's answers say whose mail failed, and why", async () => {
  Object.assign(mailbox.refusals, { "l2@example.org": 550, "o2@example.org": 451 });
  const { users } = await post("/labkey/security-createNewUser.api", {
    email: "l1@example.org;l2@example.org;l3@example.org",
  });
  expect(users.map(({ message }) => /emailed successfully|550 Not this mailbox/.exec(message)?.[0])).toEqual([
    "emailed successfully",
    "550 Not this mailbox",
    "emailed successfully",
  ]);

  const { details } = await post("/interop/rest/security/v2/users/add", {
    users: ["o1", "o2", "o3"].map((userlogin) => ({
      userlogin,
      email: `${userlogin}@example.org`,
      resetpassword: true,
    })),
  });
  expect(details).toMatchObject({
    succeeded: 2,
    faileditems: [{ userlogin: "o2", errormessage: expect.stringMatching(/was added.*451.*tried again/) }],
  });
  await mailbox.next("o3", "invited");
});

test("a PI is told of a lapsed use of their lab, keeps it, and deletes the lab in spite of a rule that uses it", async ({
  page,
}) => {
  await given(site, { "bio:cells": ["fay:pi", "gus"] });
  await become(page, site, "gus");
  const asGus = { token: null, headers: { authorization: `Basic ${btoa(`gus@example.org:${ADMIN.password}`)}` } };
  const rule = { operator: "intersection", left: "friends", right: "bio:cells" };
  const own = {
    format: "muster",
    version: 1,
    groups: [{ path: "friends" }, { path: "both", composite: rule }, { path: "nest" }],
    memberships: [{ group: "nest", memberGroup: "bio:cells" }],
  };
  expect((await site.import(own, "", asGus)).status).toBe(200);
  await site.import("group,email\nbio:cells,gus@example.org", "mode=remove");
  const seenByGus = async () => {
    const response = await site.request("/api/muster/v1/export?group=nest&effective=true", asGus);
    return [(await response.text()).includes("fay@"), response.headers.has("muster-members-hidden")];
  };
  expect(await seenByGus()).toEqual([false, true]);
  await open(page, "nest");
  await expect(page.getByText("You are not shown them")).toBeVisible();
  await inspect(page, "veiled");

  await become(page, site, "fay");
  await open(page, "cells");
  await page.getByRole("link", { name: "Keep or cut that use" }).click();
  await expect(section(page, "Where it is used").getByRole("listitem")).toHaveText([
    /rule of a group you can’t see Lapsed.*Gus Test/,
    /member of nest Lapsed/,
  ]);
  await inspect(page, "uses");
  await button(page, "Keep the use in nest").click();
  await expect(toast(page, "Kept")).toBeVisible();
  expect(await seenByGus()).toEqual([true, false]);

  await openTab(page, "Settings");
  await button(page, "Delete this lab…").click();
  await expect(review(page)).toContainText("The rule of a group you can’t see uses “cells”, and ends");
  await inspect(page, "delete-used");
  await confirm(page, "Delete");
  expect(await site.export("format=json")).not.toMatch(/bio:cells|composite/);
});

test("metrics are refused to everyone but a sysadmin, and a bad request is told why", async ({ page }) => {
  await given(site, { "physics:optics": ["hal:pi"] });
  await become(page, site, "hal");
  const asHal = { token: null, headers: { authorization: `Basic ${btoa(`hal@example.org:${ADMIN.password}`)}` } };
  await page.context().clearCookies();
  await signIn(page, site);
  expect((await page.request.get(`${site.url}/api/metrics`)).status()).toBe(401);
  for (const [query, init, status, code] of [
    ["", { token: null }, 401, "auth.missing"],
    ["", { token: "muster_wrong" }, 401, "auth.wrong"],
    ["", asHal, 403, "forbidden.sysadmin"],
    ["", { method: "POST" }, 405, "route.method"],
    ["?name=x", {}, 400, "input.invalid"],
  ]) {
    const response = await site.request(`/api/metrics${query}`, init);
    expect([response.status, (await response.json()).problems[0].code]).toEqual([status, code]);
  }
});

test("metrics count requests and changes, and give each source's and target's last success", async () => {
  const before = await readMetrics(site);
  for (const n of [1, 2, 3]) await (await site.request(`/scim/v2/Users/nobody-${n}`)).text();
  const { changeId } = await given(site, { counted: ["ivy"] });
  const after = await readMetrics(site);
  const missed = 'muster_http_requests_total{door="scim",status="404"}';
  expect([after[missed] - (before[missed] ?? 0), after.muster_changes_total]).toEqual([3, changeId]);
  expect(Object.keys(after).join()).not.toContain("nobody");

  const receiver = await startReceiver();
  const name = 'HR "feed"} 1 \\n é';
  registry.file = "group,email\nstaff,jo@example.org";
  const source = (
    await post("/api/muster/v1/sources", {
      name,
      kind: "url",
      url: registry.url,
      secret: "wrong",
      folder: "hr",
      schedule: null,
    })
  ).item;
  const target = (
    await post("/api/muster/v1/targets", {
      name: "Doors",
      kind: "webhook",
      url: receiver.url,
      secret: SIGNING_SECRET,
      groups: ["counted"],
    })
  ).item;
  const ofSource = async (what) =>
    (await readMetrics(site))[`muster_source_${what}{id="${source.id}",name=${JSON.stringify(name)},kind="url"}`];
  const route = `/api/muster/v1/sources/${source.id}`;
  await post(`${route}/runs`, {});
  expect([await ofSource("failing"), await ofSource("last_success_timestamp_seconds")]).toEqual([1, 0]);

  await site.request(route, { method: "PATCH", body: JSON.stringify({ secret: "t0ken" }) });
  await post(`${route}/runs`, {});
  await post(`/api/muster/v1/targets/${target.id}/runs`, {});
  const reached = `muster_target_last_success_timestamp_seconds{id="${target.id}",name="Doors",kind="webhook"}`;
  const began = after.muster_last_change_timestamp_seconds;
  expect(await ofSource("failing")).toBe(0);
  expect(await ofSource("last_success_timestamp_seconds")).toBeGreaterThan(began);
  expect((await readMetrics(site))[reached]).toBeGreaterThan(began);

  for (const gone of [route, `/api/muster/v1/targets/${target.id}`]) await site.request(gone, { method: "DELETE" });
  expect(Object.keys(await readMetrics(site)).filter((series) => /^muster_(source|target)/.test(series))).toEqual([]);
  await receiver.close();
});

test.describe("a tab that was open across an upgrade", () => {
  const notice = (page) => page.getByRole("complementary", { name: "Muster has been upgraded" });
  const typed = (page) => notice(page).locator("code");

  async function openOld(page, group, options) {
    await given(site, { [group]: ["kim"] });
    await signIn(page, site);
    await open(page, group);
    await openFromOldBuild(page, site, new URL(page.url()).pathname, options);
  }

  test("reloads when an action is gone, says what was not done, and hands back what was typed", async ({ page }) => {
    await signIn(page, site);
    await openFromOldBuild(page, site, "/groups?new=group");
    await page.getByLabel("Name", { exact: true }).fill("Choir");
    await page.getByLabel("Description").fill("Sings on\nFridays");
    await button(page, "Create").click();
    await expect(notice(page)).toContainText("Your last step was not carried out");
    await expect(typed(page)).toHaveText(["Choir", "Sings on Fridays"]);
    await inspect(page, "upgraded");
    expect(await site.export()).not.toContain("Choir");

    await page.context().grantPermissions(["clipboard-write", "clipboard-read"]);
    await button(page, "Copy the Name").click();
    await expect(toast(page, "Copied")).toBeVisible();
    await page.getByLabel("Name", { exact: true }).press("Control+v");
    await button(page, "Create").click();
    await expect(heading(page)).toHaveText("Choir");
    await page.reload();
    await expect(addBox(page)).toBeEnabled();
    await expect(notice(page)).toBeHidden();
  });

  test("keeps no password", async ({ page }) => {
    await openFromOldBuild(page, site, "/sign-in");
    await submitSignIn(page, ADMIN.email, ADMIN.password);
    await expect(typed(page)).toHaveText([ADMIN.email]);
  });

  test("follows a link into the new build, and says so", async ({ page }) => {
    await openOld(page, "walkers");
    await openTab(page, "Settings");
    await expect(toast(page, "Muster has been upgraded")).toBeVisible();

    await openFromOldBuild(page, site, new URL(page.url()).pathname);
    await page.getByLabel("Description").fill("Half a thought");
    await page.getByRole("link", { name: "People", exact: true }).click();
    await expect(typed(page)).toHaveText(["Half a thought"]);
    await expect(notice(page)).not.toContainText("not carried out");
  });

  test("reloads when a script is gone, but not while Muster cannot be reached", async ({ page }) => {
    await openOld(page, "rowers");
    const path = `${new URL(page.url()).pathname}/settings`;
    const openCalendar = async (meanwhile) => {
      await openFromOldBuild(page, site, path);
      await page.getByLabel("Description").fill("At dawn");
      await meanwhile();
      await button(page, "Calendar").first().click();
    };
    await openCalendar(() => page.context().setOffline(true));
    await expect(page.getByText("The calendar could not be loaded")).toBeVisible();
    await expect(page.getByLabel("Description")).toHaveValue("At dawn");
    await page.getByLabel("Description").fill("");
    await page.context().setOffline(false);

    await openCalendar(() =>
      page.route("**/_next/static/chunks/**", (route) => route.fulfill({ status: 404 }), { times: 1 }),
    );
    await expect(notice(page)).toContainText("Your last step was not carried out");
    await expect(typed(page)).toHaveText(["At dawn"]);
  });

  test("reloads only once if that does not help, and then says what to do", async ({ page }) => {
    await openOld(page, "stuck", { times: Infinity });
    let loads = 0;
    page.on("load", () => loads++);
    await button(page, "Remove Kim Test").click();
    await expect(page.getByRole("complementary", { name: "This page had to be reloaded" })).toBeVisible();
    await button(page, "Dismiss").click();
    await button(page, "Remove Kim Test").click();
    await expect(toast(page, "so that was not done. Reload the page")).toBeVisible();
    expect([loads, await members(site, "stuck")]).toEqual([1, ["kim"]]);
  });
});
