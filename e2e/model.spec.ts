import {
  button,
  choose,
  confirm,
  expect,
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

test("folders are created, browsed, renamed, moved, and deleted when empty", async ({ page }) => {
  await given(site, { "science:wet:bench": ["ada"], "arts:studio": [] });
  await page.goto(`${site.url}/groups`);
  const tree = page.getByRole("navigation", { name: "Folders" });
  await button(tree, "Folders in science").click();
  await tree.getByRole("link", { name: "wet" }).click();
  await expect(heading(page)).toHaveText("wet");
  await expect(row(page, "studio")).toBeHidden();

  await page.getByRole("link", { name: "Folder settings" }).click();
  await expect(page.getByText("Move or delete what is in it first.")).toBeVisible();
  await page.getByLabel("Name in paths").fill("damp");
  await pick(page, "Inside", "arts");
  await button(page, "Preview").click();
  await expect(review(page)).toContainText("path “science:wet:bench” → “arts:damp:bench”");
  await confirm(page, "Rename or move");
  expect(await site.check("science:wet:bench", "ada")).toMatchObject({ paths: [["arts:damp:bench"]] });

  await open(page, "science");
  await page.getByRole("link", { name: "New folder" }).click();
  await page.getByRole("dialog").getByLabel("Name").fill("dry");
  await button(page, "Create folder").click();
  await expect(heading(page)).toHaveText("dry");
  await page.getByRole("link", { name: "Folder settings" }).click();
  await button(page, "Delete this folder…").click();
  await confirm(page, "Delete folder");
  await expect(heading(page)).toHaveText("science");
  await expect(tree.getByRole("link", { name: "dry" })).toBeHidden();
});

test("a loop is refused and spelled out, the diagram moves through the graph, and Why? gives every path", async ({
  page,
}) => {
  await given(site, { top: ["@left", "@right"], left: ["@bottom"], right: ["@bottom"], bottom: ["bea"] });
  await open(page, "bottom");
  await pick(page, "Add people or a group", "top");
  await button(page, "Add").click();
  await expect(page.getByRole("dialog")).toContainText(
    "bottom would contain top, which contains left, which contains bottom",
  );
  await button(page, "Go back").click();

  await openTab(page, "Structure");
  await page.getByRole("list", { name: "Passes members to" }).getByRole("link", { name: "right 1 person" }).click();
  await page.getByRole("list", { name: "Passes members to" }).getByRole("link", { name: /^top/ }).click();
  await expect(page.getByRole("list", { name: "Takes members from" }).getByRole("link")).toHaveText([/left/, /right/]);

  await openTab(page, "Members");
  await page.getByRole("link", { name: "Everyone" }).click();
  await button(page, "Why? Bea Test").click();
  await expect(page.getByRole("dialog")).toContainText("in 2 ways");
  await page.getByRole("list", { name: "Path 2" }).getByRole("link", { name: "right" }).click();
  await expect(heading(page)).toHaveText("right");
  await expect(page.getByRole("dialog")).toBeHidden();
});

test("a composite shows its count before it is saved, and explains who is left out", async ({ page }) => {
  await given(site, { applicants: ["cal", "dee", "eli"], barred: ["eli", "fay"] });
  await page.goto(`${site.url}/groups?new=group`);
  const dialog = page.getByRole("dialog");
  await dialog.getByLabel("Name").fill("admitted");
  await dialog.getByLabel("Kind").selectOption("Group that follows a rule");
  await pick(dialog, "Group A", "applicants");
  await pick(dialog, "Group B", "barred");
  for (const [words, count] of [
    ["In A or B", "4 people"],
    ["In both A and B", "1 person"],
    ["In A but not B", "2 people"],
  ]) {
    await dialog.getByLabel("Everyone who is").selectOption(words);
    await expect(dialog.getByText(`That makes ${count} today`)).toBeVisible();
  }
  await button(page, "Create").click();
  await expect(page.getByText("Everyone who is in applicants but not barred")).toBeVisible();
  await button(page, "Check someone").click();
  await pick(dialog, "Person", "Eli Test");
  await expect(dialog).toContainText("They are excluded from admitted by being in barred");
  await button(page, "Close").click();

  await openTab(page, "Structure");
  await button(page, "Change the rule…").click();
  await dialog.getByLabel("Everyone who is").selectOption("In both A and B");
  await button(page, "Preview").click();
  await expect(review(page)).toContainText("admitted gains 1 person: Eli Test and loses 2 people");
  await confirm(page, "Save the rule");
  await expect(page.getByText("Everyone who is in both applicants and barred")).toBeVisible();
});

test("one step makes a hand-kept group count only while its people are also staff", async ({ page }) => {
  await given(site, { keys: ["gus", "hal"], staff: ["gus"] });
  await open(page, "keys", "Structure");
  await button(page, "Require another group…").click();
  await pick(page, "Only while also in", "staff");
  await button(page, "Preview").click();
  await expect(review(page)).toContainText("keys loses 1 person: Hal Test");
  await confirm(page, "Require");
  expect([(await site.check("keys", "gus")).member, (await site.check("keys", "hal")).member]).toEqual([true, false]);
  await given(site, { staff: ["hal"] });
  expect((await site.check("keys", "hal")).member).toBe(true);
});

test("a group is renamed and moved with its old path kept, that path is freed, the move is undone, and the group is copied", async ({
  page,
}) => {
  await given(site, { "here:wanderer": ["ivy"], "there:parent": ["@here:wanderer"] });
  await open(page, "wanderer", "Settings");
  await page.getByLabel("Name in its path").fill("settler");
  await pick(section(page, "Rename or move"), "Folder", "there");
  await button(page, "Preview").click();
  await confirm(page, "Rename or move");
  await expect(page.getByText("The path is now there:settler")).toBeVisible();
  expect((await site.check("here:wanderer", "ivy")).member).toBe(true);
  await button(page, "Free here:wanderer").click();
  await expect(toast(page, "is free again")).toBeVisible();
  expect((await site.check("here:wanderer", "ivy")).problems).toHaveLength(1);

  await openTab(page, "History");
  await button(page.getByRole("listitem").filter({ hasText: "moved" }), /^Undo/).click();
  await confirm(page, "Undo");
  await expect(heading(page)).toHaveText("wanderer");

  await openTab(page, "Settings");
  await button(page, "Copy this group…").click();
  await expect(page.getByRole("dialog").getByRole("checkbox")).toHaveCount(5);
  await page.getByLabel("The groups that it is in").uncheck();
  await button(page.getByRole("dialog"), "Preview").click();
  await confirm(page, "Copy");
  await expect(heading(page)).toHaveText("wanderer copy");
  expect([await members(site, "here:wanderer copy"), await members(site, "there:parent")]).toEqual([
    ["ivy"],
    ["@here:wanderer"],
  ]);
});

test("a membership that ends soon is on Home, and is renewed there", async ({ page }) => {
  await given(site, { visitors: [`jo:member:${inDays(3)}`, `kit:member:${inDays(300)}`] });
  await page.reload();
  await expect(section(page, "Ending soon").getByRole("listitem")).toHaveText([/Jo Test in visitors/]);
  await button(page, "Renew Jo Test in visitors").click();
  await button(page.getByRole("dialog"), "Renew").click();
  await expect(toast(page, "Renewed Jo Test")).toBeVisible();
  await expect(page.getByRole("heading", { name: "Needs attention" })).toBeVisible();
  await expect(section(page, "Ending soon")).toBeHidden();
  expect((await site.check("visitors", "jo", `&at=${inDays(200)}`)).member).toBe(true);
});

test("History is filtered, shows the members as they were, and undoes an import around a later edit, and then the undo", async ({
  page,
}) => {
  await given(site, { past: ["lee"] });
  const then = new Date().toISOString();
  await given(site, { past: ["max", "ned"] });
  await open(page, "past");
  await page.getByRole("combobox", { name: "Role of Max Test" }).selectOption("Manager");
  await expect(toast(page, "is now a manager")).toBeVisible();

  await page.getByLabel("As of").fill("2001-01-01");
  await expect(page.getByText(/It did not exist yet/)).toBeVisible();
  await page.goto(`${page.url().split("?")[0]}?at=${then}`);
  await expect(page.getByRole("row")).toHaveText([/Name/, /Lee Test/]);
  await open(page, "Max Test", "History");
  await expect(page.getByRole("main").getByRole("listitem")).toHaveText([
    /changed the membership of Max Test in past.*Member → Manager/,
    /added 2 people to past/,
  ]);

  await page.goto(`${site.url}/history`);
  await pick(page, "Group", "past");
  await expect(page.getByRole("main").getByRole("listitem")).toHaveCount(3);
  await choose(page, "Filter", "Muster API");
  await expect(page.getByRole("main").getByRole("listitem")).toHaveCount(2);
  await page
    .getByRole("link", { name: /^Change \d+, / })
    .first()
    .click();
  await expect(page.getByRole("main").getByRole("listitem").last()).toHaveText(/Ned Test New.*Added to past/);
  await button(page, "Undo this change").click();
  await expect(review(page)).toContainText(
    "The membership of Max Test in “past” has been edited since, and is left as it is.",
  );
  await confirm(page, "Undo");
  expect(await members(site, "past")).toEqual(["lee", "max:manager"]);
  await button(toast(page, "Undone"), "Redo").click();
  await expect.poll(() => members(site, "past")).toEqual(["lee", "max:manager", "ned"]);
});
