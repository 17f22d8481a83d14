// Finds the header and the titles above it, or that there is none.

import type { ImportOptions } from "@/lib/files/import/options";
import { refuse } from "@/lib/model/problems";
import { cleanCell } from "./cells";
import { type Field, fieldOf, headerKey, knownHeaders } from "./fields";
import type { Row } from "./grid";
import { LAYOUTS, type Layout } from "./layouts";
import { PLAIN_ROLES } from "./words";

export type Outline = {
  /** Missing when the file has none. */
  header?: Row;
  /** The lines above the header, or above the first row of data. */
  titles: Row[];
  layout?: Layout;
};

export type Shape = Outline & {
  fields: Field[];
  /** The columns in which an empty cell is neither a yes nor a no. */
  unclearBlanks?: number[];
};

export const headerAt = (header: Row | undefined, column: number): string =>
  cleanCell(header?.cells[column] ?? "")
    .slice(0, 200)
    .replace(/(pass\w*|pwd)\s*[:=].+/i, "$1")
    .toWellFormed() || `Column ${column + 1}`;

const ADDRESS = /\S@\S/;
const hasAddress = (row: Row): boolean => row.cells.some((cell) => ADDRESS.test(cell));
const filled = (row: Row): string[] => row.cells.filter((cell) => cell.trim() !== "");

/** "Prepared by Cy Park, cy@…", which a comma may have cut in two. */
const isByline = (row: Row): boolean =>
  filled(row).length <= 2 &&
  /^[^@<]{0,100}\b(by|from|to|contact|questions|von|par)\b[\s:?]/i.test(row.cells[0]?.slice(0, 200) ?? "");

function layoutOf(header: Row, below: Row[]): Layout | undefined {
  const keys = header.cells.map(headerKey);
  return LAYOUTS.find(
    ({ marks, proof }) =>
      marks.every((mark) => keys.some((key) => mark.test(key))) &&
      (!proof || below.every(({ cells }) => proof.cells.test(cells[keys.indexOf(proof.header)]?.trim() ?? ""))),
  );
}

export function outlineOf(head: Row[], chosen?: ImportOptions["header"]): Outline {
  if (chosen === "none") return { titles: [] };
  const header =
    chosen === undefined
      ? findHeader(head)
      : (head.find(({ number }) => number === chosen) ??
        refuse("file.needsHeader", { reason: `Row ${chosen} is empty, or is not among the file’s first rows.` }));
  const titles = head.slice(0, header ? head.indexOf(header) : firstDataRow(head));
  return { header, titles, layout: header && layoutOf(header, head.slice(titles.length + 1)) };
}

const MOST_TITLES = 30;
/** With more rows of addresses above it, a row is a header that has strayed into the data. */
const MOST_ADDRESSED_TITLES = 3;

/** The row with the most known headers. A header never holds an address, though a title may. */
function findHeader(head: Row[]): Row | undefined {
  let best: { row: Row; score: number } | undefined;
  let addressed = 0;
  for (const [index, row] of head.slice(0, MOST_TITLES).entries()) {
    const below = head.slice(index + 1, index + 6);
    if (hasAddress(row)) {
      const mayBeData = !isByline(row) && (filled(row).length > 1 || !/\s/.test(filled(row)[0]?.trim() ?? ""));
      if (mayBeData && (++addressed > MOST_ADDRESSED_TITLES || (best && isBorneOut(best.row, [row])))) break;
      continue;
    }
    const score = knownHeaders(row.cells) + (layoutOf(row, below) ? 100 : 0);
    if (score === 0 || (score < 100 && holdsOnlyRoles(row, below))) continue;
    const isProven = (score > 1 && isBorneOut(row, below)) || score >= 100;
    // Data can look like a header too, as "lab,member" does, so a later row must be wider to win, or be borne out.
    const beats = best
      ? score > best.score && (isProven ? best.score < 100 : filled(row).length > filled(best.row).length)
      : true;
    // Down a single column, a login such as "user" looks like a header, but has no titles above it.
    const isStray = row.cells.length === 1 && score < 100 && !head.slice(0, index).every(isTitle);
    if (beats && !isStray && (addressed === 0 || isProven)) best = { row, score };
    if (best && best.score > 1 && best.score >= filled(best.row).length) break;
  }
  return best?.row ?? headerInOtherWords(head);
}

/** A header that promises logins has addresses under it. */
const isBorneOut = (header: Row, below: Row[]): boolean =>
  header.cells.some(
    (cell, column) =>
      ["email", "login", "members"].includes(fieldOf(cell) ?? "") &&
      below.some(({ cells }) => ADDRESS.test(cells[column] ?? "")),
  );

/** "imaging,ada,member" above "imaging,bo,owner" is a row like the others. */
function holdsOnlyRoles(row: Row, below: Row[]): boolean {
  const isRole = (cell = ""): boolean => PLAIN_ROLES.has(headerKey(cell));
  return (
    row.cells.length > 1 &&
    below.length > 0 &&
    row.cells.every(
      (cell, column) => !cell || !fieldOf(cell) || (isRole(cell) && below.every(({ cells }) => isRole(cells[column]))),
    )
  );
}

/** A full row without an address, right above rows that have one. */
function headerInOtherWords(head: Row[]): Row | undefined {
  const first = head.findIndex((row) => hasAddress(row) && !isByline(row));
  const [above, below] = [head[first - 1], head[first]];
  return above &&
    below &&
    !hasAddress(above) &&
    filled(above).length > 1 &&
    filled(above).length >= filled(below).length &&
    !above.cells.some((cell, column) => /\w\.\w/.test(cell) || (cell !== "" && cell === below.cells[column]))
    ? above
    : undefined;
}

/** A title is a single cell of several words. A single word may be a login, and is left to be read as one. */
const isTitle = (row: Row): boolean =>
  hasAddress(row)
    ? isByline(row) && /\bby\b/.test(row.cells[0] ?? "")
    : filled(row).length === 1 && /^#|\S\s+\S|^version:/.test(filled(row)[0] ?? "");

/** In a list of one column, only the first line can be told from a name that lacks its address. */
function firstDataRow(head: Row[]): number {
  const isList = head.every((row) => filled(row).length === 1);
  return Math.max(
    0,
    head.findIndex((row, index) => !isTitle(row) || (isList && index > 0 && !row.cells[0]?.startsWith("#"))),
  );
}

/** A word above a column of nothing but addresses may be a username, a header or the name of their group. */
export function wordAboveAddresses(head: Row[], { header, titles }: Outline, least = 2): Row | undefined {
  const [first, ...rest] = head.slice(titles.length).filter(({ cells }) => !cells[0]?.startsWith("#"));
  return !header &&
    first &&
    filled(first).length === 1 &&
    !hasAddress(first) &&
    rest.length >= least &&
    rest.every(hasAddress)
    ? first
    : undefined;
}
