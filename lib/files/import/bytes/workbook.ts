import { Unzip, UnzipInflate } from "fflate";
import readWorkbook from "read-excel-file/node";
import { everyItem, isDue, pause } from "@/lib/base/pacing";
import { LIMITS, refuseTooLarge } from "@/lib/files/import/limits";
import { claim } from "@/lib/files/turns";
import { reasonOf, refuse } from "@/lib/model/problems";

export type Sheet = { name: string; rows: string[][] };

const MOST_PARTS = 10_000;
const MOST_SHEETS = 1000;
/** Shared strings and styles. */
const MOST_TEXTS = 5_000_000;

/** Every sheet, with every cell as text. */
export async function readSheets(bytes: Buffer): Promise<Sheet[]> {
  try {
    await claim(await checkArchive(bytes));
    // Numbers stay as written, so that a long id is not rounded a second time.
    const sheets = await readWorkbook<string>(bytes, { parseNumber: (written) => written });
    // In place, since a copy would double the memory.
    for (const { data } of sheets)
      await everyItem(data, (row, index) => {
        data[index] = row.map(cellText);
      });
    return sheets.map(({ sheet, data }) => ({ name: sheet, rows: data as string[][] }));
  } catch (error) {
    if (reasonOf(error)) throw error;
    return refuse("file.unreadable", {
      reason: "The workbook is damaged or cut short. Open it, save it again as xlsx or CSV, and send that.",
    });
  }
}

function cellText(cell: unknown): string {
  // A spreadsheet's dates have no zone; the library reads them as UTC.
  if (cell instanceof Date)
    return new Date(Math.round(cell.getTime() / 1000) * 1000).toISOString().slice(0, 19).replace("T00:00:00", "");
  return cell === null ? "" : String(cell);
}

/** Unpacks without keeping anything, to find a workbook that would not fit in memory before it is read. Returns its size. */
async function checkArchive(bytes: Buffer): Promise<number> {
  const names: string[] = [];
  let unpacked = 0;
  const totals = { cells: 0, rows: 0, sheets: 0, texts: 0 };
  const archive = new Unzip((file) => {
    if (names.push(file.name) > MOST_PARTS) refuseTooLarge("The workbook", MOST_PARTS, "parts");
    const extent = file.name.endsWith(".xml") ? extentWatcher(totals) : undefined;
    file.ondata = (error, data) => {
      if (error) throw error;
      unpacked += data.length;
      if (unpacked > LIMITS.unpackedBytes) refuseTooLarge("The unpacked workbook", LIMITS.unpackedBytes, "MB");
      extent?.(Buffer.from(data.buffer, data.byteOffset, data.length).toString("latin1"));
    };
    file.start();
  });
  archive.register(UnzipInflate);
  const step = 4096;
  for (let start = 0; start < bytes.length; start += step) {
    archive.push(bytes.subarray(start, start + step), start + step >= bytes.length);
    if (isDue()) await pause();
  }
  if (!names.some((name) => name.endsWith("workbook.xml")) && bytes.includes("PK\x05\x06"))
    refuse("file.unreadable", {
      reason: "This is a zip archive or a document, not an xlsx workbook. Save the list as CSV or xlsx and send that.",
    });
  return unpacked;
}

/** A tag that the reader builds something for, or an address. */
const MARKS = /<(?:\w+:)?(row|c|sheet|si|xf|numFmt)(?=[\s/>])|\sr\s*=\s*["']([A-Z]*)([^"'<]*)|<\/(?:\w+:)?sheetData>/g;

/** One stray cell far from the rest makes a sheet as large as the rectangle up to it. */
function extentWatcher(totals: Record<"cells" | "rows" | "sheets" | "texts", number>): (xml: string) => void {
  let [carried, rows, columns] = ["", 0, 0];
  let inRow = false;
  return (more) => {
    const xml = carried + more;
    // The last tag may be cut short, and waits for its rest.
    const cut = Math.max(0, xml.lastIndexOf("<"));
    carried = xml.slice(cut, cut + 2000);
    const [rowsBefore, cellsBefore] = [rows, rows * columns];
    for (const [, tag, letters = "", digits] of xml.slice(0, cut).matchAll(MARKS)) {
      if (digits === undefined) inRow = tag === "row" || tag === "c";
      if (tag === "row") rows++;
      else if (tag === "sheet") totals.sheets++;
      else if (tag && tag !== "c") totals.texts++;
      if (tag || !inRow) continue;
      if (!/^\d+$/.test(digits ?? "")) throw new Error("A row or a cell has no proper address.");
      rows = Math.max(rows, Number(digits));
      let column = 0;
      for (const letter of letters) column = column * 26 + letter.charCodeAt(0) - 64;
      columns = Math.max(columns, column);
    }
    totals.rows += rows - rowsBefore;
    totals.cells += rows * columns - cellsBefore;
    if (columns > LIMITS.columns) refuseTooLarge("A sheet", LIMITS.columns, "columns");
    if (rows > LIMITS.rows) refuseTooLarge("A sheet", LIMITS.rows, "rows");
    if (totals.rows > LIMITS.lines) refuseTooLarge("The workbook", LIMITS.lines, "rows");
    if (totals.cells > LIMITS.sheetCells) refuseTooLarge("The workbook", LIMITS.sheetCells, "cells");
    if (totals.sheets > MOST_SHEETS) refuseTooLarge("The workbook", MOST_SHEETS, "sheets");
    if (totals.texts > MOST_TEXTS) refuseTooLarge("The workbook", MOST_TEXTS, "texts and styles");
  };
}
