import { withMailbox } from "./support/mail";
import { startMuster } from "./support/server";
import {
  become,
  button,
  choosePassword,
  confirm,
  expect,
  given,
  heading,
  linkIn,
  members,
  open,
  openTab,
  pick,
  review,
  row,
  section,
  signIn,
  test,
  toast,
  uploadFile,
  withMuster,
} from "./support/site";

const mailbox = withMailbox();
const site = withMuster(() => ({ SMTP_URL: mailbox.url }));

test("on a phone, a PI accepts an invitation, adds two students with an end date, and removes a third", async ({
  page,
}) => {
  await given(site, { "bio:ng-lab": ["ng:pi", "leaver"], "bio:private": ["someone"] });
  await signIn(page, site);
  await open(page, "Ng Test", "Settings");
  expect(mailbox.messages).toEqual([]);
  await button(page, "Email an invitation").click();
  const link = linkIn(await mailbox.next("ng", "You are invited"));

  await page.context().clearCookies();
  await page.setViewportSize({ width: 375, height: 720 });
  await choosePassword(page, link);
  await section(page, "My labs")
    .getByRole("link", { name: /ng-lab/ })
    .click();
  await page
    .getByRole("combobox", { name: "Add people or a group" })
    .fill("Tove Lind <tove@example.org>, ravi@example.org");
  await button(page, "Dates, role and reason").click();
  await page.getByLabel("Last day").fill("2009-06-30");
  await expect(page.getByText("That has passed")).toBeVisible();
  await page.getByLabel("Last day").fill("2090-06-30");
  await expect(page.getByText("That has passed")).toBeHidden();
  await page.getByLabel("Email an invitation").check();
  await button(page, "Add 2 people").click();
  await confirm(page, "Add");
  await expect(row(page, "Tove Lind")).toContainText("Until 30 Jun 2090");
  await button(page, "Remove Leaver Test").click();
  await expect(row(page, "Leaver Test")).toBeHidden();
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(375);
  expect(await members(site, "bio:ng-lab")).toEqual(["ng:pi", "ravi", "tove"]);
  for (const student of ["tove", "ravi"])
    expect(await mailbox.next(student, "You are invited")).toContain("Ng Test has invited you");

  await page.goto(`${site.url}/groups`);
  await expect(page.getByRole("row")).toHaveText([/Name/, /ng-lab/]);
  await page.goto(link);
  await expect(heading(page)).toHaveText("This link no longer works");
});

test("a PI founds a lab, imports into it, undoes that, appoints a manager, cannot leave it leaderless, and hands it over", async ({
  page,
}) => {
  await given(site, { first: ["founder:pi"], second: ["heir:pi", "helper"] });
  await become(page, site, "founder");
  await page.getByRole("link", { name: "New lab" }).click();
  await page.getByRole("dialog").getByLabel("Name").fill("Optics Lab");
  await button(page, "Create").click();
  await expect(heading(page)).toHaveText("Optics Lab");

  await page.getByRole("main").getByRole("link", { name: "Import" }).click();
  await uploadFile(page, "class.csv", "email,group\nfresh@example.org,\nfresh@example.org,second");
  await expect(row(page, "is taken")).toBeVisible();
  await button(page, "Skip 1 bad row and apply the rest").click();
  await button(page, "Undo this import").click();
  await expect(review(page)).toContainText("1 person to delete");
  await confirm(page, "Undo");

  await open(page, "Optics Lab");
  await pick(page, "Add people or a group", "Helper Test");
  await page.getByLabel("Role", { exact: true }).selectOption("Manager");
  await button(page, "Add").click();
  await expect(row(page, "Helper Test")).toBeVisible();
  await expect(button(page, "Remove Founder Test")).toBeHidden();
  await page.getByRole("combobox", { name: "Role of Helper Test" }).selectOption("PI");
  await expect(toast(page, "needs the PI site role")).toBeVisible();
  await expect(page.getByRole("combobox", { name: "Role of Helper Test" })).toHaveValue("manager");

  await openTab(page, "Settings");
  await page.getByRole("combobox", { name: "New PI" }).fill("he");
  await expect(page.getByRole("option", { name: /^He/ })).toHaveText([/^Heir Test/]);
  await pick(page, "New PI", "Heir Test");
  await button(section(page, "Hand over the lab"), "Preview").click();
  await expect(review(page)).toContainText("you cannot undo this");
  await confirm(page, "Hand over");
  await expect(toast(page, "is handed over")).toHaveText("Optics Lab is handed over");
  await expect(heading(page)).toHaveText("Home");
  expect(await members(site, "Optics Lab")).toEqual(["founder", "heir:pi", "helper:manager"]);
});

test("a sysadmin founds a lab for someone new, who is then warned of a slip, and told when they have been signed out", async ({
  page,
}) => {
  await given(site, { pool: ["margaret"] });
  await signIn(page, site);
  await page.goto(`${site.url}/groups?new=lab`);
  await page.getByRole("dialog").getByLabel("Name").fill("Mei Lab");
  await page.getByRole("combobox", { name: "PI" }).fill("Mei Ling <mei@example.org>");
  await page.mouse.click(5, 5);
  await button(page, "Create").click();
  await expect(row(page, "Mei Ling")).toContainText("PI");

  await become(page, site, "mei");
  await open(page, "Mei Lab");
  const box = page.getByRole("combobox", { name: "Add people or a group" });
  await box.fill("magraret@example.org");
  await button(page, "Add").click();
  await expect(review(page)).toContainText("very like “margaret@example.org”");
  await confirm(page, "Add the existing one");
  await expect(row(page, "Margaret Test")).toBeVisible();

  await box.fill("late@example.org");
  await page.context().clearCookies();
  await button(page, "Add").click();
  await expect(page.getByText("your last step was not carried out")).toBeVisible();
  expect(await members(site, "Mei Lab")).toEqual(["margaret", "mei:pi"]);
});

test("a manager copies their lab as a plain group, is told of members who come unseen, and is warned before leaving", async ({
  page,
}) => {
  await given(site, { ferns: ["fern:pi", "moss:manager"], umbrella: ["@unseen"], unseen: ["one", "two"] });
  await site.import(
    JSON.stringify({
      format: "muster",
      version: 1,
      grants: [{ group: "umbrella", person: "moss@example.org", privilege: "read" }],
    }),
  );
  await become(page, site, "moss");
  await open(page, "umbrella");
  await page.getByRole("link", { name: "Show 2 people" }).click();
  await expect(row(page, "Two Test")).toBeVisible();

  await open(page, "ferns", "Settings");
  await button(page, "Copy this group…").click();
  await button(page.getByRole("dialog"), "Preview").click();
  await confirm(page, "Copy");
  await expect(heading(page)).toHaveText("ferns copy");

  await open(page, "ferns");
  await button(page, "Remove Moss Test").click();
  await expect(review(page)).toContainText("You give up your own role");
  await confirm(page, "Remove");
  await expect(heading(page)).toHaveText("Home");
  expect(await members(site, "ferns")).toEqual(["fern:pi"]);
});

test("the Access tab says where each right comes from, and a member joins and leaves where that is allowed", async ({
  page,
}) => {
  await given(site, { "social:club": ["host:manager"], home: ["joiner", "warden"] });
  await signIn(page, site);
  await open(page, "social");
  await page.getByRole("link", { name: "Folder settings" }).click();
  await openTab(page, "Access");
  const give = async (who, right) => {
    await pick(page, "Who", who);
    await page.getByLabel("Right", { exact: true }).selectOption(right);
    await button(page, "Give").click();
    await expect(row(page, who).filter({ hasText: right })).toBeVisible();
  };
  await give("Warden Test", "Can administer everything inside");
  await open(page, "club", "Access");
  for (const right of ["Can join", "Can leave", "Can see members"]) await give("Everyone", right);
  await button(page, "Take away from Everyone: Can see members").click();
  await expect(page.getByRole("row")).toHaveText([
    /Who/,
    /Host Test.*Is its manager/,
    /Can join/,
    /Can leave/,
    /Warden Test.*Given on social/,
    /Is a system administrator/,
  ]);

  await become(page, site, "joiner");
  await expect(page.getByRole("navigation", { name: "Sections" }).getByRole("link")).toHaveText([
    "Home",
    "Groups",
    "History",
    "Settings",
  ]);
  await expect(section(page, "My groups")).toContainText("home");
  await open(page, "club");
  await expect(page.getByText("You cannot see who is in this group")).toBeVisible();
  await button(page, "Join").click();
  await expect(row(page, "Host Test")).toBeVisible();
  await button(page, "Leave").click();
  await expect(button(page, "Join")).toBeVisible();
});

test("deactivating a lab's last PI flags the lab on Home", async ({ page }) => {
  await given(site, { orphan: ["gone:pi"] });
  await signIn(page, site);
  await open(page, "Gone Test", "Settings");
  await button(page, "Deactivate…").click();
  await confirm(page, "Deactivate");
  await page.goto(site.url);
  await section(page, "Needs attention")
    .getByRole("link", { name: /orphan/ })
    .click();
  await expect(page.getByText("This lab has no PI who is active and staying")).toBeVisible();
});

test("a manager is told once of the memberships that are about to end", async () => {
  const soon = new Date(Date.now() + 5 * 86_400_000).toISOString().slice(0, 10);
  await given(site, { ending: ["keeper:manager", `short:member:${soon}`, "long:member:2090-01-01"] });
  // Each instance looks for notices when it starts, and every hour after that.
  const { PORT, ...settings } = site.settings;
  const first = await startMuster(settings);
  const notice = await mailbox.next("keeper", "1 membership ends soon");
  expect(notice).toContain("- Short Test in ending, until");
  expect(notice).not.toContain("Long");
  await first.stop();

  await given(site, { ending: [`brief:member:${soon}`] });
  const second = await startMuster(settings);
  expect(await mailbox.next("keeper", "ends soon")).not.toContain("Short");
  await second.stop();
});
