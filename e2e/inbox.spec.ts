// A student's and a PI's journeys through requests and reviews, on a phone.

import postgres from "postgres";
import { inspect } from "./support/inspect";
import { withMailbox } from "./support/mail";
import { ADMIN } from "./support/server";
import { api } from "./support/sign-in";
import {
  addBox,
  become,
  button,
  choose,
  choosePassword,
  confirm,
  expect,
  exported,
  given,
  heading,
  inDays,
  linkIn,
  members,
  open,
  openTab,
  review,
  row,
  section,
  signIn,
  submitSignIn,
  test,
  toast,
  withMuster,
} from "./support/site";

const mailbox = withMailbox();
const site = withMuster(() => ({ SMTP_URL: mailbox.url }));
const PHONE = { width: 375, height: 720 };
test.use({ viewport: PHONE });
test.describe.configure({ mode: "serial" });

const CREW = ["al", "bea", "cal", "dot", "eli", "fay", "gus"];

async function look(page, name) {
  await inspect(page, name);
  await page.setViewportSize(PHONE);
}

const as = (name) => ({
  token: null,
  headers: { authorization: `Basic ${btoa(`${name}@example.org:${ADMIN.password}`)}` },
});
const post = (path, body, init) => api(site, path, { method: "POST", body: JSON.stringify(body), ...init });
const dialog = (page) => page.getByRole("dialog");
const request = (page, name) => section(page, "Requests").getByRole("listitem").filter({ hasText: name });
const openInbox = (page) => page.getByRole("link", { name: /^Inbox: \d+ waiting/ }).click();
const mailTo = (name) => mailbox.messages.filter(({ to }) => to === `${name}@example.org`);

async function inDatabase(work) {
  const sql = postgres(site.settings.DATABASE_URL, { max: 1 });
  return work(sql).finally(() => sql.end());
}

/** Waits until the queue has done all that is due, so that a mail that has not come is not going to. */
const queueIsIdle = () =>
  inDatabase((sql) =>
    expect.poll(async () => (await sql`select from job where run_at <= now() or lease is not null`).length).toBe(0),
  );

/** Makes the inboxes so many days older, and runs the hourly jobs. */
async function daysPass(days) {
  await queueIsIdle();
  await inDatabase((sql) =>
    sql.unsafe(`
      update request set created_at = created_at - interval '${days} days', expires_at = expires_at - interval '${days} days';
      update review set started_at = started_at - interval '${days} days', due_at = due_at - interval '${days} days';
      update inbox_digest set checked_at = checked_at - interval '${days} days', sent_at = sent_at - interval '${days} days';
      delete from throttle;
      update job set run_at = now() where key = ''`),
  );
  await queueIsIdle();
}

let joinLink;

test("a PI opens the lab to requests, gives it a default length, and makes a join link", async ({ page }) => {
  await given(site, {
    "bio:lab": ["ng:pi", `bo::${inDays(10)}`, ...CREW, "@core"],
    "bio:club": ["host:manager", "bo"],
    core: ["gus", "hal"],
    others: ["ada", "cy", "di", "dean"],
  });
  await post("/grants", { folder: "bio", person: "dean@example.org", privilege: "admin" });
  await post("/grants", { group: "core", everyone: true, privilege: "view" });
  await become(page, site, "ng");
  await expect(page.getByRole("link", { name: /Inbox/, includeHidden: true })).toHaveCount(0);
  await open(page, "lab");
  await page.getByRole("link", { name: "Join link" }).click();
  await page.getByLabel("Anyone who can sign in may find it").check();
  await page.getByLabel("Memberships last").selectOption("1 year");
  await button(section(page, "Joining"), "Save").click();
  await expect(toast(page, "Saved")).toBeVisible();

  await button(page, "Make a join link…").click();
  await button(dialog(page), "Make the link").click();
  await expect(section(page, "Join link")).toContainText("for people without an account too");
  joinLink = await section(page, "Join link").locator("code").innerText();
  await section(page, "Join link").scrollIntoViewIfNeeded();
  await look(page, "join-link");
  await button(page, "Show it large").click();
  await look(page, "join-link-large");
  await page.keyboard.press("Escape");

  await openTab(page, "Members");
  await addBox(page).fill("di@example.org");
  await expect(button(page, /^Until /)).toBeVisible();
  await look(page, "add-with-default-length");
  await button(page, "Add").click();
  await expect(toast(page, "Added")).toBeVisible();
  const { items } = await api(site, "/people/di@example.org/groups");
  expect(items.find(({ group }) => group === "bio:lab").ends.slice(0, 10) > inDays(364)).toBe(true);
});

test("a student finds the lab, asks, withdraws and asks again; the PI approves in two taps", async ({ page }) => {
  await become(page, site, "ada");
  await page.getByRole("link", { name: "Find a group to join" }).click();
  await expect(row(page, "Ask to join")).toHaveText([/bio:lab/]);
  await page.getByRole("link", { name: "lab", exact: true }).click();
  await button(page, "Ask to join").click();
  await button(dialog(page), "Send the request").click();
  await mailbox.next("ng", "Ada Test asks to join lab");
  await page.getByRole("link", { name: /You have asked to join/ }).click();
  await button(page, "Withdraw: lab").click();
  await expect(section(page, "Your requests")).toContainText("Withdrawn");

  await open(page, "lab");
  await button(page, "Ask to join").click();
  await dialog(page).getByLabel("Reason").fill("My <b>rotation</b> starts in May");
  await look(page, "ask-to-join");
  await button(dialog(page), "Send the request").click();
  expect(await mailbox.next("ng", "rotation")).toContain(`${site.url}/inbox`);
  await queueIsIdle();
  expect(mailbox.messages).toEqual([]);

  await become(page, site, "ng");
  await look(page, "home-with-inbox");
  await openInbox(page);
  await expect(request(page, "Ada Test")).toContainText("My <b>rotation</b> starts in May");
  await look(page, "inbox-one");
  await button(page, "Approve: Ada Test, lab").click();
  await expect(page.getByText("Nothing waits for you")).toBeVisible();
  expect(await mailbox.next("ada", "was approved by Ng Test")).toContain("Your membership runs until");
  await open(page, "lab", "History");
  await expect(page.getByRole("listitem").filter({ hasText: "Ng Test added Ada Test" })).toContainText(
    "at the request of Ada Test",
  );

  await become(page, site, "ada");
  await expect(section(page, "Your requests").getByRole("listitem")).toHaveText([/Approved.*By Ng Test/, /Withdrawn/]);
  await look(page, "own-requests");
});

test("a newcomer proves a mailbox, and has no account or session until approved", async ({ page }) => {
  await page.goto(joinLink);
  await expect(heading(page)).toHaveText("Ask to join lab");
  expect(await page.content()).not.toMatch(/Ng Test|ng@example|bio:/);
  await page.getByLabel("First name").fill("Nia");
  await page.getByLabel("Last name").fill("Newcomer");
  await page.getByLabel("Email").fill("nia@example.org");
  await page.getByLabel("Reason").fill("Visiting for the summer");
  await look(page, "join-signed-out");
  await button(page, "Continue").click();
  const mail = await mailbox.next("nia", "Confirm your request");
  expect(mail).not.toMatch(/Newcomer|summer/);

  await page.goto(linkIn(mail));
  expect((await api(site, "/requests?status=pending")).items).toEqual([]);
  await look(page, "join-confirm");
  await button(page, "Send the request").click();
  await expect(page.getByText("Your request has been sent")).toBeVisible();
  await mailbox.next("ng", "Nia Newcomer asks to join lab");
  await page.reload();
  await expect(heading(page)).toHaveText("This link no longer works");
  await page.goto(site.url);
  await expect(heading(page)).toHaveText("Sign in");
  expect((await site.request("/api/muster/v1/people/nia@example.org")).status).toBe(404);
});

test("others ask by the link, to renew and to leave; the PI decides one with terms, declines one, and approves the rest at once", async ({
  page,
}) => {
  await become(page, site, "cy");
  await page.context().clearCookies();
  await page.goto(joinLink);
  await page.getByRole("link", { name: "I have an account: sign in" }).click();
  await submitSignIn(page, "cy@example.org", ADMIN.password);
  await button(page, "Send the request").click();
  await expect(section(page, "Your requests")).toContainText("Waiting");

  await become(page, site, "bo");
  await button(section(page, "Ending soon"), "Ask to renew").click();
  await button(dialog(page), "Send the request").click();
  await expect(section(page, "Ending soon")).toContainText("Asked");

  await become(page, site, "di");
  await open(page, "lab");
  await button(page, "Ask to leave").click();
  await button(dialog(page), "Send the request").click();
  await expect(toast(page, "Sent")).toBeVisible();

  for (const name of ["host", "hal"]) {
    await become(page, site, name);
    await post("/requests", { group: "bio:lab" }, as(name));
  }
  await site.request("/api/muster/v1/people/hal@example.org", { method: "PATCH", body: '{"active":false}' });

  await become(page, site, "ng");
  await openInbox(page);
  await expect(request(page, "Hal Test")).toContainText("It can no longer be granted. The person is deactivated.");
  await expect(request(page, "Nia Newcomer")).toContainText("New to Muster");
  await look(page, "inbox-many");
  await button(page, "Close: Hal Test, lab").click();

  await button(request(page, "Cy Test"), /change the role or end/).click();
  await dialog(page).getByLabel("Role").selectOption("Manager");
  await button(dialog(page), "No end").click();
  await look(page, "approve-with-terms");
  await button(dialog(page), "Approve").click();
  await expect(request(page, "Cy Test")).toBeHidden();

  await button(page, "Decline: Host Test, lab").click();
  await dialog(page).getByLabel("Reason").fill("We have no bench free");
  await button(dialog(page), "Decline").click();
  expect(await mailbox.next("host", "was declined")).toContain("> We have no bench free");

  await button(page, "Approve all 3").click();
  await expect(toast(page, "Approved 3 requests")).toBeVisible();
  expect(await members(site, "bio:lab")).toEqual(["@core", "ada", "bo", "cy:manager", "ng:pi", "nia", ...CREW].sort());
  expect((await site.check("bio:lab", "bo", `&at=${inDays(370)}`)).member).toBe(true);

  await page.context().clearCookies();
  await choosePassword(page, linkIn(await mailbox.next("nia", "was approved")));
  await expect(section(page, "My labs")).toContainText("lab");
  await site.request("/api/muster/v1/people/hal@example.org", { method: "PATCH", body: '{"active":true}' });
});

test("a link sends only so much mail, and none once it is revoked or the site lets PIs add nobody", async ({
  page,
}) => {
  await daysPass(1);
  mailbox.messages.length = 0;
  const tries = async (name) => {
    await page.goto(joinLink);
    await page.getByLabel("First name").fill("X");
    await page.getByLabel("Email").fill(`${name}@example.org`);
    await button(page, "Continue").click();
    return (await page.getByText(/A link is on its way|too many requests/).innerText()).includes("on its way");
  };
  const answers = [];
  for (const name of [...Array(4).fill("victim"), "dean", ...Array.from({ length: 12 }, (_, n) => `x${n}`)])
    answers.push(await tries(name));
  expect(answers).toEqual([true, true, true, false, ...Array(12).fill(true), false]);
  await queueIsIdle();
  expect([mailTo("victim").length, mailbox.messages.length]).toEqual([3, 15]);

  // Somebody's own address asks in their name, whatever name was typed.
  await page.goto(linkIn(await mailbox.next("dean", "Confirm")));
  await button(page, "Send the request").click();
  await mailbox.next("ng", "Dean Test asks to join lab");

  await signIn(page, site);
  await page.goto(`${site.url}/settings/site`);
  await page.getByLabel(/PIs.*add/).uncheck();
  await button(page, "Save").first().click();
  await expect(toast(page, "Saved")).toBeVisible();
  await page.context().clearCookies();
  await page.goto(joinLink);
  await expect(page.getByText("Sign in to ask.")).toBeVisible();
  await expect(page.getByLabel("Email")).toBeHidden();

  await become(page, site, "ng");
  await open(page, "lab", "Settings");
  await button(page, "Revoke…").click();
  await button(dialog(page), "Revoke").click();
  await button(page, "Make a join link…").click();
  await button(dialog(page), "Make the link").click();
  await expect(button(page, "Revoke…")).toBeVisible();
  for (const address of [joinLink, linkIn(await mailbox.next("x0", "Confirm"))]) {
    await page.goto(address);
    await expect(heading(page)).toHaveText("This link no longer works");
  }

  await daysPass(30);
  await mailbox.next("dean", "nobody answered it in 30 days");
});

test("a folder's admin starts reviews; the PI is told once, stops, goes on, and finishes", async ({ page }) => {
  await daysPass(1);
  mailbox.messages.length = 0;
  await become(page, site, "dean");
  await open(page, "bio");
  await page.getByRole("link", { name: "Reviews" }).click();
  await button(page, "Start a review…").click();
  await dialog(page).getByLabel("Repeat").selectOption("Every 6 months");
  await look(page, "start-review");
  await button(dialog(page), "Start").click();
  await expect(toast(page, "Started 2 reviews")).toBeVisible();
  expect(await mailbox.next("ng", "Waiting for you: 1 review")).toContain("Review of lab, due by");
  await daysPass(0);
  await daysPass(2);
  expect(mailbox.messages.map(({ to }) => to).sort()).toEqual(["cy@example.org", "host@example.org"]);

  await become(page, site, "ng");
  await openInbox(page);
  await section(page, "Reviews").getByRole("link").click();
  const member = (name) =>
    page.getByRole("list", { name: "Direct members" }).getByRole("listitem").filter({ hasText: name });
  await expect(member("Ada Test").first()).toContainText(/Since .* · added by Ng Test · until /);
  await expect(member("Gus Test")).toContainText("Also a member through core");
  await expect(section(page, "Members through other groups").getByRole("listitem")).toHaveText(["Hal Test in core"]);
  await expect(button(page, "Remove Ng Test")).toBeDisabled();
  await button(page, "Keep Ada Test").click();
  await button(page, "Remove Al Test").click();
  await expect
    .poll(async () => (await api(site, "/reviews?group=bio:lab")).items[0].counts)
    .toEqual({ keep: 1, remove: 1, undecided: 11 });

  await page.goto(`${site.url}/inbox`);
  await section(page, "Reviews")
    .getByRole("link", { name: /2 of 13 decided/ })
    .click();
  await expect(button(page, "Remove Al Test")).toHaveAttribute("aria-pressed", "true");
  await look(page, "review");
  await button(page, "Remove Gus Test").click();
  await button(page, "Keep the other 10 and finish").click();
  await expect(review(page)).toContainText("Gus Test stays a member through core.");
  await look(page, "review-finish");
  await confirm(page, "Remove and finish");
  await expect(page.getByText("Nothing waits for you")).toBeVisible();
  expect((await members(site, "bio:lab")).filter((name) => ["al", "gus", "bea"].includes(name))).toEqual(["bea"]);

  await open(page, "lab");
  await button(page, "More options").click();
  await choose(page, "Export", "Access report");
  await expect(row(page, "Bea Test")).toContainText(/, by Ng Test$/);
  expect((await exported(page)).text).toMatch(/bea@example.org.*,Ng Test,ng@example.org,\d{4}-/);
});

test("an overdue review reminds, then goes to the folder's admin, and removes nobody", async ({ page }) => {
  mailbox.messages.length = 0;
  await daysPass(13);
  await mailbox.next("host", "overdue");
  await daysPass(3);
  expect(mailbox.messages).toEqual([]);

  await daysPass(4);
  expect(await mailbox.next("dean", "Review of club")).toContain("overdue");
  await mailbox.next("host", "overdue");
  expect(await members(site, "bio:club")).toEqual(["bo", "host:manager"]);

  await become(page, site, "dean");
  await open(page, "bio");
  await page.getByRole("link", { name: "Reviews" }).click();
  await expect(page.getByRole("progressbar", { name: "1 of 2 done, 1 overdue" })).toBeVisible();
  await look(page, "folder-reviews");
  await openInbox(page);
  await section(page, "Reviews")
    .getByRole("link", { name: /club.*Overdue/ })
    .click();
  await button(page, "Keep everyone and finish").click();
  await expect(toast(page, "Reviewed club")).toBeVisible();
});

test("the schedule starts the next review, which has the new members first and is done by filter", async ({ page }) => {
  await given(site, { "bio:lab": Array.from({ length: 60 }, (_, n) => `zed${n}`) });
  await daysPass(170);
  await become(page, site, "ng");
  await openInbox(page);
  await section(page, "Reviews").getByRole("link").click();
  await expect(page.getByRole("list", { name: "Direct members" }).getByRole("listitem").first()).toContainText(
    "Zed0 TestNew",
  );
  await choose(page, "Filter", "New or changed");
  await expect(page.getByText("60 shown")).toBeVisible();
  await button(page, "Remove these").click();
  await expect(page.getByText("60 to remove")).toBeVisible();
  await look(page, "review-by-filter");

  await given(site, { "bio:lab": ["late"] });
  await button(page, "Keep the other 11 and finish").click();
  await expect(toast(page, "The members have changed since you saw them")).toBeVisible();
  await button(page, "Keep the other 12 and finish").click();
  await confirm(page, "Remove and finish");
  expect(await members(site, "bio:lab")).toHaveLength(12);
});
