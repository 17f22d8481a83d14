import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import fc from "fast-check";
import postgres from "postgres";
import { SIGNING_SECRET, startReceiver } from "@/lib/testing/receiver";
import { SCIM_TOKEN, startScimService } from "@/lib/testing/scim-service";
import { inspect } from "./support/inspect";
import { withMailbox } from "./support/mail";
import { REACHING_LOOPBACK } from "./support/registry";
import { ADMIN_SETTINGS, command, newDatabase, startMuster } from "./support/server";
import {
  become,
  button,
  confirm,
  expect,
  given,
  heading,
  members,
  open,
  openTab,
  pick,
  review,
  section,
  signIn,
  test,
  toast,
  withMuster,
} from "./support/site";

const mailbox = withMailbox();
const site = withMuster(() => ({ ...REACHING_LOOPBACK, SMTP_URL: mailbox.url }));
test.describe.configure({ mode: "serial", timeout: 240_000 });

let scim, receiver;
test.beforeAll(async () => {
  [scim, receiver] = [await startScimService(), await startReceiver()];
});
test.afterAll(() => Promise.all([scim.close(), receiver.close()]));

async function api(method, route, body, on = site) {
  const response = await on.request(`/api/muster/v1${route}`, { method, body: body && JSON.stringify(body) });
  return { status: response.status, ...(await response.json()) };
}

const item = (page, text) => page.getByRole("listitem").filter({ hasText: text });

test("a target is set up: connect, test, choose groups, see the plan, turn it on", async ({ page }) => {
  await given(site, { "labs:optics": ["ada:manager", "bo", "cy"], "labs:genomics": ["bo", "dee"], staff: ["eli"] });
  scim.plant("genomics", ["x", "y", "z"]);
  scim.intercept = ({ body }) =>
    body?.userName === "cy@example.org" ? { status: 403, body: { detail: "No seat is left" } } : undefined;
  await signIn(page, site);
  await page.getByRole("link", { name: "Targets" }).click();
  await expect(page.getByText("No targets yet")).toBeVisible();
  await inspect(page, "targets-empty");
  await page.getByRole("link", { name: "New target" }).click();
  await page.getByRole("radio", { name: /^LDAP/ }).check();
  await inspect(page, "target-new-ldap");
  await page.getByRole("radio", { name: /^SCIM/ }).check();
  await page.getByLabel("SCIM URL").fill(scim.url);
  await page.getByLabel("Name", { exact: true }).fill("Notebooks");
  await page.getByLabel("Token", { exact: true }).fill("wrong");
  await button(page, "Connect and test").click();
  await expect(page.getByText("Check the token.")).toBeVisible();
  await inspect(page, "target-new");
  await page.getByLabel("Token", { exact: true }).fill(SCIM_TOKEN);
  await button(page, "Connect and test").click();

  await pick(page, "Every group in the folder", "labs");
  await pick(page, "And these groups", "staff");
  await inspect(page, "target-choose");
  await button(page, "See the plan").click();
  await expect(item(page, "labs:genomics")).toContainText("Left out");
  await inspect(page, "target-plan");
  await button(page, "Adopt genomics").click();
  await expect(item(page, "labs:genomics")).toContainText("3 members whom Muster never put there will wait");
  expect(scim.requests.filter(({ method }) => method !== "GET")).toEqual([]);
  await button(page, "Turn it on").click();

  await expect(item(page, "Called “staff”")).toContainText("In step");
  await expect(item(page, "Adopted")).toContainText("Held");
  await expect(item(page, "optics")).toContainText(/Failed.*No seat is left/);
  await expect(section(page, "People who are not in step")).toContainText("cy@example.org");
  await inspect(page, "target");
  await expect.poll(() => JSON.stringify(mailbox.messages)).toContain("whom Muster never put");
  await page.getByRole("link", { name: /^Inbox/ }).click();
  await inspect(page, "inbox-target");
  await section(page, "Targets").getByRole("link", { name: "Notebooks" }).click();
  await button(page, "Remove them…").click();
  await button(page.getByRole("dialog"), "Remove them").click();
  await expect(toast(page, "They are removed")).toBeVisible();
  scim.intercept = undefined;
  await button(page, "Run now").click();
  await expect(item(page, "optics")).toContainText("In step");
  expect(["optics", "genomics", "staff"].map(scim.namesIn)).toEqual([["ada", "bo", "cy"], ["bo", "dee"], ["eli"]]);
  await openTab(page, "Settings");
  await inspect(page, "target-settings");
});

test("a webhook gets a secret, a test event, a log and replay", async ({ page }) => {
  await signIn(page, site);
  await page.goto(`${site.url}/targets/new`);
  await page.getByRole("radio", { name: /^Webhook/ }).check();
  await page.getByRole("textbox", { name: "URL" }).fill(receiver.url);
  await page.getByLabel("Name", { exact: true }).fill("Door locks");
  await button(page, "Make one up").click();
  receiver.secret = await page.locator("code").textContent();
  await inspect(page, "target-new-webhook");
  await button(page, "Connect and test").click();
  await pick(page, "Every group in the folder", "labs");
  await button(page, "See the plan").click();
  await button(page, "Turn it on").click();
  await expect.poll(() => receiver.namesIn("labs:optics")).toEqual(["ada", "bo", "cy"]);
  await openTab(page, "Deliveries");
  await button(page, "Send a test event").click();
  await expect(item(page, "Test event").first()).toBeVisible();
  await inspect(page, "target-deliveries");
  await button(item(page, "labs:optics: 3 added"), "Replay").click();
  await expect.poll(() => receiver.events.filter(({ data }) => data.group === "labs:optics").length).toBe(2);
  await page.goto(`${site.url}/targets`);
  await inspect(page, "targets");
});

test("the plan says where a change will reach, and Offboard shows when each has let go", async ({ page }) => {
  await signIn(page, site);
  receiver.intercept = () => ({ status: 503, body: "Down for repairs" });
  await open(page, "Bo Test");
  await button(page, "Offboard…").click();
  await expect(review(page)).toContainText("This will reach Notebooks and Door locks.");
  await inspect(page, "offboard-reach");
  await confirm(page, "Offboard");
  await expect(page.getByText(/Notebooks let go on/)).toBeVisible();
  await expect(page.getByText(/Door locks has not let go yet.*Down for repairs/)).toBeVisible();
  await inspect(page, "offboard-letting-go");
  receiver.intercept = undefined;
  await expect(page.getByText(/Door locks let go on/)).toBeVisible({ timeout: 60_000 });
  expect([scim.user("bo").active, receiver.namesIn("labs:genomics")]).toEqual([false, ["dee"]]);
});

test("a date that passes goes out by itself, and a manager sees only where the group is mirrored", async ({ page }) => {
  const ends = new Date(Date.now() + 3000).toISOString();
  expect((await api("PUT", "/groups/labs:optics/members/cy@example.org", { ends })).status).toBe(200);
  await expect.poll(() => [scim.namesIn("optics"), receiver.namesIn("labs:optics")]).toEqual([["ada"], ["ada"]]);
  await become(page, site, "ada");
  await open(page, "optics");
  await expect(page.getByText("Mirrored at")).toHaveText(/Notebooks.*In step.*Door locks.*In step/);
  await expect(page.getByRole("link", { name: /Targets|Notebooks/ })).toHaveCount(0);
  await inspect(page, "group-mirrored");
  await page.goto(`${site.url}/targets/1`);
  await expect(heading(page)).not.toHaveText("Notebooks");
});

test("a restored site starts with its targets paused, and its backup holds no secret in the clear", async () => {
  const [folder, settings] = [
    mkdtempSync(`${tmpdir()}/muster-targets-`),
    { DATABASE_URL: await newDatabase(), ...ADMIN_SETTINGS, ...REACHING_LOOPBACK },
  ];
  expect((await command(["backup", `${folder}/site.backup`], site.settings)).status).toBe(0);
  expect((await command(["restore", `${folder}/site.backup`], settings)).status).toBe(0);
  rmSync(folder, { recursive: true });
  const [copy, sql] = [await startMuster(settings), postgres(settings.DATABASE_URL)];
  expect(JSON.stringify(await sql`select * from target`)).not.toMatch(/t0ken|whsec_/);
  expect((await api("GET", "/targets", undefined, copy)).items).toMatchObject([{ paused: true }, { paused: true }]);
  expect((await api("POST", "/targets/1/runs", undefined, copy)).problems).toMatchObject([{ code: "target.paused" }]);
  await api("PATCH", "/targets/1", { paused: false }, copy);
  expect(await api("POST", "/targets/1/runs", undefined, copy)).toMatchObject({
    status: 200,
    problems: [],
    summary: { groupsCreated: 0 },
  });
  await Promise.all([copy.stop(), sql.end()]);
});

test("random changes and kills end with the far side equal to Muster, and what is not Muster's as it was", async () => {
  const settings = { DATABASE_URL: await newDatabase(), ...ADMIN_SETTINGS, ...REACHING_LOOPBACK };
  const [far, hook, sql] = [await startScimService(), await startReceiver(), postgres(settings.DATABASE_URL)];
  let muster = await startMuster(settings);
  const [people, groups] = [
    ["ada", "bo", "cy", "di", "ed", "flo"],
    ["a", "b", "c"],
  ];
  await given(muster, { rest: people, "out:a": [], "out:b": [], "out:c": [] });
  far.plant("theirs", ["cy", "stranger"]);
  const foreign = () => structuredClone([far.group("theirs"), far.user("cy"), far.user("stranger")]);
  const before = foreign();
  for (const [kind, { url }, secret] of [
    ["scim", far, SCIM_TOKEN],
    ["webhook", hook, SIGNING_SECRET],
  ])
    await api("POST", "/targets", { name: kind, kind, url, secret, folder: "out" }, muster);

  const lists = fc.record(
    Object.fromEntries(groups.map((name) => [`out:${name}`, fc.subarray(people, { minLength: 1 })])),
  );
  const rounds = fc.sample(fc.tuple(lists, fc.integer({ min: 1, max: 5 })), { seed: 24, numRuns: 5 });
  for (const [wanted, fatal] of rounds) {
    const lines = Object.entries(wanted).flatMap(([group, names]) =>
      names.map((name) => `${group},${name}@example.org`),
    );
    // Muster dies while it waits for the answer to this write, which the far side then carries out.
    let writes = 0;
    const killed = new Promise((resolve) => {
      far.intercept = hook.intercept = async ({ method }) => {
        if (method !== "GET" && ++writes === fatal) resolve(await muster.stop("SIGKILL"));
      };
    });
    await muster.request("/api/muster/v1/imports?mode=replace", {
      method: "POST",
      headers: { "content-type": "text/csv" },
      body: ["group,email", ...lines].join("\n"),
    });
    await killed;
    // As if its lease had run out.
    await sql`update job set run_at = now() where kind = 'target.push'`;
    muster = await startMuster(settings);
    const here = await Promise.all(groups.map((name) => members(muster, `out:${name}`)));
    expect(here).toEqual(Object.values(wanted));
    await expect
      .poll(() => [groups.map(far.namesIn), groups.map((name) => hook.namesIn(`out:${name}`))])
      .toEqual([here, here]);
  }
  expect([foreign(), far.groups.size]).toEqual([before, 4]);
  await Promise.all([muster.stop(), sql.end(), far.close(), hook.close()]);
});
