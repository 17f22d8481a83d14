import { readFileSync } from "node:fs";
import { inspect } from "./support/inspect";
import {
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
  pick,
  planned,
  review,
  row,
  section,
  signIn,
  test,
  toast,
  uploadFile,
  withMuster,
} from "./support/site";

const site = withMuster();
test.describe.configure({ mode: "serial", timeout: 180_000 });

const read = async (name) => (await site.request(`/api/muster/v1/people/${name}@example.org`)).json();

test("a sysadmin defines attributes, fills them from a file and by hand, and lists people by them", async ({
  page,
}) => {
  await given(site, { lab: ["pat:pi", "ada", "bo"] });
  await signIn(page, site);
  await page.goto(`${site.url}/settings/attributes`);
  const dialog = page.getByRole("dialog");
  for (const [label, type, choices, editedBy] of [
    ["Home department", "Text", "Biology\nPhysics", "System administrators"],
    ["Skills", "List of several texts", "", "Administrators and the person"],
  ]) {
    await button(page, "New attribute").click();
    await dialog.getByLabel("Label").fill(label);
    await dialog.getByLabel("Type").selectOption({ label: type });
    await dialog.getByLabel("Choices").fill(choices);
    await dialog.getByLabel("Edited by").selectOption({ label: editedBy });
    if (choices) await inspect(page, "attribute-new");
    await button(dialog, "Create").click();
    await expect(button(page, `Edit ${label}`)).toBeVisible();
  }
  await inspect(page, "attributes");

  await page.goto(`${site.url}/import`);
  await uploadFile(
    page,
    "staff.csv",
    "email,Home department,Tools\nada@example.org,biology,R\nbo@example.org,Physics,C",
  );
  await page.getByLabel("Read Tools as").selectOption({ label: "Attribute: Skills" });
  await expect(page.getByRole("main")).toContainText("skills none → “R”");
  await button(page, /^Apply/).click();
  await expect(page.getByText("The import is applied.")).toBeVisible();

  await open(page, "Ada Test", "Profile");
  await page.getByLabel("Skills").fill("R; Microscopy");
  await button(page, "Save").last().click();
  await expect(toast(page, "Saved")).toBeVisible();
  expect((await read("ada")).attributes).toEqual({ homeDepartment: "Biology", skills: ["R", "Microscopy"] });
  await inspect(page, "profile");

  await page.goto(`${site.url}/people`);
  await button(page, "Columns").click();
  await page.getByRole("menuitemcheckbox", { name: "Skills" }).click();
  await page.keyboard.press("Escape");
  await expect(row(page, "Ada Test")).toContainText("R, Microscopy");
  await button(page, "Filter").click();
  await page.getByRole("menuitem", { name: "Home department…" }).click();
  await dialog.getByLabel("Is").selectOption("Physics");
  await button(dialog, "Filter").click();
  await expect(page.getByRole("row")).toHaveText([/Home department.*Skills/, /Bo Test.*Physics.*C/]);
  await inspect(page, "people-filtered");
  await button(page, "Remove the filter Home department: Physics").click();
  await expect(row(page, "Ada Test")).toBeVisible();
});

test("a PI sees none of that, and a person edits their own and downloads their data", async ({ page }) => {
  await become(page, site, "pat");
  await open(page, "Ada Test");
  await expect(page.getByRole("navigation", { name: "Person" }).getByRole("link")).toHaveText([
    "Groups",
    "Profile",
    "History",
  ]);
  await openTab(page, "Profile");
  await expect(section(page, "Details")).toBeVisible();
  await expect(section(page, "Attributes")).toBeHidden();
  await page.goto(`${site.url}/people`);
  await expect(page.getByRole("main").getByText(/Columns|duplicates/)).toHaveCount(0);
  await button(page, "Filter").click();
  await expect(page.getByRole("menu")).toContainText("PIs");
  await expect(page.getByRole("menu")).not.toContainText(/Attribute|Home department|Deleted/);
  for (const route of ["people/duplicates", "people/merge?keep=2&from=3", "settings/attributes"])
    expect((await page.goto(`${site.url}/${route}`)).status(), route).toBe(404);

  await become(page, site, "bo");
  await page.goto(`${site.url}/settings`);
  const about = page.getByRole("region", { name: "About you" });
  await expect(about).toContainText("Home departmentPhysics");
  // No host reads this site, so keys would be of no use.
  await expect(page.getByRole("region", { name: "SSH keys" })).toBeHidden();
  await about.getByLabel("Skills").fill("Rust");
  await button(about, "Save").click();
  await expect(toast(page, "Saved")).toBeVisible();
  await inspect(page, "own-profile");
  const [download] = await Promise.all([
    page.waitForEvent("download"),
    page.getByRole("link", { name: "Download my data" }).click(),
  ]);
  expect(JSON.parse(readFileSync(await download.path(), "utf8"))).toMatchObject({
    person: { attributes: { skills: ["Rust"] } },
    memberships: [{ group: "lab" }],
  });
});

test("the import form asks who a row means, and takes the answers", async ({ page }) => {
  await site.import(
    "group,email,first name,last name,employee id\nhr,cy@example.org,Cy,Moss,E1\nhr,di@example.org,Di,Pike,E2",
  );
  await signIn(page, site);
  await page.goto(`${site.url}/import`);
  await uploadFile(
    page,
    "term.csv",
    "group,email,first name,last name,employee id\nterm,cy.fern@example.org,Cy,Fern,E1\nterm,di@example.org,Dion,Lark,E9",
  );
  await expect(row(page, "Question")).toHaveCount(2);
  await expect(page.getByRole("main")).not.toContainText("person=");
  await inspect(page, "import-who");
  await button(page, "Row 2: Same person").click();
  await expect(row(page, "Question")).toHaveCount(1);
  await button(page, "Row 3: Someone else").click();
  await expect(row(page, "Question")).toHaveCount(0);
  await planned(page);
  await button(page, /^Apply/).click();
  await expect(page.getByText("The import is applied.")).toBeVisible();
  expect([await members(site, "hr"), await members(site, "term")]).toEqual([
    ["E2", "cy.fern"],
    ["cy.fern", "di"],
  ]);
});

test("a duplicate is dismissed, brought back, compared, merged and parted again", async ({ page }) => {
  await site.import("group,email,first name,last name,Home department\nchoir,a.test@example.org,Ada,Test,Physics");
  await signIn(page, site);
  await page.goto(`${site.url}/people`);
  await page.getByRole("link", { name: "Possible duplicates" }).click();
  await expect(page.getByRole("main").getByRole("listitem")).toHaveText([/ada@.*a\.test@.*Same name/]);
  await inspect(page, "duplicates");
  await button(page, /^Not the same/).click();
  await expect(page.getByText("Nobody seems to be here twice")).toBeVisible();
  await page.getByRole("link", { name: "Dismissed" }).click();
  await button(page, /^Bring back/).click();
  await page.getByRole("link", { name: "To look at" }).click();
  await page.getByRole("link", { name: /^Compare/ }).click();
  await expect(row(page, "Home department")).toContainText("BiologyPhysics not kept");
  await inspect(page, "merge");
  const from = new URL(page.url()).searchParams.get("from");

  await button(page, "Merge…").click();
  await expect(review(page)).toContainText("1 person to merge");
  await inspect(page, "merge-plan");
  await confirm(page, "Merge");
  await expect(heading(page)).toHaveText("Ada Test");
  await expect(row(page, "choir")).toBeVisible();
  const survivor = page.url();
  await page.goto(`${site.url}/people/${from}`);
  await expect(page).toHaveURL(survivor);

  await openTab(page, "History");
  await button(page.getByRole("listitem").filter({ hasText: "merged Ada Test into Ada Test" }), /^Undo/).click();
  await confirm(page, "Undo");
  await expect.poll(() => members(site, "choir")).toEqual(["a.test"]);
  await openTab(page, "Settings");
  await pick(page, "The other record", "Ada Test");
  await button(page, "Compare").click();
  await page.getByRole("link", { name: "Keep the other" }).click();
  await expect(row(page, "Home department")).toContainText("PhysicsBiology not kept");
});

test("a deleted person is erased, after a warning, and no undo is offered", async ({ page }) => {
  await signIn(page, site);
  await open(page, "Cy Moss", "Profile");
  await expect(page.getByLabel("Other addresses")).toHaveValue("cy@example.org");
  await openTab(page, "Settings");
  await button(page, "Delete this person…").click();
  await confirm(page, "Delete");
  await expect(heading(page)).toHaveText("People");
  await choose(page, "Filter", "Deleted");
  await button(page, "Erase Cy Moss").click();
  await expect(review(page)).toContainText(/cannot be undone.*term\.csv/);
  await inspect(page, "erase");
  await confirm(page, "Erase for good");
  await expect(toast(page, "Erased").getByRole("button", { name: "Undo" })).toHaveCount(0);
  await expect(page.getByText("Nobody matches")).toBeVisible();
  await page.goto(`${site.url}/history`);
  await expect(page.getByRole("main")).toContainText("deleted an erased person");
  await expect(page.getByRole("main")).not.toContainText(/Moss|cy\.fern/);
});
