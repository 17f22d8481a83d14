import fc from "fast-check";
import { strFromU8, strToU8, unzipSync, zipSync } from "fflate";
import readWorkbook from "read-excel-file/node";
import { expect, test } from "vitest";
import writeWorkbook from "write-excel-file/node";
import { dateText } from "./numbers";
import { readSheets } from "./workbook";

async function expectAsLibrary(bytes) {
  const text = (cell) => (cell instanceof Date ? dateText(cell.getTime()) : String(cell ?? ""));
  const sheets = await readWorkbook(bytes, { parseNumber: (written) => written });
  expect(await readSheets(bytes)).toMatchObject(
    sheets.map(({ sheet, data }) => ({ name: sheet, rows: data.map((row) => row.map(text)) })),
  );
}

test("any workbook is read as the library reads it whole", async () => {
  const cell = fc.oneof(
    fc.constant(null),
    fc.string().map((text) => `é${text}`),
    fc.boolean(),
    fc.integer().map((value) => value / 8),
    fc.date({ min: new Date("1950-01-01"), max: new Date("2100-01-01"), noInvalidDate: true }),
  );
  const sheets = fc.array(fc.array(fc.array(cell, { maxLength: 4 }), { maxLength: 5 }), { minLength: 1, maxLength: 3 });
  await fc.assert(
    fc.asyncProperty(sheets, async (all) => {
      const named = all.map((data, index) => ({ sheet: `S${index}`, dateFormat: "dd/mm/yyyy", data }));
      await expectAsLibrary(await writeWorkbook(named).toBuffer());
    }),
    { seed: 1, numRuns: 25 },
  );
});

test("so are prefixes, rich text, formulas and the dates of 1904", async () => {
  const parts = unzipSync(await writeWorkbook([[new Date(0)]], { dateFormat: "yyyy-mm-dd" }).toBuffer());
  const [, style] = / s="(\d+)"/.exec(strFromU8(parts["xl/worksheets/sheet1.xml"]));
  parts["xl/workbook.xml"] = strToU8(
    strFromU8(parts["xl/workbook.xml"])
      .replace(/<workbookPr\/>/, "")
      .replace("<sheets>", '<workbookPr date1904="1"/><sheets>'),
  );
  const cells = [
    `<c r="A3" s="${style}"><v>45000.5</v></c>`,
    '<c r="B3" t="inlineStr"><is><r><t>a &amp;</t></r><r><t> b_x000D_c</t></r><rPh><t>no</t></rPh></is></c>',

    '<c r="E3" t="str"><f>A1</f><v> sum </v></c>',
    '<c r="F3" t="d"><v>2031-02-03T00:00:00Z</v></c><c r="Z3"/>',
  ];
  const sheet = `<worksheet><sheetData><row r="3">${cells.join("")}</row><row r="9"/></sheetData></worksheet>`;
  parts["xl/worksheets/sheet1.xml"] = strToU8(sheet.replace(/<(\/?)/g, "<$1x:").replace(">", ' xmlns:x="x">'));
  await expectAsLibrary(Buffer.from(zipSync(parts)));
});
