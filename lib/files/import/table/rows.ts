// Goes through a table's rows, and hands each that is sound to `row.ts`.

import { isDue } from "@/lib/base/pacing";
import { counted, quoted } from "@/lib/base/words";
import { refusePartial } from "@/lib/files/import/json/shape";
import { LIMITS, refuseTooLarge } from "@/lib/files/import/limits";
import type { ImportOptions, ReadOptions } from "@/lib/files/import/options";
import { badRow } from "@/lib/files/import/parsed";
import { type Reach, Roster } from "@/lib/files/import/roster";
import { attributeColumns } from "./attributes";
import { Cells, cleanCell } from "./cells";
import { type DateOrder, DateReader } from "./dates";
import { namesGroups, titleGroup } from "./doubts";
import { type Field, GROUP_FIELDS, headerKey, isOwnFormat, PERSON_FIELDS } from "./fields";
import type { Row, Table } from "./grid";
import { namesakeIn } from "./groups";
import { headerAt, type Shape } from "./header";
import { breakageOf, DIVIDER, isAside, isFooter, morePagesAfter } from "./junk";
import { Names } from "./person";
import { type RowContext, readRow } from "./row";
import { sectionReader } from "./sections";
import { Words } from "./words";

const LIST_FIELDS: Field[] = ["groups", "members"];

/** `hidden` counts the rows that a workbook hides or strikes through. */
type Read = Pick<RowContext, "roster" | "dates" | "words"> & { rows: number; hidden: number };

export async function readRows(table: Table, shape: Shape, options: ReadOptions, order?: DateOrder): Promise<Read> {
  const keys = shape.header?.cells.map(headerKey) ?? [];
  const plain = new Cells(shape.fields, keys);
  const context = contextOf(table, shape, options, order);
  const { roster } = context;
  listHeadedGroups(context, shape, plain);

  const reach: Reach = { people: false, groups: false, roles: false };
  const extend = (cells: Cells): Cells => {
    reach.people ||= cells.hasAny(PERSON_FIELDS);
    reach.groups ||= cells.hasAny(["memberGroup", "memberKind"]);
    reach.roles ||= cells.hasRoles;
    return cells;
  };
  extend(plain);
  const fieldsOf = table.sections && sectionReader(table.sections);
  const lastTitle = (shape.header ?? shape.titles.at(-1))?.number ?? -1;
  let [rows, hidden, lastNumber] = [0, 0, lastTitle];

  let hasMorePages = false;

  for await (const batch of table.grid()) {
    for (const raw of batch) {
      if (raw.number <= lastTitle) continue;
      if (isDue()) await roster.pause();
      const fields = fieldsOf?.(raw);
      const values = cleaned(raw, options, shape);
      const written = table.isStacked ? values.slice(1) : values;
      if (
        fields === null ||
        !values.some(Boolean) ||
        (written.some(Boolean) && isAside(written, keys.slice(-written.length)))
      )
        continue;
      if (++rows > LIMITS.rows) refuseTooLarge("The file", LIMITS.rows, "rows");
      const followsGap = rows > 1 && raw.number > lastNumber + 1;
      lastNumber = raw.number;
      if ((raw.isHidden || raw.struck) && options.hidden !== "read") {
        const outcome = leaveOutUnseen(roster, raw, plain, values);
        if (outcome !== "whole") hidden++;
        if (outcome === "none") continue;
      }
      if (typeof fields === "string") roster.reject({ row: raw.number }, [], badRow(fields));
      else if (!fields && !table.isJson && isRemark(context, plain.load(raw.number, values), written, followsGap)) {
        roster.skip(raw.number, `Skipped: ${quoted(written.find(Boolean) ?? "")} is a total or a remark.`);
        hasMorePages = morePagesAfter(written) ?? hasMorePages;
      } else readChecked(context, fields ? extend(new Cells(fields)) : plain, raw.number, values);
    }
  }
  if (hasMorePages) refusePartial(roster, "The file’s last footer says that more pages follow.");
  roster.finish(reach);
  return { roster, dates: context.dates, words: context.words, rows, hidden };
}

function contextOf({ sections }: Table, shape: Shape, options: ReadOptions, order?: DateOrder): RowContext {
  const roster = new Roster(options);
  const named = titleGroup(shape);
  const headers = shape.fields.map((_, column) => headerAt(shape.header, column));
  return {
    roster,
    options,
    headers,
    dates: new DateReader(order),
    words: new Words(headers, options.roleWords, shape.layout?.words),
    names: new Names(),
    places: new Map(),
    described: new Map(),
    layout: shape.layout,
    fallbackGroup: sections ? undefined : (roster.chosenGroup ?? (named ? roster.group(named) : undefined)),
    attributes: attributeColumns(shape, options.attributes),
    isGrouped: namesGroups(shape, options),
    isOwnFormat: isOwnFormat(headers),
    unclearBlanks: shape.unclearBlanks ?? [],
  };
}

/** These groups are listed by the file even if no row names them. */
function listHeadedGroups({ roster, headers, fallbackGroup }: RowContext, { header }: Shape, cells: Cells): void {
  if (fallbackGroup && !cells.hasGroups) roster.list(fallbackGroup);
  if (cells.has("folder")) return;
  for (const column of [...cells.columns("mark"), ...cells.columns("listed")]) {
    const group = roster.group(headers[column] ?? "");
    roster.list(group);
    roster.other({ row: header?.number ?? 0 }, [group.ensure]);
  }
}

/** Says how much of the row is left. In a grid, what is struck through is one membership, and elsewhere the row. */
function leaveOutUnseen(roster: Roster, row: Row, cells: Cells, values: string[]): "whole" | "part" | "none" {
  const holds = (column: number, fields: Field[]): boolean => fields.includes(cells.fields[column] ?? "ignore");
  const struck =
    row.struck?.filter((column) =>
      holds(column, [...PERSON_FIELDS, ...GROUP_FIELDS, "memberGroup", "fullName", "lastName"]),
    ) ?? [];
  if (!row.isHidden && struck.length === 0) return "whole";
  if (row.isHidden || !struck.every((column) => holds(column, ["mark", "listed", "members"]))) {
    roster.skip(row.number, `Skipped: this row is ${row.isHidden ? "hidden" : "struck through"} in the workbook.`);
    return "none";
  }
  for (const column of struck) values[column] = "";
  roster.skip(row.number, "Skipped: what is struck through in this row.");
  return "part";
}

/** A sentence alone in the column of groups, apart from the table, would otherwise make an empty group. */
function isRemark({ isOwnFormat }: RowContext, cells: Cells, values: string[], followsGap: boolean): boolean {
  const first = values.find(Boolean) ?? "";
  if (isOwnFormat && !/^(grand )?total:?$/i.test(first)) return false;
  if (isFooter(values)) return true;
  if (!followsGap || !cells.hasMembers || cells.namesPerson) return false;
  return values.filter(Boolean).length === 1 && first.split(" ", 5).length > 4;
}

/** The row's cells as they are read, with the user's corrections. */
export function cleaned({ number, cells }: Row, { fixes }: ImportOptions, { layout, fields }: Shape): string[] {
  if (cells.length > LIMITS.columns) refuseTooLarge(`Row ${number}`, LIMITS.columns, "columns");
  const values = cells.map((cell, column) => {
    if (cell.length > LIMITS.cellLength && (fields[column] ?? fields[0]) !== "members")
      refuseTooLarge(`A cell in row ${number}`, LIMITS.cellLength, "characters");
    return layout?.comma ? cleanCell(cell).replace(layout.comma, ",") : cleanCell(cell);
  });
  if (fixes)
    for (let column = 0; column < Math.max(cells.length, fields.length); column++)
      values[column] =
        cleanCell(fixes[`${number}:${column}`] ?? "") || (`${number}:${column}` in fixes ? "" : (values[column] ?? ""));
  return values;
}

function readChecked(context: RowContext, cells: Cells, row: number, values: string[]): void {
  const { fields } = cells;
  const { roster } = context;
  const surplus = values.slice(fields.length).filter(Boolean);
  const isList = LIST_FIELDS.includes(fields.at(-1) ?? "ignore");
  // A list in the last column often goes unquoted, and so spills into further cells.
  if (surplus.length > 0 && isList) values[fields.length - 1] = [values[fields.length - 1], ...surplus].join("\n");
  cells.load(row, values);

  // A quote that is opened by mistake takes in the rows up to the next one.
  if (
    fields.length > 1 &&
    values.some(
      (value, column) =>
        value.includes("\n") && !LIST_FIELDS.includes(fields[column] ?? "ignore") && holdsRows(value, fields.length),
    )
  ) {
    const text =
      "A quote in this row is not closed, so the rows after it were taken for part of one cell. Remove the quote.";
    roster.reject({ row }, [], badRow(text));
    return;
  }
  // Cells may have shifted, so any of them could be the group that must lose nobody.
  const possibleGroups = () =>
    cells.hasAny(["folder", "groups", "mark", "listed"])
      ? []
      : [
          ...(context.fallbackGroup ? [context.fallbackGroup] : []),
          ...values.filter(Boolean).flatMap((value) => roster.possibleGroup(value)),
        ];
  for (const [column, field] of fields.entries()) {
    const value = values[column];
    const breakage =
      value && field !== "ignore" && field !== "secret" && breakageOf(value, LIST_FIELDS.includes(field));
    if (!breakage) continue;
    const groups = GROUP_FIELDS.includes(field) ? [] : possibleGroups();
    roster.reject({ row, memberColumn: column }, groups, badRow(breakage, "member"));
    return;
  }
  const fault = context.isOwnFormat ? undefined : (dividerIn(cells, values) ?? namesakeIn(context, cells));
  if (fault) {
    roster.reject({ row }, [], badRow(fault));
    return;
  }
  if (isList || surplus.length === 0) {
    readRow(context, cells);
    return;
  }
  const text = `The row has ${counted(values.length, "cell")} but the table has ${counted(fields.length, "column")}. Put quotes around a value that holds the separator.`;
  roster.reject({ row }, possibleGroups(), badRow(text));
}

function dividerIn(cells: Cells, values: string[]): string | undefined {
  const [first = ""] = values;
  return cells.hasMembers &&
    cells.fields[0] !== "groupCode" &&
    !values[1] &&
    DIVIDER.test(first) &&
    !values.slice(1).some(Boolean)
    ? `${quoted(first)} seems to head people who have left. Delete their rows, or give them a status in a column.`
    : undefined;
}

function holdsRows(cell: string, width: number): boolean {
  return cell
    .split("\n")
    .slice(1)
    .some((line) => line.includes("@") && line.split(/[,;\t|]/).length >= width);
}
