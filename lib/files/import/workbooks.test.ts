import readWorkbook from "read-excel-file/node";
import { expect, test } from "vitest";
import { CSV_COLUMNS } from "@/lib/files/export/csv";
import { exportDirectory } from "@/lib/files/export/export";
import { directory, imported } from "@/lib/testing/import";
import {
  accessOf,
  codesOf,
  editPerson,
  emptySite,
  errorsOf,
  exported,
  given,
  members,
  must,
  root,
  upload,
  withSite,
} from "@/lib/testing/site";
import { hidden, stored, struck, workbookOf } from "@/lib/testing/workbook";
import { readingOf } from "./reading";
import { withoutSecrets } from "./secrets";

withSite();

const at = (name) => `${name}@example.org`;

test("numbers and dates are read as they are shown", async () => {
  const rows = [
    ["group", "username", "ends"],
    [stored("2031.0"), stored("3.1E7"), stored("46475", "date")],
    ["a", stored("78", "zeros")],
    ["a", stored("12", "prefixed")],
    ["a", stored("1234567", "thousands")],
    ["a", stored("20310417", "scientific")],
  ];
  expect(await imported(workbookOf({ rows }, '<workbookPr date1904="true"/>'))).toEqual([
    "2031 31000000 2031-03-31T00:00",
    "a 00078",
    "a 1234567",
    "a 20310417",
    "a E-0012",
  ]);
  const rounded = workbookOf({ rows: [rows[0], ["a", stored("1.23456789012346E+17")]] });
  expect(errorsOf(await upload(rounded))[0].message).toContain("rounded");
});

test.each([
  ["an error", { xml: 't="e"><v>#SPILL!</v>' }, "#SPILL!"],
  ["a formula without a result", { xml: "><f>A1</f><v/>" }, "formula"],
  ["a formula with a stand-in result", { xml: "><f>A1</f><v>0</v>" }, "formula"],
])("%s is a bad row in any column, and a replace then removes and erases nothing", async (_, cell, words) => {
  await imported(`group,email,ends\nlab,${at("ada")},\nlab,${at("bo")},2090-01-01`);
  const before = await directory();
  for (const column of [0, 1, 2]) {
    const rows = [["group", "email", "ends"], ["lab", at("ada")], ["lab", at("bo"), "2090-01-01"].with(column, cell)];
    const file = workbookOf({ rows }, '<calcPr fullCalcOnLoad="1"/>');
    expect(errorsOf(await upload(file, { mode: "replace" }, { skipInvalid: true }))).toMatchObject([
      { row: 3, cell: column, message: expect.stringContaining(words) },
    ]);
    expect(await directory()).toEqual(before);
  }
});

test("a formula whose result is empty text is blank, and a merged cell counts in each of its rows", async () => {
  const rows = [
    ["Members of 2031"],
    ["Lab", "Email", "Ends"],
    ["a", at("ada"), { xml: 't="str"><f>""</f><v></v>' }],
    ["", at("bo")],
    ["b", at("cy")],
  ];
  expect(await imported(workbookOf({ One: { rows, merged: ["A1:C1", "A3:A4"] } }))).toEqual(["a ada", "a bo", "b cy"]);
});

test("hidden and struck rows are skipped with a warning, are asked about in a replace, and stay so in the stored file", async () => {
  const original = workbookOf({
    One: [
      ["group", "email", "password", "note"],
      ["lab", at("ada"), "x", struck("old")],
      hidden("lab", at("bo")),
      ["lab", struck(at("cy"))],
    ],
  });
  for (const file of [original, await withoutSecrets(original, "file")]) {
    const { problems } = await upload(file, {}, { dryRun: true });
    expect(problems.filter(({ code }) => code === "row.skipped")).toMatchObject([
      { row: 3, message: expect.stringContaining("hidden") },
      { row: 4, message: expect.stringContaining("struck") },
    ]);
  }
  await given({ lab: ["ada", "bo", "di"] });
  expect(errorsOf(await upload(original, { mode: "replace" }))).toMatchObject([{ code: "file.hiddenRows" }]);
  expect(await imported(original, { mode: "replace", hidden: "read" })).toEqual(["lab ada", "lab bo", "lab cy"]);
  await imported(original, { mode: "replace", hidden: "skip" });
  expect(await members("lab")).toEqual(["ada"]);
});

test("a sheet for each group gives memberships, every sheet is accounted for, and a problem names its sheet", async () => {
  const sheets = {
    "Read me": [["Fill in one sheet for each group"]],
    Optics: [
      ["Optics, this term"],
      ["Name", "E-mail", "Status"],
      ["Ada Byrne", at("ada"), "active"],
      ["Bo Li", at("bo"), "left"],
    ],
    Choir: [[at("bo")], [at("cy")]],
    Idle: [["Email address"]],
    Lookup: { rows: [["email"], [at("di")]], isHidden: true },
  };
  const outcome = await upload(workbookOf(sheets));
  expect([await directory(), outcome.summary.groupsCreated]).toEqual([["Choir bo", "Choir cy", "Optics ada"], 3]);
  expect(readingOf(outcome.parsed.about).sheets.map(({ state }) => state)).toEqual([
    "ignored",
    "used",
    "used",
    "used",
    "ignored",
  ]);
  const bad = workbookOf({ ...sheets, Idle: [["Email"], ["oops"]] });
  expect(errorsOf(await upload(bad))[0].message).toMatch(/^Sheet “Idle”, row 2: /);
});

test.each(["Sheet2", "2030", "Leavers", "Optics (2)"])(
  "a sheet called %s is not taken for a group unasked",
  async (name) => {
    const file = workbookOf({ Optics: [["email"], [at("ada")]], [name]: [["email"], [at("bo")]] });
    expect(codesOf(await upload(file))).toEqual(["file.needsSheet"]);
    expect(await imported(file, { shape: "sheets" })).toContain(`${name} bo`);
  },
);

test("an exported workbook holds only text, opens in another reader, and reads back unchanged", async () => {
  await given({ "bio:lab": ["ada:pi", "bo"], "bio:all": ["@bio:lab"], "=1+1": ["bo"], empty: [] });
  await imported(`${CSV_COLUMNS}\nNone,${at("bo")}`);
  await must(
    root,
    editPerson("ada", { firstName: '=HYPERLINK("x")', lastName: "<b>Å & _x0041_ 😀</b>" }),
    editPerson("bo", { firstName: "'=quoted", username: "007" }),
  );
  const { body, name } = await exportDirectory(await accessOf(), { format: "xlsx", effective: false });
  const bytes = Buffer.from(await new Response(body).arrayBuffer());
  const [{ data }] = await readWorkbook(bytes);

  expect([name, data.length]).toEqual(["muster.xlsx", 7]);
  expect(data.flat()).toEqual(expect.arrayContaining(["007", '=HYPERLINK("x")', "=1+1"]));
  const csv = await exported({ format: "csv" });
  await emptySite();
  await imported(bytes);
  expect(await exported({ format: "csv" })).toBe(csv);
});
