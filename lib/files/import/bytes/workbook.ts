// The libraries read a sheet in one go, which for a large one holds up the process for many seconds, and they tell
// neither an error from a blank nor a hidden row from another. So the parts are read here, as they are unpacked.
import { everyItem, mapItems } from "@/lib/base/pacing";
import { LIMITS, MB, refuseTooLarge } from "@/lib/files/import/limits";
import { claim } from "@/lib/files/turns";
import { reasonOf, refuse } from "@/lib/model/problems";
import { unpack } from "./archive";
import { MOST_SHEETS, OUTLINE_PART, Outline } from "./outline";
import { Contents, type Looks, type RawSheet } from "./sheet-xml";

export type Sheet = Looks & { name: string; rows: string[][]; isHidden: boolean };

const MOST_PARTS = 10_000;
const OUTLINE_BYTES = 16 * MB;

/** Every sheet, with every cell as the text that it shows. */
export async function readSheets(bytes: Buffer): Promise<Sheet[]> {
  try {
    await claim(await checkArchive(bytes));
    // A pass of its own, since the styles may come after the cells that need them.
    const outline = new Outline();
    await unpack(bytes, (name) => (OUTLINE_PART.test(name) ? outline.sinkFor(name) : undefined));
    const contents = new Contents(outline);
    await unpack(bytes, (name) =>
      name.endsWith(".xml") && !OUTLINE_PART.test(name) ? contents.sinkFor(name) : undefined,
    );
    if (contents.sheets.size > MOST_SHEETS) refuseTooLarge("The workbook", MOST_SHEETS, "sheets");

    const sheets: Sheet[] = [];
    for (const { part, ...listed } of outline.sheets) {
      const raw = contents.sheets.get(part);
      contents.sheets.delete(part);
      if (!raw && /(chart|dialog|macro)sheet/.test(part)) continue;
      const { hiddenRows, hiddenColumns, struck } = raw ?? refuseDamaged();
      if (raw) sheets.push({ ...listed, hiddenRows, hiddenColumns, struck, rows: await rowsOf(raw, contents.strings) });
    }
    return sheets;
  } catch (error) {
    if (reasonOf(error)) throw error;
    return refuseDamaged();
  }
}

const refuseDamaged = (): never =>
  refuse("file.unreadable", {
    reason: "The workbook is damaged or cut short. Open it, save it again as xlsx or CSV, and send that.",
  });

/** Unpacks without keeping anything, to find a workbook that would not fit in memory before it is read. Returns its size. */
async function checkArchive(bytes: Buffer): Promise<number> {
  const names: string[] = [];
  let [unpacked, outline] = [0, 0];
  await unpack(bytes, (name) => {
    if (names.push(name) > MOST_PARTS) refuseTooLarge("The workbook", MOST_PARTS, "parts");
    return ({ length }) => {
      unpacked += length;
      if (OUTLINE_PART.test(name)) outline += length;
      if (unpacked > LIMITS.unpackedBytes) refuseTooLarge("The unpacked workbook", LIMITS.unpackedBytes, "MB");
      if (outline > OUTLINE_BYTES) refuseTooLarge("The workbook’s list of styles and names", OUTLINE_BYTES, "MB");
    };
  });
  if (!bytes.includes("PK\x05\x06")) refuseDamaged();
  if (!names.some((name) => name.endsWith("workbook.xml")))
    refuse("file.unreadable", {
      reason: "This is a zip archive or a document, not an xlsx workbook. Save the list as CSV or xlsx and send that.",
    });
  return unpacked;
}

/** Every row is as wide as the widest. A merged cell is given to each of its rows that holds anything else. */
async function rowsOf({ rows, width, merged }: RawSheet, strings: string[]): Promise<string[][]> {
  await everyItem(merged, ({ column, top, bottom }) => {
    const value = rows[top]?.[column];
    for (let row = top + 1; value !== undefined && row <= bottom; row++) {
      const cells = rows[row];
      if (cells) cells[column] = value;
    }
  });
  const blank = new Array<string>(width).fill("");
  return mapItems(rows, (cells) => {
    if (!cells) return blank;
    for (let column = 0; column < width; column++) {
      const cell = cells[column] ?? "";
      cells[column] = typeof cell === "string" ? cell : (strings[cell] ?? refuseDamaged());
    }
    return cells as string[];
  });
}
