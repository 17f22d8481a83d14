import { readFileSync, rmSync } from "node:fs";
import iconv from "iconv-lite";
import postgres from "postgres";
import writeWorkbook from "write-excel-file/node";
import { waitingFor } from "@/lib/testing/postgres";
import { ADMIN_SETTINGS, embeddedUrl, newDataDir, startMuster } from "./support/server";
import {
  button,
  confirm,
  expect,
  given,
  heading,
  members,
  planned,
  row,
  section,
  signIn,
  test,
  uploadFile,
  withMuster,
} from "./support/site";

const site = withMuster();

async function openImport(page, instance = site) {
  await signIn(page, instance);
  await page.goto(`${instance.url}/import`);
}

async function apply(page, label = "Apply") {
  await button(page, label).click();
  await expect(page.getByText("The import is applied.")).toBeVisible();
}

const list = (page, name) =>
  page.getByRole("navigation", { name: "Parts of the plan" }).getByRole("link", { name: new RegExp(`^${name}`) });

test("a bad cell and a slip are fixed in place, and the import survives a closed tab, is applied, and is undone", async ({
  page,
}) => {
  await given(site, { imaging: ["margaret"] });
  const before = await site.export("format=json");
  await openImport(page);
  await uploadFile(
    page,
    "autumn.csv",
    "group,email\nimaging,ada@@example.org\noptics,magraret@example.org\noptics,bo@example.org",
  );
  await page.getByLabel("email in row 2").fill("ada@example.org");
  await button(page, "Fix row 2").click();
  await expect(row(page, "is not an email address")).toBeHidden();
  await expect(row(page, "“magraret@example.org” is new, but very like “margaret@example.org”")).toBeVisible();
  await page.getByLabel("email in row 3").fill("margaret@example.org");
  await button(page, "Fix row 3").click();
  await expect(row(page, "optics")).toContainText("New+2");

  await page.goto(`${site.url}/import`);
  await section(page, "Your imports").getByRole("link", { name: "autumn.csv" }).click();
  await list(page, "New people").click();
  await expect(section(page, "Plan").getByRole("listitem")).toHaveText([
    /ada@example.org +Create/,
    /bo@example.org +Create/,
  ]);
  await apply(page);
  expect([await members(site, "imaging"), await members(site, "optics")]).toEqual([
    ["ada", "margaret"],
    ["bo", "margaret"],
  ]);

  await page.goto(`${site.url}/import`);
  await expect(section(page, "Your imports")).toContainText("3 members added");
  await button(page, "Undo the import of autumn.csv").click();
  await confirm(page, "Undo");
  await expect(section(page, "Your imports")).toContainText("Undone");
  expect(await site.export("format=json")).toBe(before);
});

test("a name that is like a known one is taken for it in every row, and a correction is never dropped unchecked", async ({
  page,
}) => {
  await given(site, { "physics:Laser Lab": ["katherine"] });
  await openImport(page);
  await uploadFile(
    page,
    "slips.csv",
    "lab,email,name\nLaser Lab,one@example.org,\nlaser lab,katherin@example.org,\nLaser Lab,,Rae Fict",
  );
  await button(page, "Use the existing one for Laser Lab").click();
  await expect(button(page, "Keep Laser Lab as written")).toBeEnabled();
  await button(page, "Use the existing one for katherin@example.org").click();
  await expect(button(page, "Keep katherin@example.org as written")).toBeEnabled();

  await row(page, "Laser Lab · Rae Fict").getByRole("textbox").fill("rae@example.org");
  await expect(button(page, /apply the rest/)).toBeHidden();
  await button(page, "Check 1 correction").click();
  await apply(page);
  await page.getByRole("link", { name: "Go to Laser Lab" }).click();
  await expect(row(page, "Rae Fict")).toBeVisible();
  expect(await members(site, "physics:Laser Lab")).toEqual(["katherine", "one", "rae"]);
});

test("a removal's mistyped address is mended, and of a JSON entry only the bad member is rejected", async ({
  page,
}) => {
  await given(site, { chess: ["rook", "pawn"] });
  await signIn(page, site);
  await page.goto(`${site.url}/import?group=chess&mode=remove`);
  await uploadFile(page, "out.csv", "email\nrok@example.org");
  await row(page, "Nobody matches").getByRole("textbox").fill("rook@example.org");
  await button(page, "Fix row 2").click();
  await apply(page);
  expect(await members(site, "chess")).toEqual(["pawn"]);

  await page.goto(`${site.url}/import`);
  await uploadFile(page, "in.json", JSON.stringify([{ name: "chess", members: ["rook@example.org", "bad address"] }]));
  const href = await page.getByRole("link", { name: "Download the rejected rows" }).getAttribute("href");
  const rejected = await (await page.request.get(site.url + href)).text();
  expect(rejected.trim().split("\n").slice(1)).toEqual([expect.stringContaining("chess,bad address")]);
});

test("the form asks what the file cannot say, and remembers how its columns were matched", async ({ page }) => {
  await openImport(page);
  const file = (rows) => iconv.encode(`Kostenstelle;Wer;role;ends;Passwort\n${rows}`, "windows-1250");
  await uploadFile(page, "one.csv", file("Brně;cy@example.org;Postdoc;03/04/2031;hunter22"));
  await expect(page.getByText("Choose under Columns")).toBeVisible();
  await page.getByLabel("Read Kostenstelle as").selectOption("Group");
  await page.getByLabel("In a date such as 03/04/2031").selectOption("The day comes first");
  await page.getByLabel("“Postdoc” under role means").selectOption("Manager");
  await expect(button(page, "Apply")).toBeVisible();
  await page.getByLabel("Encoding").selectOption("windows-1250");
  await expect(row(page, "Brně").last()).toContainText("+1");
  await apply(page);
  expect(await site.export("group=Brně")).toContain("Brně,cy@example.org,,,,,manager,,2031-04-03");

  await page.goto(`${site.url}/import`);
  await uploadFile(page, "two.csv", file("Praha;di@example.org;member;;hunter22"));
  await expect(page.getByLabel("Read Kostenstelle as")).toHaveValue("group");
  const sql = postgres(site.settings.DATABASE_URL);
  expect(await sql`select from import_chunk where position('hunter22' in content) > 0`).toHaveLength(0);
  await sql.end();
  await button(page, "Discard").click();
  await expect(heading(page)).toHaveText("Import");
  await expect(page.getByRole("link", { name: "two.csv" })).toBeHidden();
});

test("pasted addresses replace a group's members, once a large removal is confirmed", async ({ page }) => {
  await given(site, { class: ["teacher:manager", ...[..."abcdefghijk"]] });
  await openImport(page);
  await page.getByLabel("Replace").check();
  await page.getByLabel("Or paste cells or addresses").fill("a@example.org\nb@example.org");
  await button(page, "Preview pasted text").click();
  await page.getByRole("combobox", { name: "Into the group" }).fill("class");
  await page.getByRole("option", { name: "class" }).click();
  await expect(page.getByText("This removes 9 of the 12 members of “class”.").first()).toBeVisible();
  await expect(button(page, "Apply")).toBeHidden();
  await button(page, /^That is intended/).click();
  await expect(row(page, "Teacher Test stays")).toBeVisible();
  await list(page, "Removals").click();
  await expect(section(page, "Plan").getByRole("listitem")).toHaveCount(9);

  await given(site, { class: ["latecomer"] });
  await button(page, "Apply").click();
  await expect(page.getByText("nothing was applied. This is the new plan.")).toBeVisible();
  await apply(page);
  expect(await members(site, "class")).toEqual(["a", "b", "teacher:manager"]);
});

test("a sheet is chosen, the plan is paged, and the rejected rows download ready to send again", async ({ page }) => {
  await openImport(page);
  await page
    .getByLabel("File to import")
    .setInputFiles({ name: "scan.pdf", mimeType: "application/pdf", buffer: Buffer.from("%PDF-1.7") });
  await expect(page.getByText("This is a PDF.")).toBeVisible();

  const rows = [
    ["Team", "Email"],
    ...Array.from({ length: 120 }, (_, n) => ["big", `p${n}@example.org`]),
    ["big", "oops"],
    ["big", "later@@example.org"],
  ];
  await uploadFile(
    page,
    "book.xlsx",
    await writeWorkbook([
      { sheet: "Old", data: rows.slice(0, 2) },
      { sheet: "New", data: rows },
    ]).toBuffer(),
  );
  await page.getByLabel("Sheet").selectOption("New");
  await button(page, "Skip row 123").click();
  await expect(button(page, "Include row 123 again")).toBeEnabled();
  await list(page, "Additions").click();
  await page.getByRole("link", { name: "Next page" }).click();
  await expect(page.getByText("51–100 of 120")).toBeVisible();
  await apply(page, "Skip 1 bad row and apply the rest");

  const [download] = await Promise.all([
    page.waitForEvent("download"),
    page.getByRole("link", { name: "Download the rejected rows" }).click(),
  ]);
  const rejected = readFileSync(await download.path(), "utf8");
  expect(rejected).toBe(
    "\ufeffreason,Team,Email\n“oops” is not an email address.,big,oops\nYou chose to skip this row.,big,later@@example.org\n",
  );
  expect(await site.import(rejected.replace(",oops", ",oops@example.org").replace("@@", "@"))).toMatchObject({
    summary: { membersAdded: 2 },
  });
});

test("an import cut off by a crash has applied nothing, says so, and is run again once", async ({ page }) => {
  const MUSTER_DATA_DIR = newDataDir();
  let own = await startMuster({ MUSTER_DATA_DIR, ...ADMIN_SETTINGS });
  const sql = postgres(embeddedUrl(MUSTER_DATA_DIR));
  try {
    await openImport(page, own);
    await uploadFile(page, "cut.csv", "group,email\na,ada@example.org\na,bo@example.org");
    // The import is held just before its last table, with its people, group and memberships already written.
    await sql.begin(async (blocker) => {
      await blocker`lock table group_change in share mode`;
      await button(page, "Apply").click();
      await expect.poll(() => waitingFor(sql, "group_change")).toBeGreaterThan(0);
      await expect(page.getByRole("progressbar")).toBeVisible();
      await page.goto("about:blank");
      await own.stop("SIGKILL");
    });
    own = await startMuster(own.settings);
    expect(await own.export("format=json")).not.toContain("ada@");
    await page.goto(`${own.url}/import`);
    await page.getByRole("link", { name: "cut.csv" }).click();
    await expect(page.getByText("This import was cut off before it finished. Nothing was applied.")).toBeVisible();
    await button(page, "Run again").click();
    await planned(page);
    await apply(page);
    expect(await members(own, "a")).toEqual(["ada", "bo"]);
  } finally {
    await sql.end();
    await own.stop();
    rmSync(MUSTER_DATA_DIR, { recursive: true });
  }
});
