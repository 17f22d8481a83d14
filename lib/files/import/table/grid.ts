import { batches } from "@/db/sql";
import { isDue, pause } from "@/lib/base/pacing";
import { lineBatches } from "@/lib/files/import/bytes/lines";
import type { Pieces } from "@/lib/files/import/bytes/text";
import { LIMITS, refuseTooLarge } from "@/lib/files/import/limits";

/** `number` is the one that a spreadsheet shows. Cells are raw: not trimmed, and not as many in every row. */
export type Row = { number: number; cells: string[] };

/** Rows in batches, perhaps without the empty ones. It can be read more than once, and a large one is never held whole. */
export type Grid = () => AsyncIterable<Row[]>;

function batched<Entry>(entries: Entry[], rowOf: (entry: Entry, index: number) => Row): Grid {
  return async function* () {
    let start = 0;
    for (const batch of batches(entries, 500)) {
      yield batch.map((entry, index) => rowOf(entry, start + index));
      start += batch.length;
      if (isDue()) await pause();
    }
  };
}

export const gridOf = (rows: Row[]): Grid => batched(rows, (row) => row);

/** A row for each entry, numbered from 1. */
export const numbered = <Entry>(entries: Entry[], cellsOf: (entry: Entry) => string[]): Grid =>
  batched(entries, (entry, index) => ({ number: index + 1, cells: cellsOf(entry) }));

export const sheetGrid = (rows: string[][]): Grid => numbered(rows, (cells) => cells);

/** A row for each line that is not empty. */
export function lineGrid(text: Pieces, cellsOf: (line: string) => string[]): Grid {
  return async function* () {
    let number = 0;
    for await (const lines of lineBatches(text)) {
      const rows: Row[] = [];
      for (const line of lines) {
        number++;
        if (line.length > LIMITS.lineLength) refuseTooLarge(`Row ${number}`, LIMITS.lineLength, "characters");
        if (line !== "") rows.push({ number, cells: cellsOf(line) });
      }
      yield rows;
    }
  };
}

export const isBlank = (row: Row): boolean => row.cells.every((cell) => cell.trim() === "");

const HEAD_LENGTH = 1_000_000;

/** The first rows that hold anything: enough to find the header and tell what the columns hold. */
export async function headOf(grid: Grid): Promise<Row[]> {
  const head: Row[] = [];
  let length = 0;
  for await (const batch of grid())
    for (const row of batch) {
      if (isBlank(row)) continue;
      for (const cell of row.cells) length += cell.length + 1;
      if (length > 2 * LIMITS.lineLength) refuseTooLarge(`Row ${row.number}`, LIMITS.lineLength, "characters");
      if (head.push(row) === 200 || length > HEAD_LENGTH) return head;
    }
  return head;
}
