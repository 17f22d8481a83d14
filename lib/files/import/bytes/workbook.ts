// The library reads a sheet in one go, which for a large one holds up the process for many seconds. So the cells are
// read here as they are unpacked, and the library is asked only for the sheets' names and which styles are dates.
import { strToU8, zipSync } from "fflate";
import readWorkbook from "read-excel-file/node";
import { everyItem, mapItems } from "@/lib/base/pacing";
import { LIMITS, MB, refuseTooLarge } from "@/lib/files/import/limits";
import { claim } from "@/lib/files/turns";
import { reasonOf, refuse } from "@/lib/model/problems";
import { unpack } from "./archive";
import { Contents, dateText, type RawSheet } from "./sheet-xml";

export type Sheet = { name: string; rows: string[][] };

const MOST_PARTS = 10_000;
const MOST_SHEETS = 1000;
const MOST_STYLES = 100_000;
const OUTLINE = /(?:^|\/)(?:workbook\.xml(?:\.rels)?|styles\d*\.xml)$/;
const OUTLINE_BYTES = 16 * MB;
const DAY_MS = 86_400_000;

/** Every sheet, with every cell as text. */
export async function readSheets(bytes: Buffer): Promise<Sheet[]> {
  try {
    await claim(await checkArchive(bytes));
    const contents = new Contents();
    const outline = new Map<string, Uint8Array[]>();
    await unpack(bytes, (name) => {
      if (!OUTLINE.test(name)) return name.endsWith(".xml") ? contents.sinkFor(name) : () => {};
      const chunks: Uint8Array[] = [];
      outline.set(name, chunks);
      return (chunk) => chunks.push(chunk);
    });
    return await sheetsOf(outline, contents);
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
      if (OUTLINE.test(name)) outline += length;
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

/** The library is given a stand-in for each sheet: its position, and below that a zero in each style that it uses. */
async function sheetsOf(outline: Map<string, Uint8Array[]>, { sheets, strings }: Contents): Promise<Sheet[]> {
  const raws = [...sheets.values()];
  const parts: Record<string, Uint8Array> = {};
  let listed = 0;
  for (const [name, chunks] of outline) {
    const part = Buffer.concat(chunks);
    listed += part.toString("latin1").split(/<(?:\w+:)?(?:sheet|Relationship)\s/, 4 * MOST_SHEETS).length;
    parts[name] = part;
  }
  if (raws.length > MOST_SHEETS || listed > 3 * MOST_SHEETS) refuseTooLarge("The workbook", MOST_SHEETS, "sheets");
  if (raws.reduce((sum, { styled }) => sum + styled.size, 0) > MOST_STYLES)
    refuseTooLarge("The workbook", MOST_STYLES, "styles");
  for (const [position, [name, { styled }]] of [...sheets].entries()) {
    const cells = [`><v>${position}</v>`, ...[...styled.keys()].map((style) => ` s="${style}"><v>0</v>`)];
    const rows = cells.map((cell, index) => `<row r="${index + 1}"><c r="A${index + 1}"${cell}</c></row>`);
    parts[name] = strToU8(`<worksheet><sheetData>${rows.join("")}</sheetData></worksheet>`);
  }

  const read: Sheet[] = [];
  const seen = new Set<RawSheet>();
  for (const { sheet, data } of await readWorkbook(Buffer.from(zipSync(parts, { level: 0 })))) {
    const [position, ...zeros] = data.map(([cell]) => cell);
    const raw = raws[Number(position)];
    if (!raw || seen.has(raw)) return refuseDamaged();
    seen.add(raw);
    read.push({ name: sheet, rows: await rowsOf(raw, zeros, strings) });
  }
  return read;
}

/** Every row is as wide as the widest. */
async function rowsOf({ rows, width, styled }: RawSheet, zeros: unknown[], strings: string[]): Promise<string[][]> {
  for (const [index, places] of [...styled.values()].entries()) {
    const zero = zeros[index];
    if (zero instanceof Date)
      await everyItem(places, (place) => {
        const [cells = [], column] = [rows[Math.floor(place / LIMITS.columns)], place % LIMITS.columns];
        cells[column] = dateText(zero.getTime() + Number(cells[column]) * DAY_MS);
      });
  }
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
