import iconv from "iconv-lite";
import { hidden, workbookOf } from "@/lib/testing/workbook";
import { inspect } from "./support/inspect";
import { command } from "./support/server";
import {
  become,
  button,
  confirm,
  expect,
  exported,
  given,
  inDays,
  members,
  open,
  row,
  signIn,
  test,
  uploadFile,
  withMuster,
} from "./support/site";

const site = withMuster();

async function upload(page, name, content) {
  await page.goto(`${site.url}/import`);
  await uploadFile(page, name, content);
}

async function apply(page) {
  await button(page, "Apply").click();
  await expect(page.getByText("The import is applied.")).toBeVisible();
}

const ROSTER = [
  "Class list, spring",
  "Section,Team,Name,Email,Phone,On roll,Status",
  "Tutorial 1,Team 1,Ada Byrne,ada@example.org,555 0101,Y,Enrolled",
  "Tutorial 1,Team 1,Bo Li,bo@example.org,555 0102,N,Enrolled",
  "Tutorial 2,Team 1,Cy Park,cy@example.org,555 0103,Y,Audit",
  "Tutorial 2,Team 1,Di Novak,di@example.org,555 0104,Y,Dropped",
].join("\n");

test("the API and the command ask about columns and words, take the answers, and give the reading", async () => {
  const asked = await site.import(ROSTER, "folder=api");
  expect(asked).toMatchObject({ status: 422, applied: false, reading: { headerRow: 2, shape: "rows" } });
  expect(asked.reading.columns.map(({ state }) => state).join()).toBe("asked,used,used,used,ignored,asked,used");
  expect((await site.import(ROSTER, "columns=x")).problems[0].message).toContain("no parameter “columns”");
  const columns = "folder=api&column=Section=folder&column=On roll=status";
  expect((await site.import(ROSTER, columns)).reading.words[0]).toMatchObject({ word: "Audit", meaning: null });
  expect((await site.import(ROSTER, `${columns}&word=Audit=boss`)).status).toBe(400);
  expect((await site.import(ROSTER, `${columns}&word=Audit=member`)).status).toBe(200);
  expect(await members(site, "api:Tutorial 2:Team 1")).toEqual(["cy"]);

  const run = (...flags) => command(["import", "-", "--folder", "cli", ...flags], site.settings, ROSTER);
  expect(await run()).toMatchObject({ status: 1, stdout: expect.stringContaining("Answer with --column Section=") });
  expect(
    (await run("--column", "Section=folder", "--column", "On roll=status", "--word", "audit=manager")).status,
  ).toBe(0);
  expect(await members(site, "cli:Tutorial 2:Team 1")).toEqual(["cy:manager"]);
});

test("the form shows the first rows with the reading over them, and takes the same answers", async ({ page }) => {
  await signIn(page, site);
  await upload(page, "class.csv", ROSTER);
  const rows = page.getByRole("region", { name: "The file’s first rows" });
  await expect(rows).toContainText("Class list, spring");
  await expect(rows.getByRole("row").last()).toContainText("Di Novak");
  await expect(button(page, "Apply")).toBeHidden();
  await inspect(page, "import-columns");
  await page.getByLabel("Read Section as").selectOption("Folder");
  await expect(page.getByText("has more than one")).toBeHidden();
  await expect(button(page, "Apply")).toBeHidden();
  await page.getByLabel("Read On roll as").selectOption("status");
  await expect(page.getByLabel("“Audit” under Status means")).toBeEnabled();
  await inspect(page, "import-words");
  await page.getByLabel("“Audit” under Status means").selectOption("Not a member");
  await apply(page);
  expect(await members(site, "Tutorial 1:Team 1")).toEqual(["ada"]);
});

test("the form asks for the header, the shape, a namesake, the sheets and the hidden rows", async ({ page }) => {
  await signIn(page, site);
  await site.import({ format: "muster", groups: [{ path: "bio:optics-lab", displayName: "Optics" }] });
  await upload(page, "list.txt", "Optics\nada@example.org\nbo@example.org");
  await page.getByLabel("Header", { exact: true }).selectOption("Row 1");
  await page.getByLabel("Shape").selectOption("columns");
  await expect(page.getByLabel("“Optics” is")).toBeEnabled();
  await inspect(page, "import-namesake");
  await page.getByLabel("“Optics” is").selectOption("bio:optics-lab");
  await apply(page);
  expect(await members(site, "bio:optics-lab")).toEqual(["ada", "bo"]);

  await upload(page, "chinese.csv", iconv.encode("email,group\nada@example.org,陈海波", "gb18030"));
  await button(page, /^Chinese/).click();
  await apply(page);
  expect(await members(site, "陈海波")).toEqual(["ada"]);

  const sheet = [["email"], ["ada@example.org"], hidden("bo@example.org")];
  await upload(page, "years.xlsx", workbookOf({ 2030: sheet, 2031: sheet }));
  await page.getByLabel("Sheet", { exact: true }).selectOption("All, with a sheet for each group");
  await expect(page.getByText("Sheet “2031”, row 3: Skipped: this row is hidden")).toBeVisible();
  await inspect(page, "import-sheets");
  await page.getByLabel("Hidden and struck rows").selectOption("read");
  await expect(page.getByText("this row is hidden")).toHaveCount(0);
  await apply(page);
  expect(await members(site, "2031")).toEqual(["ada", "bo"]);
});

test("a PI is asked the same way, and logins that are codes are not called slips of each other", async ({ page }) => {
  await given(site, { imaging: ["hana:pi", "A000055"] });
  await become(page, site, "hana");
  await upload(page, "class.csv", ROSTER.replace(/^(Section|Tutorial \d),/gm, "").replaceAll("Team 1", "imaging"));
  await inspect(page, "import-columns-pi");
  await page.getByLabel("Read On roll as").selectOption("status");
  await page.getByLabel("“Audit” under Status means").selectOption("Not a member");
  await apply(page);
  await upload(page, "ids.csv", "group,email\nimaging,A000056@example.org\nimaging,B000055@example.org");
  await expect(button(page, "Apply")).toBeVisible();
  await expect(page.getByText("very like")).toBeHidden();
  await upload(page, "slip.csv", "group,email\nimaging,hana@exmaple.org");
  await expect(page.getByText("very like")).toBeVisible();
  await open(page, "imaging");
  await page.context().grantPermissions(["clipboard-read", "clipboard-write"]);
  await page.evaluate(() => navigator.clipboard.writeText("Gus\tOz\tgus@example.org\nIda\tNg\tida@example.org\n"));
  await page.getByRole("combobox", { name: "Add people or a group" }).press("Control+v");
  await button(page, "Add 2 people").click();
  await expect(page.getByRole("dialog")).toContainText("Ida Ng");
  await inspect(page, "paste-table-pi");
  await confirm(page, "Add");
  expect(await members(site, "imaging")).toEqual(["A000055", "ada", "gus", "hana:pi", "ida"]);
});

test("cells pasted into a group's add box are read as a table, and the group is exported as a workbook", async ({
  page,
}) => {
  await given(site, { choir: [] });
  await signIn(page, site);
  await open(page, "choir");
  await page.context().grantPermissions(["clipboard-read", "clipboard-write"]);
  await page.evaluate(() =>
    navigator.clipboard.writeText(
      "First name\tSurname\tEmail\tStatus\nEd\tOz\ted@example.org\tActive\nFay\tNg\tfay@example.org\tLeft\n",
    ),
  );
  await page.getByRole("combobox", { name: "Add people or a group" }).press("Control+v");
  await button(page, "Add").click();
  await expect(page.getByRole("dialog")).toContainText("Line 3: Skipped");
  await inspect(page, "paste-table");
  await confirm(page, "Add");
  await expect(row(page, "Ed Oz")).toBeVisible();
  expect(await members(site, "choir")).toEqual(["ed"]);

  const file = await exported(page, "Excel workbook");
  expect(file.name).toBe(`choir-${inDays(0)}.xlsx`);
  expect((await command(["import", file.path, "--json"], site.settings)).stdout).toContain('"unchanged":1');
});
