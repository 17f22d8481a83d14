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
  withMuster,
} from "./support/site";

const site = withMuster();
test.beforeEach(({ page }) => signIn(page, site));

const BOX = "Add people or a group";

test("a group is created, edited and deleted, and a refusal stands beside its field with what was typed", async ({
  page,
}) => {
  await given(site, { Taken: [] });
  await page.goto(`${site.url}/groups`);
  await page.getByRole("link", { name: "New group" }).click();
  const name = page.getByRole("dialog").getByLabel("Name");
  await name.fill("taken");
  await page.getByLabel("Description").fill("<b>Sings</b>");
  await button(page, "Create").click();
  await expect(name).toHaveAccessibleDescription(/is taken/);
  await name.fill('=HYPERLINK("x")');
  await button(page, "Create").click();
  await expect(heading(page)).toHaveText('=HYPERLINK("x")');
  await expect(page.getByText("<b>Sings</b>")).toBeVisible();

  await openTab(page, "Settings");
  await section(page, "Details").getByLabel("Name").fill("Choir");
  await section(page, "Details").getByLabel("Kind").selectOption("Role");
  await button(section(page, "Details"), "Save").click();
  await expect(heading(page)).toHaveText("Choir");
  await page.getByLabel("Types", { exact: true }).fill("music, social");
  await button(page, "Add an attribute").click();
  await page.getByLabel("Name of attribute 1").fill("room");
  await page.getByLabel("Value of attribute 1").fill("12");
  await button(section(page, "Types and attributes"), "Save").click();
  await expect(toast(page, "Types and attributes saved")).toBeVisible();
  expect(JSON.parse(await site.export("format=json&group=choir")).groups).toMatchObject([
    { kind: "role", types: ["music", "social"], attributes: { room: "12" } },
  ]);

  await button(page, "Delete this group…").click();
  await confirm(page, "Delete");
  await expect(heading(page)).toHaveText("Groups");
  await expect(row(page, "Choir")).toBeHidden();
  await button(toast(page, "Deleted Choir"), "Undo").click();
  await expect(row(page, "Choir")).toBeVisible();
});

test("the list is searched, sorted and paged, and all of that lives in the address", async ({ page }) => {
  await given(
    site,
    Object.fromEntries(Array.from({ length: 60 }, (_, n) => [`équipe-${n + 10}`, n === 33 ? ["ada", "bo"] : []])),
  );
  await page.goto(`${site.url}/groups`);
  await page.getByRole("searchbox").fill("EQUIPE");
  await expect(page.getByText("1–50 of 60")).toBeVisible();
  await page.getByRole("link", { name: "Next page" }).click();
  await expect(page.getByRole("row").nth(1)).toContainText("équipe-60");
  await page.getByRole("link", { name: "People", exact: true }).last().click();
  await expect(page).toHaveURL(/q=EQUIPE&sort=members&dir=desc$/);
  await page.reload();
  await expect(page.getByRole("row").nth(1)).toContainText(/équipe-43Group2/);
});

test("members are added by name, by paste and as a group, and their roles and dates are edited in place", async ({
  page,
}) => {
  await given(site, { editing: [], inner: ["sean.o'hara", "cy"] });
  await open(page, "editing");
  await page.getByRole("combobox", { name: BOX }).pressSequentially("o'har");
  await expect(page.getByRole("option", { name: /Sean/ })).toBeVisible();
  for (const key of ["ArrowDown", "Enter", "Enter"]) await page.keyboard.press(key);
  await expect(row(page, "sean.o'hara@example.org")).toBeVisible();

  await page.context().grantPermissions(["clipboard-read", "clipboard-write"]);
  await page.evaluate(() =>
    navigator.clipboard.writeText("Byrne, Ava <ava@example.org>\nLi, Ben <ben@example.org>\nbad@@example.org"),
  );
  await page.getByRole("combobox", { name: BOX }).press("Control+v");
  await button(page, "Add 3 people").click();
  await expect(review(page)).toContainText("“bad@@example.org” is not an email address");
  await confirm(page, "Skip 1 problem and apply the rest");
  await expect(row(page, "Ava Byrne")).toBeVisible();

  await pick(page, BOX, "inner");
  await button(page, "Add").click();
  await expect(review(page)).toContainText("editing gains 1 person: Cy Test");
  await confirm(page, "Add");

  await page.getByRole("combobox", { name: "Role of Ava Byrne" }).selectOption("Manager");
  await expect(toast(page, "Ava Byrne is now a manager")).toBeVisible();
  await button(page, "No end: dates of Ben Li").click();
  await page.getByRole("dialog").getByLabel("Last day").fill("2090-06-30");
  await button(page, "Save").click();
  await expect(row(page, "Ben Li")).toContainText("Until 30 Jun 2090");
  expect(await members(site, "editing")).toEqual(["@inner", "ava:manager", "ben", "sean.o'hara"]);

  await page.getByRole("link", { name: "Everyone" }).click();
  await expect(row(page, "Cy Test")).toContainText("Inherited");
  await button(page, "Export").click();
  await page.getByRole("menuitem", { name: "Copy the addresses" }).click();
  await expect(toast(page, "Copied 4 addresses")).toBeVisible();
  expect(await exported(page)).toMatchObject({
    name: `editing-${inDays(0)}.csv`,
    text: expect.stringContaining("editing,cy@example.org"),
  });
});

test("many members, or all that match, are given a role, an end date, another group, or removed", async ({ page }) => {
  await given(site, { crowd: [...Array.from({ length: 55 }, (_, n) => `m${n}`), "stays"], spare: [] });
  await open(page, "crowd");
  const selectTwo = async () => {
    for (const name of ["M0 Test", "M1 Test"]) await page.getByLabel(`Select ${name}`).check();
  };
  const through = async (action, fill, label) => {
    await selectTwo();
    await choose(page, "More", action);
    await fill(page.getByRole("dialog"));
    await button(page, "Preview").click();
    await confirm(page, label);
    await expect(section(page, "Selected members")).toBeHidden();
  };
  await through("Change role", (dialog) => dialog.getByLabel("New role").selectOption("Manager"), "Change role");
  await through("Set end date", (dialog) => dialog.getByLabel("Last day").fill("2090-01-01"), "Set end date");
  await expect(row(page, "m1@example.org")).toContainText("Until 1 Jan 2090");
  await through("Copy to a group", (dialog) => pick(dialog, "Add them as members of", "spare"), "Copy");
  expect(await members(site, "spare")).toEqual(["m0", "m1"]);

  await page.getByLabel("Select all on this page").check();
  await button(page, "Select all 56").click();
  await button(section(page, "Selected members"), "Remove").click();
  await expect(review(page)).toContainText("56 members to remove");
  await given(site, { crowd: ["late"] });
  await button(review(page), "Remove").click();
  await expect(review(page)).toContainText(/nothing was applied.*57 members to remove/);
  await confirm(page, "Remove");
  await expect(page.getByText("Nobody is in this group")).toBeVisible();
});

test("a person is created, found, edited, added to many groups, given another's groups, offboarded and deleted", async ({
  page,
}) => {
  await given(site, { one: [], two: [], three: ["model"], roof: ["@three"] });
  await page.goto(`${site.url}/people`);
  await page.getByRole("link", { name: "New person" }).click();
  await page.getByLabel("First name").fill("Zoë");
  await page.getByLabel("Email", { exact: true }).fill("model@example.org");
  await button(page, "Create").click();
  await expect(page.getByLabel("Email", { exact: true })).toHaveAccessibleDescription(/already has the login/);
  await page.getByLabel("Email", { exact: true }).fill("zk@example.org");
  await button(page, "Create").click();
  await expect(heading(page)).toHaveText("Zoë");

  await button(page, "Add to groups").click();
  for (const name of ["one", "two"]) await pick(page, "Groups", name);
  await button(page, "Preview").click();
  await confirm(page, "Add");
  await button(page, "Copy someone’s groups").click();
  await pick(page, "Same groups as", "Model Test");
  await button(page, "Preview").click();
  await confirm(page, "Add");
  await expect(row(page, "roof")).toContainText("Inherited");

  await page.getByRole("link", { name: "People" }).first().click();
  await page.getByRole("searchbox", { name: "Search people" }).fill("zoe");
  await expect(page.getByRole("row")).toHaveCount(2);
  await page.getByRole("link", { name: "Zoë" }).click();
  await openTab(page, "Profile");
  await page.getByLabel("Last name").fill("King");
  await button(page, "Save").click();
  await expect(heading(page)).toHaveText("Zoë King");
  await openTab(page, "Settings");
  await button(page, "Offboard…").click();
  await expect(review(page)).toContainText(/3 memberships to remove.*roof loses 1 person/);
  await confirm(page, "Offboard");
  await button(page, "Reactivate…").click();
  await confirm(page, "Reactivate");
  await button(page, "Delete this person…").click();
  await confirm(page, "Delete");
  await expect(heading(page)).toHaveText("People");
  expect(await site.export("format=json")).not.toContain("zk@example.org");
});

test("a group that is given a last day in the past says so, and has no members until the day is cleared", async ({
  page,
}) => {
  await given(site, { "spring-course": ["pupil"], "all-courses": ["@spring-course"] });
  await open(page, "spring-course");
  await openTab(page, "Settings");
  await page.getByLabel("Last day").fill("2009-06-30");
  await section(page, "Details").getByRole("button", { name: "Save" }).click();
  await expect(review(page)).toContainText("all-courses loses 1 person");
  await confirm(page, "Save");
  const notice = page.getByText("This group ended on 30 Jun 2009, so it has no members.");
  await openTab(page, "Members");
  await expect(notice).toBeVisible();
  await expect(row(page, "pupil")).toBeVisible();
  await button(page, "Check someone").click();
  await pick(page.getByRole("dialog"), "Person", "Pupil Test");
  await expect(page.getByRole("dialog")).toContainText("spring-course ended on 30 Jun 2009");
  await page.keyboard.press("Escape");

  await page.getByRole("link", { name: "Change its dates" }).click();
  await expect(section(page, "Details")).toBeVisible();
  await section(page, "Details").getByLabel("Last day").fill("");
  await section(page, "Details").getByRole("button", { name: "Save" }).click();
  await expect(review(page)).toContainText("all-courses gains 1 person");
  await confirm(page, "Save");
  await expect(notice).toBeHidden();
});
