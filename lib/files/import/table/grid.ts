import { batches } from "@/db/sql";
import { isDue, pause } from "@/lib/base/pacing";
import { lineBatches } from "@/lib/files/import/bytes/lines";
import type { Pieces } from "@/lib/files/import/bytes/text";
import type { Sheet } from "@/lib/files/import/bytes/workbook";
import { LIMITS, refuseTooLarge } from "@/lib/files/import/limits";
import type { Shape } from "./header";
import type { SectionedLayout } from "./layouts";

/** `number` is the one that a spreadsheet shows. Cells are raw: not trimmed, and not as many in every row. */
export type Row = {
  number: number;
  cells: string[];
  isHidden?: boolean;
  /** The columns whose cells are struck through. */
  struck?: number[];
};

/** Rows in batches, perhaps without the empty ones. It can be read more than once, and a large one is never held whole. */
export type Grid = () => AsyncIterable<Row[]>;

/** A grid with what is known of it. */
export type Table = {
  grid: Grid;
  name?: string;
  /** Where the format fixes them. */
  shape?: Shape;
  sections?: SectionedLayout;
  headerRow?: number;
  /** Several sheets, one under another, with each row's sheet in the first column. */
  isStacked?: boolean;
  /** It was made from keys and values, and so has no footers. */
  isJson?: boolean;
  /** By header, what has to be asked whatever the cells hold. */
  doubts?: Map<string, string>;
};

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

export const sheetGrid = ({ rows, hiddenRows, struck }: Sheet): Grid =>
  batched(rows, (cells, index) => ({
    number: index + 1,
    cells,
    isHidden: hiddenRows.has(index),
    struck: struck.get(index),
  }));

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
