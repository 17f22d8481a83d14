// The inputs are so large that work which grows faster than they do could not end within a test's time.
import { strToU8, unzipSync, zipSync } from "fflate";
import { expect, test } from "vitest";
import writeWorkbook from "write-excel-file/node";
import { tidy } from "@/lib/base/normalize";
import { parseAddressList } from "@/lib/model/addresses";
import { readFile } from "./read";

const read = (content, options = {}) => readFile(Buffer.from(content), "file", options);
const many = (count, make, between = ",") => Array.from({ length: count }, (_, index) => make(index)).join(between);

test.each(["/* ", '\\"', "\\'", "“a”  ", '1234567890123456,"\\"'])(
  "JSON that opens %s a million times is refused as unreadable",
  async (opening) => {
    expect((await read(`[{"a":1} ${opening.repeat(opening.length > 5 ? 400_000 : 1_000_000)}`)).stop.code).toBe(
      "file.unreadable",
    );
  },
);

test.each([
  ["3,000,000 objects and lists", () => `[${"{},".repeat(5_000_000)}{}]`],
  ["12,000,000 values", () => `[[${"0,".repeat(12_000_000)}0]]`],
  ["250,000 different keys", () => `[${many(300_000, (index) => `{"${(index * 7919).toString(36)}":0}`)}]`],
  ["64 levels", () => `[{}, /* " */ ${"[".repeat(100)}`],
  ["3,000,000 lines", () => `group,email${"\n".repeat(19_000_000)}a,ada@example.org`],
  ["3,000,000 lines", () => `"group",email${"\n".repeat(19_000_000)}a,ada@example.org`],
  ["3,000,000 lines", () => `{"group":"a"}\n{"group":"b"}${"\n".repeat(19_000_000)}`],
  ["2,000,000 characters", () => `"group",email\n${",".repeat(19_000_000)}`],
  ["5,000,000 characters", () => `email\n${"a@b.c ".repeat(1_000_000)}`],
  ["100,000 memberships", () => `groups,members\n${many(400, (i) => `g${i}`, ";")},${many(400, (i) => `u${i}`, ";")}`],
  ["100,000 groups and folders", () => `group,email\n${many(30_000, (i) => `${i}:a:b:c,ada@example.org`, "\n")}`],
  ["300,000 people", () => `username\n${many(300_001, (index) => `u${index}`, "\n")}`],
])("%#: a file past the limit of %s is refused with that limit", async (limit, make) => {
  expect((await read(make())).stop).toMatchObject({ code: "file.tooLarge", message: expect.stringContaining(limit) });
});

test("JSON too large to be read loosely is told so, and where it is not strict", async () => {
  const { stop } = await read(`[${"{'group':'a','email':'ada@example.org'},".repeat(290_000)}]`);
  expect(stop.message).toMatch(/line 1, column 3\. .*not strict.*10 MB/);
});

test.each(["group", '"group"'])("blank rows under %s are skipped, and keep their numbers", async (header) => {
  const { items } = await read(`${header},email${"\r\n".repeat(2_000_000)}a,ada@example.org\n\n \nb,bo@example.org`);
  expect(items.map(({ row }) => row)).toEqual([2_000_001, 2_000_004]);
});

test("a large list of another product is checked up to its first fault, which is named", async () => {
  const { stop } = await read(`{"realm":"r","users":[${"{},".repeat(1000)}${many(2_000_000, () => "1")}]}`);
  expect(stop.message).toContain("users.1000");
});

test("SCIM users join the chosen group, however many they are", async () => {
  const { items } = await read(`{"Resources":[${many(100_000, (index) => `{"userName":"u${index}"}`)}]}`, {
    group: "a",
  });
  expect(items).toHaveLength(200_000);
});

test("a line of # above a Sympa dump is a comment", async () => {
  expect((await read(`${"#".repeat(200)}\n!\nemail ada@example.org\n`)).about.format).toBeDefined();
});

test.each(['<row r = "900000000">', '<row r="9e8">', `${"<row/>".repeat(1_600_000)}<row>`])(
  "%#: a workbook's rows are counted however they are written",
  async (rows) => {
    const parts = unzipSync(await writeWorkbook([["group"]]).toBuffer());
    const sheet = strToU8(`<worksheet><sheetData>${rows}<c><v>1</v></c></row></sheetData></worksheet>`);
    const { stop } = await read(zipSync({ ...parts, "xl/worksheets/sheet1.xml": sheet }));
    expect(stop.message).toContain("1,500,000 rows");
  },
);

test.each(["@", "@.", "> ", "a@b c,", ",a", "( ", '"', "A ", "\u0301\u0316"])(
  "a paste of %j over and over is read",
  (unit) => {
    expect(parseAddressList(`A${unit.repeat(300_000)} x <`).length).toBeGreaterThan(0);
  },
);

test("a long run of combining marks is tidied", () => {
  expect(tidy(`a${"\u0301\u0316".repeat(1_000_000)}`).length).toBeGreaterThan(1_999_000);
});
