import { inspect } from "./support/inspect";
import {
  become,
  button,
  confirm,
  expect,
  expectSignedIn,
  heading,
  open,
  openTab,
  pick,
  review,
  signIn,
  test,
  uploadFile,
  withMuster,
} from "./support/site";

const site = withMuster();
test.describe.configure({ mode: "serial", timeout: 480_000 });

async function visit(page, route, name) {
  await page.goto(site.url + route);
  await expect(heading(page)).toBeVisible();
  await expectSignedIn(page);
  await inspect(page, name);
}

test("an administrator's screens", async ({ page }) => {
  await page.goto(`${site.url}/sign-in`);
  await inspect(page, "sign-in");
  await signIn(page, site);
  await inspect(page, "empty-site");
  await button(page, "Load sample data").click();
  await expect(page.getByText("Possible duplicates")).toBeVisible();
  await inspect(page, "home");

  for (const route of [
    "groups",
    "people",
    "history",
    "import",
    "settings",
    "settings/site",
    "settings/tokens",
    "settings/provisioning",
  ])
    await visit(page, `/${route}`, route.replace("/", "-"));
  await page.goto(`${site.url}/groups?new=lab`);
  await expect(page.getByRole("dialog")).toBeVisible();
  await inspect(page, "new-lab");
  await visit(page, "/history/5", "change");
  await visit(page, "/groups/999999", "not-found");

  await open(page, "Ashgrove Lab");
  await inspect(page, "members");
  await page.getByLabel("Select all on this page").check();

  await inspect(page, "selection");
  await button(page, "Remove").click();
  await expect(review(page)).toContainText("Through nesting and rules");
  await inspect(page, "review");
  await button(page, "Cancel").click();
  for (const tab of ["Access", "Settings"]) {
    await openTab(page, tab);
    await inspect(page, `group-${tab.toLowerCase()}`);
  }

  await open(page, "Cluster users");
  await button(page, "Why? Ada Ashgrove").click();
  await expect(page.getByRole("list", { name: "Path 1" })).toBeVisible();
  await inspect(page, "why");
  await page.keyboard.press("Escape");
  await open(page, "All researchers", "Structure");
  await inspect(page, "structure");
  await open(page, "Ada Ashgrove");
  await inspect(page, "person");
  await openTab(page, "Settings");
  await inspect(page, "person-settings");
  await open(page, "Imaging");
  await page.getByRole("link", { name: "Folder settings" }).click();
  await openTab(page, "Settings");
  await inspect(page, "folder-settings");

  await page.keyboard.press("Control+k");
  await page.getByRole("dialog").getByRole("combobox").fill("co");
  await expect(page.getByRole("option", { name: /^Confocal users/ })).toBeVisible();
  await inspect(page, "search");

  await page.goto(`${site.url}/import`);
  await uploadFile(
    page,
    "autumn.csv",
    "Group,E-mail,Name,Role,Room\nbiology:ashgrove-lab,new@example.org,Nia New,student,12\nbiology:all,oops@@example.org,,,\nchoir,ada.ashgrov@example.org,,,\nchoir,bo.birchall@example.org,,manager,",
  );
  await inspect(page, "import-plan");
  await page.getByRole("link", { name: /^By group/ }).click();
  await expect(page.getByRole("columnheader", { name: "Added" })).toBeVisible();
  await inspect(page, "import-groups");
  await button(page, /^Skip 2 bad rows/).click();
  await expect(page.getByText("The import is applied.")).toBeVisible();
  await inspect(page, "import-result");
});

test("a PI's screens", async ({ page }) => {
  await become(page, site, "ada.ashgrove");
  await inspect(page, "pi-home");
  await visit(page, "/groups", "pi-groups");
  await visit(page, "/history", "pi-history");
  await open(page, "Ashgrove Lab");
  await pick(page, "Add people or a group", "Bo Birchall");
  await inspect(page, "pi-members");
  await openTab(page, "Settings");
  await inspect(page, "pi-settings");
  await expect(page.getByLabel("Name in its path")).toBeHidden();
  await page.getByText("Path, types and attributes").click();
  await expect(page.getByLabel("Name in its path")).toHaveValue("ashgrove-lab");
});

test("the sample data is removed in one step", async ({ page }) => {
  await signIn(page, site);
  await button(page, "Remove the sample data…").click();
  await expect(review(page)).toContainText(/groups to delete.*people to delete/);
  await inspect(page, "remove-sample");
  await confirm(page, "Remove");
  await expect(page.getByText("This site holds sample data")).toBeHidden();
  await page.goto(`${site.url}/groups`);
  await expect(page.getByRole("row")).toHaveText([/Name/, /choir/]);
});
