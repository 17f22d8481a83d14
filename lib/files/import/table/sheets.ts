// Which of a workbook's sheets are read, as one table.
import { entry } from "@/lib/base/maps";
import { listed, quoted } from "@/lib/base/words";
import { refuseEmpty } from "@/lib/files/import/bytes/sniff";
import type { Sheet } from "@/lib/files/import/bytes/workbook";
import { judgeColumns } from "@/lib/files/import/columns/judge";
import { has, type Judged } from "@/lib/files/import/columns/judged";
import { mostly } from "@/lib/files/import/columns/profile";
import { LIMITS, refuseTooLarge } from "@/lib/files/import/limits";
import type { ImportOptions } from "@/lib/files/import/options";
import type { About, Notice } from "@/lib/files/import/parsed";
import { type Reason, reason, refuse } from "@/lib/model/problems";
import { notice } from "./doubts";
import { GROUP_FIELDS, headerKey, meaningName, PERSON_FIELDS } from "./fields";
import { gridOf, headOf, isBlank, sheetGrid, type Table } from "./grid";
import { type Outline, outlineOf, wordAboveAddresses } from "./header";
import { GONE, wordKey } from "./words";

type Seen = { sheet: Sheet; outline: Outline; columns: Judged[] };
export type ChosenSheets = { about: Partial<About>; notices: Notice[] } & ({ table: Table } | { stop: Reason });

/** Names that tell of a copy or of a time, and not of a group. */
const NOT_A_GROUP =
  /^(sheet|tabelle|feuil|hoja|foglio|blad|page|table|data|export|list|people|members)\s*\d*$|\b(old|new|copy|backup|archived?|draft|current|active|former|past|previous|leavers|all|master|summary|example|sample|template|add|remove|v\d+)\b|^\W*(\w{3,9} )?\d{4}\b|\(\d+\)$/i;

export async function chooseSheets(all: Sheet[], options: ImportOptions): Promise<ChosenSheets> {
  const seen: Seen[] = [];
  for (const sheet of all) {
    const head = await headOf(sheetGrid(sheet));
    const found = outlineOf(head);
    // Among several sheets there is no asking, and the sheet's name has already said what the word might.
    const outline = outlineOf(head, all.length > 1 ? wordAboveAddresses(head, found, 1)?.number : undefined);
    const asked = options.shape === "sheets" ? { group: sheet.name } : {};
    if (head.length > 0)
      seen.push({ sheet, outline, columns: await judgeColumns({ grid: gridOf(head) }, head, outline, asked) });
  }
  const shown = seen.some(({ sheet }) => !sheet.isHidden) ? seen.filter(({ sheet }) => !sheet.isHidden) : seen;
  const rosters = shown.filter(
    ({ columns }) =>
      has(columns, ...PERSON_FIELDS, ...GROUP_FIELDS) || columns.some(({ profile }) => mostly(profile, "address")),
  );
  const chosen = options.sheet
    ? [
        seen.find(({ sheet }) => sheet.name === options.sheet) ??
          refuse("file.unreadable", {
            reason: `The workbook has no sheet ${quoted(options.sheet)} with anything in it.`,
          }),
      ]
    : rosters.length > 0
      ? rosters
      : [shown[0] ?? refuseEmpty()];
  const isStacked =
    options.shape === "sheets" || (!options.shape && !options.group && chosen.length > 1 && chosen.every(isOneGroups));
  const isAsked = chosen.length > 1 && !isStacked;

  const rowsAbove = new Map<Seen, number>();
  let count = 0;
  for (const each of isStacked ? chosen : []) {
    rowsAbove.set(each, count);
    count += each.sheet.rows.length;
  }
  const sheetParts = seen.map((each) => {
    const { name, isHidden } = each.sheet;
    if (chosen.includes(each))
      return isAsked ? { name, doubt: "holds people or groups" } : { name, rowsAbove: rowsAbove.get(each) };
    return { name, why: options.sheet ? "was not chosen" : isHidden ? "is hidden" : "holds no people or groups" };
  });
  const about = { sheets: seen.map(({ sheet }) => sheet.name), sheetParts };
  const names = chosen.map(({ sheet }) => sheet.name);
  const [first] = chosen;
  if (isAsked || !first) return { about, notices: [], stop: reason("file.needsSheet", { sheets: names }) };

  const notices = sheetParts.flatMap(({ name, why }) =>
    why && !options.sheet ? notice(`The sheet ${quoted(name)} is not imported: it ${why}.`) : [],
  );
  for (const { sheet, columns, outline } of chosen) {
    const hidden = columns.filter(({ index, field }) => sheet.hiddenColumns.has(index) && field !== "ignore");
    if (hidden.length > 0)
      notices.push(
        notice(
          `The sheet ${quoted(sheet.name)} hides ${listed(hidden.map(({ header }) => quoted(header)))}, which is read all the same.`,
        ),
      );
    if (isStacked && outline.titles.length > 0)
      notices.push(notice(`The lines above the table in the sheet ${quoted(sheet.name)} are not imported.`));
  }
  if (!isStacked)
    return { about: { ...about, sheet: first.sheet.name }, notices, table: { grid: sheetGrid(first.sheet) } };
  if (!options.shape) notices.push(notice("Each sheet is read as the group of its name."));
  return { about, notices, table: stacked(rowsAbove) };
}

const isOneGroups = ({ sheet: { name }, columns }: Seen): boolean =>
  has(columns, ...PERSON_FIELDS) &&
  !has(columns, ...GROUP_FIELDS) &&
  !NOT_A_GROUP.test(name) &&
  !GONE.has(wordKey(name));

function headerOf({ sheet, outline }: Seen, { header, field = "ignore", profile, index }: Judged): string {
  if (outline.header?.cells[index]?.trim()) return header;
  if (field === "login") return mostly(profile, "address") ? "email" : "username";
  return field === "ignore" ? `${sheet.name}, ${header}` : meaningName(field);
}

/** Columns with one header share a column. Rows are numbered on from one sheet to the next. */
function stacked(rowsAbove: Map<Seen, number>): Table {
  const headers = ["Sheet"];
  const byKey = new Map<string, number>();
  const placed = [...rowsAbove].map(([each, above]) => {
    const repeats = new Map<string, number>();
    const places = each.columns.map((column) => {
      const header = headerOf(each, column);
      const key = headerKey(header);
      repeats.set(key, (repeats.get(key) ?? 0) + 1);
      return entry(byKey, `${key} ${repeats.get(key)}`, () => headers.push(header) - 1);
    });
    return { ...each, above, places };
  });
  if (headers.length > LIMITS.columns) refuseTooLarge("The workbook", LIMITS.columns, "different headers");
  const height = placed.reduce((sum, { sheet }) => sum + sheet.rows.length, 0);
  if (height * headers.length > LIMITS.sheetCells)
    refuseTooLarge("The workbook, as one table,", LIMITS.sheetCells, "cells");

  const grid: Table["grid"] = async function* () {
    yield [{ number: 0, cells: headers }];
    for (const { sheet, outline, above, places } of placed) {
      const lastTitle = (outline.header ?? outline.titles.at(-1))?.number ?? 0;
      // A sheet with no members is still a group.
      if (lastTitle > 0) yield [{ number: above + lastTitle, cells: [sheet.name] }];
      for await (const batch of sheetGrid(sheet)())
        yield batch.flatMap((row) => {
          if (row.number <= lastTitle || isBlank(row)) return [];
          const cells = headers.map((_, column) => (column === 0 ? sheet.name : ""));
          for (const [column, place] of places.entries()) cells[place] = row.cells[column] ?? "";
          return {
            ...row,
            number: above + row.number,
            cells,
            struck: row.struck?.map((column) => places[column] ?? 0),
          };
        });
    }
  };
  return { grid, headerRow: 0, isStacked: true };
}
