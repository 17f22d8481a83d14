import { setImmediate } from "node:timers/promises";
import { Unzip, UnzipInflate } from "fflate";
import readWorkbook from "read-excel-file/node";
import { LIMITS, refuseTooLarge } from "@/lib/files/import/limits";
import { reasonOf, refuse } from "@/lib/model/problems";

export type Sheet = { name: string; rows: string[][] };

/** Every sheet, with every cell as text. */
export async function readSheets(bytes: Buffer): Promise<Sheet[]> {
  try {
    await checkArchive(bytes);
    // Numbers stay as written, so that a long id is not rounded a second time.
    const sheets = await readWorkbook<string>(bytes, { parseNumber: (written) => written });
    return sheets.map(({ sheet, data }) => ({ name: sheet, rows: data.map((row) => row.map(cellText)) }));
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

/** Unpacks without keeping anything, to find a workbook that would not fit in memory before it is read. */
async function checkArchive(bytes: Buffer): Promise<void> {
  const names: string[] = [];
  let unpacked = 0;
  const archive = new Unzip((file) => {
    names.push(file.name);
    const extent = file.name.endsWith(".xml") ? extentWatcher() : undefined;
    file.ondata = (error, data) => {
      if (error) throw error;
      unpacked += data.length;
      if (unpacked > LIMITS.unpackedBytes) refuseTooLarge("The unpacked workbook", LIMITS.unpackedBytes, "MB");
      extent?.(Buffer.from(data.buffer, data.byteOffset, data.length).toString("latin1"));
    };
    file.start();
  });
  archive.register(UnzipInflate);
  const step = 16_384;
  for (let start = 0; start < bytes.length; start += step) {
    archive.push(bytes.subarray(start, start + step), start + step >= bytes.length);
    await setImmediate();
  }
  if (!names.some((name) => name.endsWith("workbook.xml")) && bytes.includes("PK\x05\x06"))
    refuse("file.unreadable", {
      reason: "This is a zip archive or a document, not an xlsx workbook. Save the list as CSV or xlsx and send that.",
    });
}

/** One stray cell far from the rest makes a sheet as large as the rectangle up to it. */
function extentWatcher(): (xml: string) => void {
  let [carried, rows, columns] = ["", 0, 0];
  return (xml) => {
    for (const [, letters = "", digits] of (carried + xml).matchAll(/\sr=["']([A-Z]*)(\d+)["']/g)) {
      rows = Math.max(rows, Number(digits));
      columns = Math.max(
        columns,
        [...letters].reduce((column, letter) => column * 26 + letter.charCodeAt(0) - 64, 0),
      );
    }
    carried = xml.slice(-24);
    if (columns > LIMITS.columns) refuseTooLarge("A sheet", LIMITS.columns, "columns");
    if (rows > LIMITS.rows) refuseTooLarge("A sheet", LIMITS.rows, "rows");
    if (rows * columns > LIMITS.sheetCells) refuseTooLarge("A sheet", LIMITS.sheetCells, "cells");
  };
}
