// The console by keyboard: everything can be reached, and the focus is never lost.
import { inspect } from "./support/inspect";
import {
  button,
  expect,
  expectSignedIn,
  given,
  heading,
  members,
  planned,
  review,
  row,
  signIn,
  test,
  toast,
  uploadFile,
  withMuster,
} from "./support/site";

const site = withMuster();

test.beforeEach(({ page }) => signIn(page, site));

async function press(page, ...keys) {
  for (const key of keys) await page.keyboard.press(key);
}

async function tabTo(page, control) {
  await expect(control).toBeEnabled();
  for (let tabs = 0; tabs < 60 && !(await control.evaluate((each) => each === document.activeElement)); tabs++)
    await press(page, "Tab");
  await expect(control).toBeFocused();
}

/** Enter is pressed before any answer can have come. */
async function jumpTo(page, name) {
  await press(page, "Control+k");
  await expect(page.getByRole("dialog").getByRole("combobox")).toBeFocused();
  await page.keyboard.insertText(name);
  await press(page, "Enter");
}

test("a member is added by name, removed, and brought back", async ({ page }) => {
  await given(site, { choir: ["ada", "bo", "cy"], band: ["di"] });
  await jumpTo(page, "choir");
  await expect(heading(page)).toHaveText("choir");
  await expect(page.getByRole("main")).toBeFocused();

  const box = page.getByRole("combobox", { name: "Add people or a group" });
  await tabTo(page, box);
  await page.keyboard.type("Di Tes");
  await press(page, "Enter");
  await expect(page.getByText("Nobody matches “Di Tes”")).toBeVisible();
  await page.keyboard.type("t");
  await expect(page.getByText("Nobody matches")).toBeHidden();
  await press(page, "Enter");
  await expect(row(page, "Di Test")).toBeVisible();
  await expect(box).toBeFocused();

  await tabTo(page, button(page, "Remove Bo Test"));
  await press(page, "Enter");
  await expect(button(page, "Remove Cy Test")).toBeFocused();
  await press(page, "Control+z");
  await expect(row(page, "Bo Test")).toBeVisible();
  expect(await members(site, "choir")).toEqual(["ada", "bo", "cy", "di"]);
});

test("single keys go to the add box and the search, arrows to the rows, and they can be turned off", async ({
  page,
}) => {
  await given(site, { quick: ["ann", "ben", "cat"], spare: ["dov"] });
  await jumpTo(page, "quick");
  await expect(heading(page)).toHaveText("quick");
  await expect(page.getByRole("main")).toBeFocused();
  await press(page, "a");
  await page.keyboard.type("Dov Test");
  await press(page, "Enter");
  await expect(row(page, "Dov Test")).toBeVisible();
  await press(page, "Tab", "Tab", "/");
  await expect(page.getByRole("searchbox")).toBeFocused();
  await press(page, "ArrowDown", "ArrowDown", "Delete");
  await expect(row(page, "Ben Test")).toBeHidden();
  expect(await members(site, "quick")).toEqual(["ann", "cat", "dov"]);

  await press(page, "?");
  await expect(page.getByRole("dialog")).toContainText("Remove the row’s member");
  await inspect(page, "shortcuts");
  await page.getByLabel("Use the single keys").uncheck();
  await press(page, "Escape", "/");
  await expect(page.getByRole("searchbox")).not.toBeFocused();
});

test("Ctrl-Z straight after a second removal undoes that one, and names it", async ({ page }) => {
  await given(site, { pair: ["one", "two", "three"] });
  await jumpTo(page, "pair");
  await button(page, "Remove One Test").click();
  await expect(toast(page, "Removed One Test")).toBeVisible();
  let resolve;
  const pressed = new Promise((done) => {
    resolve = done;
  });
  await page.route("**/groups/*", (route) => pressed.then(() => route.continue()));
  await button(page, "Remove Two Test").click();
  await press(page, "Control+z");
  resolve();
  await expect(toast(page, "Undone: Removed Two Test")).toBeVisible();
  expect(await members(site, "pair")).toEqual(["three", "two"]);
});

test("keys that are meant for something else change nothing", async ({ page }) => {
  await given(site, { crew: ["boss:pi", "nia", "oli", "pat"] });
  await jumpTo(page, "crew");
  await button(page, "Remove Nia Test").click();
  await expect(row(page, "Nia Test")).toBeHidden();
  await press(page, "Space");

  await tabTo(page, page.getByRole("combobox", { name: "Role of Oli Test" }));
  await press(page, "ArrowDown", "Control+k");
  await expect(page.getByRole("dialog").getByRole("combobox")).toBeFocused();
  await press(page, "Control+z", "a", "Escape");
  await expect(page.getByRole("dialog")).toBeHidden();
  await press(page, "Control+z");

  // Actions take turns, so by the time that this one is done, any that those keys began would be too.
  await button(page, "Remove Pat Test").click();
  await expect(row(page, "Pat Test")).toBeHidden();
  expect(await members(site, "crew")).toEqual(["boss:pi", "oli"]);
});

test("arrowing through the roles changes nothing until the choice is settled", async ({ page }) => {
  await given(site, { optics: ["lead:pi", "eve"] });
  await jumpTo(page, "optics");
  const role = page.getByRole("combobox", { name: "Role of Eve Test" });
  await tabTo(page, role);
  await press(page, "ArrowDown", "ArrowDown");
  await expect(role).toHaveValue("pi");
  await press(page, "Escape");
  await expect(role).toHaveValue("member");

  await press(page, "ArrowDown", "ArrowDown", "ArrowUp", "Enter");
  await expect(toast(page, "Eve Test")).toHaveText("Eve Test is now a managerUndo");
  await expect(page.locator("[data-sonner-toast]")).toHaveCount(1);
  expect(await members(site, "optics")).toEqual(["eve:manager", "lead:pi"]);
  await expect(role).toBeFocused();

  await press(page, "ArrowDown", "Tab");
  await expect(toast(page, "Eve Test is now a PI, and has been given the PI site role")).toBeVisible();
});

test("several members are chosen and changed, and each dialog gives the focus back", async ({ page }) => {
  await given(site, { class: [..."fghij"] });
  await jumpTo(page, "class");
  await tabTo(page, page.getByLabel("Select all on this page"));
  await press(page, "ArrowDown", "Space", "ArrowDown", "ArrowDown", "Space", "Enter");
  await expect(button(page, "Extend by…")).toBeFocused();

  await press(page, "Tab", "Tab", "Enter");
  await expect(page.getByRole("menuitem", { name: "Set end date" })).toBeFocused();
  await press(page, "ArrowDown");
  await expect(page.getByRole("menuitem", { name: "Change role" })).toBeFocused();
  await press(page, "Enter");
  await expect(page.getByLabel("New role")).toBeFocused();
  await press(page, "ArrowDown");
  await tabTo(page, button(page, "Preview"));
  await press(page, "Enter");
  await expect(review(page)).toContainText("2 memberships to change");
  await tabTo(page, button(review(page), "Cancel"));
  await press(page, "Escape");
  await expect(button(page, "Preview")).toBeFocused();
  await press(page, "Escape");
  await expect(button(page, "More")).toBeFocused();

  await press(page, "Shift+Tab", "Enter");
  await tabTo(page, button(review(page), "Remove"));
  await press(page, "Enter");
  await expect(row(page, "F Test")).toBeHidden();
  await expect(page.locator("main :focus")).toBeVisible();
  expect(await members(site, "class")).toEqual(["g", "i", "j"]);
});

test("a folder is made from the search box, and a right on it given and taken", async ({ page }) => {
  await given(site, { staff: ["kim"] });
  await jumpTo(page, "new folder");
  await expect(page.getByRole("dialog").getByLabel("Name")).toBeFocused();
  await page.keyboard.type("Physics");
  await press(page, "Enter");
  await expect(heading(page)).toHaveText("Physics");
  await tabTo(page, page.getByRole("link", { name: "Folder settings" }));
  await press(page, "Enter");
  await expect(button(page, "Delete this folder…")).toBeVisible();
  await tabTo(page, page.getByRole("link", { name: "Access" }));
  await press(page, "Enter");

  await tabTo(page, page.getByRole("combobox", { name: "Who" }));
  await page.keyboard.type("kim");
  await expect(page.getByRole("listbox").getByRole("option")).toHaveText([/^Kim Test/]);
  await press(page, "Enter", "Enter");
  await expect(row(page, "Kim Test")).toBeVisible();
  await expect(page.getByRole("combobox", { name: "Who" })).toBeFocused();
  await tabTo(page, button(page, /^Take away from Kim Test/));
  await press(page, "Enter");
  await expect(row(page, "Kim Test")).toBeHidden();
  await expect(page.locator("main :focus")).toBeVisible();
});

test("an import's question is answered and its bad row mended", async ({ page }) => {
  await jumpTo(page, "import");
  await expectSignedIn(page);
  await uploadFile(page, "terms.csv", "group,email,ends\nterms,lu@example.org,03/04/2091\nterms,mo@@example.org,");
  const order = page.getByLabel("In a date such as 03/04/2091");
  await tabTo(page, order);
  await press(page, "ArrowDown", "ArrowDown", "Enter");
  await expect(row(page, "is not an email address")).toBeVisible();
  await planned(page);
  await expect(order).toBeFocused();

  await tabTo(page, page.getByLabel("email in row 3"));
  await page.keyboard.type("mo@example.org");
  await press(page, "Enter");
  await tabTo(page, button(page, "Apply"));
  await press(page, "Enter");
  await expect(page.getByText("The import is applied.")).toBeVisible();
  await expect(page.locator("main:focus-within")).toBeVisible();
  expect(await site.export("group=terms")).toMatch(/lu@example.org.*2091-03-04\s+terms,mo@example.org/);
});
