// Finds the header and the titles above it, or that there is none.

import { tidy } from "@/lib/base/normalize";
import { fromHeader, fromValues } from "./columns";
import { type Field, headerKey, knownHeaders } from "./fields";
import type { Row } from "./grid";
import { LAYOUTS, type Layout } from "./layouts";

export type Shape = {
  /** Missing when the file has none. */
  header?: Row;
  /** The lines above the header, or above the first row of data. */
  titles: Row[];
  layout?: Layout;
  fields: Field[];
  /** Columns with values that nothing could be made of. */
  unknown: number[];
};

const hasAddress = (row: Row): boolean => row.cells.some((cell) => /\S@\S/.test(cell));
const filled = (row: Row): string[] => row.cells.filter((cell) => cell.trim() !== "");

function layoutOf(cells: string[]): Layout | undefined {
  const keys = cells.map(headerKey);
  return LAYOUTS.find(({ marks }) => marks.every((mark) => keys.some((key) => mark.test(key))));
}

export function shapeOf(head: Row[], hasGroup: boolean): Shape {
  const header = findHeader(head);
  const start = header ? head.indexOf(header) : firstDataRow(head);
  const data = head.slice(header ? start + 1 : start);
  const width = Math.max(0, ...(header ? [header] : data).map(({ cells }) => cells.length));
  const values = Array.from({ length: width }, (_, column) => data.map(({ cells }) => tidy(cells[column] ?? "")));

  const layout = header && layoutOf(header.cells);
  const fields = header ? fromHeader(header.cells, layout, values) : fromValues(values, hasGroup);
  const unknown = fields.flatMap((field, column) =>
    !field && !layout && values[column]?.some(Boolean) ? [column] : [],
  );
  return { header, titles: head.slice(0, start), layout, fields: fields.map((field) => field ?? "ignore"), unknown };
}

/** The row with the most known headers. A header never holds an address, though a title may. */
function findHeader(head: Row[]): Row | undefined {
  let best: { row: Row; score: number } | undefined;
  for (const row of head.slice(0, 30)) {
    if (hasAddress(row)) {
      if (filled(row).length > 1 || !/\s/.test(filled(row)[0]?.trim() ?? "")) break;
      continue;
    }
    const score = knownHeaders(row.cells) + (layoutOf(row.cells) ? 100 : 0);
    // Data can look like a header too, as "lab,member" does, so a later row must be wider to win.
    const beats =
      !best ||
      (score > best.score && filled(row).length > filled(best.row).length) ||
      (score >= 100 && best.score < 100);
    // Down a single column, a login such as "user" looks like a header, but has no titles above it.
    const isStray = row.cells.length === 1 && score < 100 && !head.slice(0, head.indexOf(row)).every(isTitle);
    if (score > 0 && beats && !isStray) best = { row, score };
    if (best && best.score > 1 && best.score >= filled(best.row).length) break;
  }
  if (best) return best.row;
  // Headers in words that are not known: a full row without an address, right above rows that have one.
  const first = head.findIndex(hasAddress);
  const [above, below] = [head[first - 1], head[first]];
  return above &&
    below &&
    filled(above).length > 1 &&
    filled(above).length >= filled(below).length &&
    !above.cells.some((cell) => /\w\.\w/.test(cell))
    ? above
    : undefined;
}

/** A title is a single cell of several words. A single word may be a login, and is left to be read as one. */
const isTitle = (row: Row): boolean =>
  filled(row).length === 1 && !hasAddress(row) && /^#|\S\s+\S|^version:/.test(filled(row)[0] ?? "");

/** In a list of one column, only the first line can be told from a name that lacks its address. */
function firstDataRow(head: Row[]): number {
  const isList = head.every((row) => filled(row).length === 1);
  return Math.max(
    0,
    head.findIndex((row, index) => !isTitle(row) || (isList && index > 0 && !row.cells[0]?.startsWith("#"))),
  );
}
