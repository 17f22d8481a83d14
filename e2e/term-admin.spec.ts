// An administrator's work over a term, on the sample institute.
import { inspect } from "./support/inspect";
import { withMailbox } from "./support/mail";
import {
  button,
  choose,
  confirm,
  expect,
  exported,
  given,
  heading,
  inDays,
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
test.describe.configure({ mode: "serial", timeout: 150_000 });
test.beforeEach(({ page }) => signIn(page, site));

const attention = (page, name) => section(page, "Needs attention").getByRole("link", { name });
const bar = (page) => page.getByRole("region", { name: /^Selected / });

test("who had access last spring, and who gave it, is on the page and in a dated report", async ({ page }) => {
  await button(page, "Load sample data").click();
  await expect(heading(page)).toHaveText("Home", { timeout: 60_000 });
  await open(page, "Ashgrove Lab");
  await expect(
    page
      .getByRole("row")
      .filter({ hasText: /Doctoral project|Master’s thesis/ })
      .first(),
  ).toContainText("Ada Ashgrove");
  await page.getByLabel("As of").fill("200 days ago");
  await expect(row(page, "Visiting postdoc")).toContainText("Site Administrator");
  await inspect(page, "as-of");
  expect(await exported(page)).toMatchObject({
    name: `ashgrove-lab-${inDays(-200)}.csv`,
    text: expect.stringContaining("Visiting postdoc"),
  });

  await choose(page, "Export", "Access report");
  await expect(heading(page)).toHaveText("Access report: Ashgrove Lab");
  await page.getByLabel("From", { exact: true }).fill("a year ago");
  await expect(page.getByText("At any time from")).toBeVisible();
  await expect(row(page, "Visiting postdoc")).toContainText(/\(change \d+\).*Offboarded, by/);
  await inspect(page, "report");
  const file = await exported(page);
  expect(file.name).toMatch(/^access-Ashgrove Lab-.*-to-.*\.csv$/);
  expect(file.text).toMatch(/biology:ashgrove-lab,member,Direct,.*Visiting postdoc,.*,Offboarded,/);

  await open(page, "Ashgrove Lab");
  await page.getByLabel("As of").fill("2 years ago");
  await expect(page.getByText(/It did not exist yet. Created on/)).toBeVisible();
});

test("a rule group tells how each member comes, and its History who gained and lost it", async ({ page }) => {
  await open(page, "Confocal users");
  await expect(row(page, "Ada Ashgrove")).toContainText(/Laser safety trained.*Confocal applicants/);
  await inspect(page, "rule-members");
  await button(page, "Why? Ada Ashgrove").click();
  await expect(page.getByRole("list", { name: "The other condition of Confocal users" })).toContainText("Added by");
  await expect(page.getByRole("dialog")).not.toContainText("2 ways");
  await inspect(page, "why-both");
  await page.keyboard.press("Escape");

  await openTab(page, "History");
  await expect(
    section(page, "Gained and lost through other groups").getByRole("listitem").filter({ hasText: "lost it" }).first(),
  ).toBeVisible();
  await expect(section(page, "Gained and lost through other groups")).toContainText("Offboarded, by");
  await expect(section(page, "Changes to this group")).toContainText("Part of one change to this and 8 other groups");
  await inspect(page, "rule-history");
  expect((await exported(page)).text).toMatch(/change,at,by.*\n.*Created Confocal users/);
  await button(page, /^Undo this part of change/).click();
  await expect(review(page)).toContainText(/1 group to delete.*Confocal users loses 15 people/);
  await expect(button(review(page), "Undo")).toHaveClass(/bg-bad-solid/);
  await inspect(page, "undo-part");
  await confirm(page, "Undo");
  expect(await site.export("folder=facilities:imaging")).not.toContain("confocal-users");
  expect(await members(site, "facilities:imaging:confocal-applicants")).toHaveLength(3);
});

test("a new lab is made in one form, with its PI, students, department and invitations", async ({ page }) => {
  await page.goto(`${site.url}/groups?new=lab`);
  const form = page.getByRole("dialog");
  await form.getByLabel("Name", { exact: true }).fill("Okafor Lab");
  await form.getByRole("combobox", { name: "PI", exact: true }).fill("hana.hazleby@example.org");
  await form.getByLabel("Name of the PI, who is new").fill("Hana Okafor");
  await form
    .getByLabel("Members")
    .fill(
      ["Ames", "Bell", "Cole", "Dunn", "Eads"].map((last, n) => `Sam\t${last}\tsam${n + 1}@example.org`).join("\n"),
    );
  await pick(form, "Part of", "Biology, everyone");
  await inspect(page, "new-lab-filled");
  await button(page, "Create").click();
  await expect(review(page)).toContainText("very like “hana.hazelby@example.org”");
  await button(review(page), "Cancel").click();
  await form.getByRole("combobox", { name: "PI", exact: true }).fill("okafor@example.org");
  await button(page, "Create").click();
  await expect(heading(page)).toHaveText("Okafor Lab");
  await expect(row(page, "Hana Okafor")).toContainText("PI");
  expect(await members(site, "Okafor Lab")).toEqual(["okafor:pi", "sam1", "sam2", "sam3", "sam4", "sam5"]);
  expect(await members(site, "biology:all")).toContain("@Okafor Lab");
  for (const name of ["okafor", "sam5"]) expect(await mailbox.next(name, "You are invited")).toContain("key=");
});

test("a roster under Course and Student needs no question, and its doubtful rows are noted", async ({ page }) => {
  await page.goto(`${site.url}/import`);
  await uploadFile(
    page,
    "term.csv",
    "Course,Student,End date\nBIO101,sam1@example.org,\nBIO 101,sam2@example.org,2020-01-01",
  );

  await expect(page.getByText("differ only in spacing")).toBeVisible();
  await expect(page.getByText("The end date has passed")).toBeVisible();
  await button(page, "Apply").click();
  await expect(page.getByText("The import is applied.")).toBeVisible();
  expect(await members(site, "BIO101")).toEqual(["sam1"]);
});

test("access that is ending is filtered, exported and renewed", async ({ page }) => {
  await attention(page, /ending in 30 days/).click();
  await expect(heading(page)).toHaveText("Ending soon");
  await given(site, { BIO101: [`tonight:member:${inDays(0)}`] });
  await choose(page, "Filter", "This month");
  await expect(page).toHaveURL(/ends=month/);
  await expect(row(page, "Tonight Test")).toBeVisible();
  await button(page, "Remove the filter Ends: This month").click();
  await expect(page.getByText(/^7 memberships/)).toBeVisible();
  expect((await exported(page)).text.trim().split("\n")).toHaveLength(8);
  await page.getByLabel("Select all on this page").check();
  await inspect(page, "ending");
  await button(page, "Extend by…").click();
  await page.getByLabel("6 months").check();
  await button(page, "Preview").click();
  await expect(review(page)).toContainText(/7 memberships to change.*until .* → /);
  await inspect(page, "extend-plan");
  await confirm(page, "Extend");
  await expect(page.getByText("No membership matches")).toBeVisible();
});

test("people in no group, and empty or unled groups, are counted on Home and dealt with together", async ({ page }) => {
  await site.import("email\nidle1@example.org\nidle2@example.org", "peopleOnly=true");
  await page.reload();
  await expect(attention(page, /People in no group/)).toContainText("3");
  await attention(page, /People in no group/).click();
  await expect(page.getByRole("row")).toHaveCount(4);
  for (const name of ["idle1", "idle2"]) await page.getByLabel(`Select ${name}@example.org`).check();
  await inspect(page, "people-chosen");
  await button(bar(page), "Add to a group").click();
  await pick(page.getByRole("dialog"), "Group", "BIO101");
  await button(page, "Preview").click();
  await confirm(page, "Add");
  await expect(page.getByRole("row")).toHaveCount(2);

  await page.goto(site.url);
  await attention(page, /Empty groups/).click();
  await expect(page.getByRole("row")).toHaveText([/Name/, /BIO 101/]);
  await page.getByLabel("Select all on this page").check();
  await inspect(page, "groups-chosen");
  await button(bar(page), "Delete").click();
  await confirm(page, "Delete");

  await choose(page, "Filter", "No PI or manager");
  await page.getByLabel("Select BIO101").check();
  await button(bar(page), "Appoint…").click();
  await pick(page.getByRole("dialog"), "Person", "Hana Okafor");
  await button(page, "Preview").click();
  await confirm(page, "Appoint");
  await expect(row(page, "BIO101")).toBeHidden();
  await expect(row(page, "Students").first()).toBeVisible();
});

test("three leavers are offboarded in one plan, which asks for successors, and one row is taken back", async ({
  page,
}) => {
  await page.keyboard.press("Control+k");
  await pick(page.getByRole("dialog"), "Find a group, a person or an action", "Offboard people", "offboard");
  await page.getByLabel("Addresses or usernames").fill("okafor@example.org\nsam1@example.org\nsam2@example.org");
  await button(page, "Preview").click();
  await expect(review(page)).toContainText(
    "Okafor Lab would be left without a PI. BIO101 would be left without a manager.",
  );
  await pick(review(page), "New PI of Okafor Lab", "Sam Cole");
  await expect(review(page)).not.toContainText("without a PI");
  await inspect(page, "offboard");
  await confirm(page, "Offboard");
  expect(await members(site, "Okafor Lab")).toEqual(["sam3:pi", "sam4", "sam5"]);

  await page.goto(site.url);
  await attention(page, /BIO101.*Needs a manager/).click();
  await expect(page.getByText("This group has lost its last manager")).toBeVisible();

  await page.goto(`${site.url}/people?q=sam`);
  await page.getByLabel("Select Sam Dunn").check();
  await page.getByLabel("Select Sam Eads").check();
  await button(bar(page), "Offboard…").click();
  await confirm(page, "Offboard");
  await open(page, "Sam Dunn", "History");
  await button(page, /^Undo this part of change/)
    .first()
    .click();
  await confirm(page, "Undo");
  expect(await members(site, "Okafor Lab")).toEqual(["sam3:pi", "sam4"]);
});

test("a single row of a change is undone", async ({ page }) => {
  const { changeId } = await given(site, { BIO101: ["right", "wrong"] });
  await page.goto(`${site.url}/history/${changeId}`);
  await expect(page.getByRole("main").getByRole("listitem")).toHaveText([
    /Right Test New.*Added to BIO101/,
    /Wrong Test New/,
  ]);
  await inspect(page, "change-rows");
  await button(page, "Undo: Wrong Test added to BIO101").click();
  await confirm(page, "Undo");
  await expect(toast(page, `Undone: part of change ${changeId}`)).toBeVisible();
  expect(await members(site, "BIO101")).toEqual(["idle1", "idle2", "right", "tonight"]);
});

test("an administrator is told why a PI's row is locked, hands the lab over, and gives it a parent", async ({
  page,
}) => {
  await open(page, "Okafor Lab");
  await button(page, /^PI, which cannot be changed here/).click();
  await inspect(page, "locked");
  await page.getByRole("link", { name: "hand over the lab" }).click();
  await pick(page, "New PI", "Sam Dunn");
  await page.getByLabel("And Sam Cole").selectOption("Leave the lab");
  await button(section(page, "Hand over the lab"), "Preview").click();
  await confirm(page, "Hand over");
  await expect(row(page, "Sam Dunn")).toContainText("PI");
  expect(await members(site, "Okafor Lab")).toEqual(["sam4:pi"]);

  await openTab(page, "Structure");
  await expect(page.getByText("None", { exact: true })).toBeVisible();
  await page.keyboard.press("Control+k");
  await pick(page.getByRole("dialog"), "Find a group, a person or an action", "Add to a group…", "add to");
  await pick(page.getByRole("dialog"), "Group", "BIO101");
  await button(page, "Preview").click();
  await confirm(page, "Add");
  expect(await members(site, "BIO101")).toContain("@Okafor Lab");
});

test("a long list keeps its choice through a search, is exported as filtered, and prints whole", async ({ page }) => {
  await open(page, "Students");
  const total = Number((await page.getByRole("link", { name: /^Members/ }).innerText()).replace(/\D/g, ""));
  const ticks = page.locator("tbody").getByRole("checkbox");
  await ticks.nth(1).check();
  await ticks.nth(4).click({ modifiers: ["Shift"] });
  await expect(bar(page)).toContainText("4 selected");
  await page.getByLabel("Page, of 3").fill("3");
  await page.keyboard.press("Enter");
  await expect(page.getByText(/^101–/)).toBeVisible();
  await page.getByRole("searchbox").fill("zofia");
  await expect(page).toHaveURL(/q=zofia$/);
  await expect(bar(page)).toContainText("4 selected, 4 not in view");
  const shown = await ticks.count();
  expect((await exported(page)).text.trim().split("\n").slice(1)).toEqual(
    Array(shown).fill(expect.stringContaining("Zofia")),
  );

  await page.getByRole("searchbox").fill("");
  await expect(ticks).toHaveCount(50);
  await ticks.last().scrollIntoViewIfNeeded();
  await expect(page.getByRole("columnheader", { name: "Added by" })).toBeInViewport();
  await page.keyboard.press("Control+p");
  await expect(heading(page)).toHaveText("Members of Students");
  await inspect(page, "print");
  await page.emulateMedia({ media: "print" });
  await expect(page.getByRole("navigation")).toHaveCount(0);
  await expect(page.getByRole("button")).toHaveCount(0);
  expect(await page.locator("tbody tr").filter({ hasNotText: "deactivated" }).count()).toBe(total);
});

test("a person's roles and dates are edited on their own page, from a calendar too", async ({ page }) => {
  await open(page, "Right Test");
  await page.getByRole("combobox", { name: "Role of BIO101" }).selectOption("Manager");
  await expect(toast(page, "is now a manager")).toBeVisible();
  await button(page, "No end: dates of BIO101").click();
  await expect(page.getByLabel("Last day")).toBeFocused();
  await page.getByLabel("Last day").fill("03/04/2091");
  await button(page, "Save").click();
  expect(await page.getByLabel("Last day").evaluate((input) => input.validationMessage)).toContain(
    "either of two days",
  );
  await page.getByLabel("Last day").fill("3 apr 2091");
  await button(page, "Calendar").first().click();
  await expect(page.getByText("April 2091")).toBeVisible();
  await inspect(page, "calendar");
  await button(page, /April 20th, 2091/).click();
  await page.getByLabel("Reason").fill("Teaches it");
  await button(page, "Save").click();
  await expect(row(page, "BIO101")).toContainText(/Until 20 Apr 2091.*Teaches it/);
  await openTab(page, "Profile");
  await inspect(page, "profile");
});
