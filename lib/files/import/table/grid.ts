import { setImmediate } from "node:timers/promises";
import { batches } from "@/db/sql";

/** `number` is the one that a spreadsheet shows. Cells are raw: not trimmed, and not as many in every row. */
export type Row = { number: number; cells: string[] };

/** Rows in batches. It can be read more than once, and a large one is never held whole. */
export type Grid = () => AsyncIterable<Row[]>;

export function gridOf(rows: Row[]): Grid {
  return async function* () {
    for (const batch of batches(rows, 2000)) {
      yield batch;
      await setImmediate();
    }
  };
}

export const numbered = (rows: string[][]): Row[] => rows.map((cells, index) => ({ number: index + 1, cells }));

export const isBlank = (row: Row): boolean => row.cells.every((cell) => cell.trim() === "");

/** The first rows that hold anything: enough to find the header and tell what the columns hold. */
export async function headOf(grid: Grid): Promise<Row[]> {
  const head: Row[] = [];
  for await (const batch of grid()) {
    for (const row of batch) if (!isBlank(row) && head.push(row) === 200) return head;
  }
  return head;
}
