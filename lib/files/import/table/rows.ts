// Goes through a table's rows, and hands each that is sound to `row.ts`.

import { isDue } from "@/lib/base/pacing";
import { counted, quoted } from "@/lib/base/words";
import { LIMITS, refuseTooLarge } from "@/lib/files/import/limits";
import type { ImportOptions, ReadOptions } from "@/lib/files/import/options";
import { type Reach, Roster } from "@/lib/files/import/roster";
import { reason } from "@/lib/model/problems";
import { attributeColumns } from "./attributes";
import { Cells, cleanCell } from "./cells";
import { type DateOrder, DateReader } from "./dates";
import { titleGroup } from "./doubts";
import { type Field, headerKey, PERSON_FIELDS } from "./fields";
import type { Grid, Row } from "./grid";
import type { Shape } from "./header";
import type { SectionedLayout } from "./layouts";
import { type RowContext, readRow } from "./row";
import { sectionReader } from "./sections";

/** A grid with what is known of it: a fixed shape, sections, or nothing. */
export type Table = { grid: Grid; shape?: Shape; sections?: SectionedLayout; name?: string };

const SPREADSHEET_ERROR = /^#(N\/A|REF!|VALUE!|NAME\?|DIV\/0!|NUM!|NULL!|#+)$/;
const LIST_FIELDS: Field[] = ["groups", "members"];

type Read = Pick<RowContext, "roster" | "dates" | "unknownRoles"> & { rows: number };

export async function readRows(
  { grid, sections }: Table,
  shape: Shape,
  options: ReadOptions,
  order?: DateOrder,
): Promise<Read> {
  const roster = new Roster(options);
  const keys = shape.header?.cells.map(headerKey) ?? [];
  const plain = new Cells(shape.fields, keys);
  const named = titleGroup(shape);
  const fallbackGroup = sections ? undefined : (roster.chosenGroup ?? (named ? roster.group(named) : undefined));
  const context: RowContext = {
    roster,
    options,
    dates: new DateReader(order),
    layout: shape.layout,
    fallbackGroup,
    attributes: attributeColumns(shape, options.attributes),
    unknownRoles: new Set(),
  };
  if (fallbackGroup && !plain.hasGroups) roster.list(fallbackGroup);

  const reach: Reach = { people: false, groups: false, roles: false };
  const extend = (cells: Cells): Cells => {
    reach.people ||= cells.hasAny(PERSON_FIELDS);
    reach.groups ||= cells.hasAny(["memberGroup", "memberKind"]);
    reach.roles ||= cells.hasRoles;
    return cells;
  };
  extend(plain);
  const fieldsOf = sections && sectionReader(sections);
  const lastTitle = (shape.header ?? shape.titles.at(-1))?.number ?? -1;
  let rows = 0;

  for await (const batch of grid()) {
    for (const raw of batch) {
      if (raw.number <= lastTitle) continue;
      if (isDue()) await roster.pause();
      const fields = fieldsOf?.(raw);
      const values = cleaned(raw, options, shape);
      if (fields === null || !values.some(Boolean) || isAside(values, keys)) continue;
      if (++rows > LIMITS.rows) refuseTooLarge("The file", LIMITS.rows, "rows");
      if (typeof fields === "string") roster.reject({ row: raw.number }, [], reason("row.invalid", { reason: fields }));
      else readChecked(context, fields ? extend(new Cells(fields)) : plain, raw.number, values);
    }
  }
  roster.finish(reach);
  return { ...context, rows };
}

/** The row's cells as they are read, with the user's corrections. */
export function cleaned({ number, cells }: Row, { fixes }: ImportOptions, { layout, fields }: Shape): string[] {
  if (cells.length > LIMITS.columns) refuseTooLarge(`Row ${number}`, LIMITS.columns, "columns");
  const values = cells.map((cell, column) => {
    if (cell.length > LIMITS.cellLength && (fields[0] !== "members" || (fields[column] ?? "members") !== "members"))
      refuseTooLarge(`A cell in row ${number}`, LIMITS.cellLength, "characters");
    return layout?.comma ? cleanCell(cell).replace(layout.comma, ",") : cleanCell(cell);
  });
  if (fixes)
    for (let column = 0; column < Math.max(cells.length, fields.length); column++)
      values[column] =
        cleanCell(fixes[`${number}:${column}`] ?? "") || (`${number}:${column}` in fixes ? "" : (values[column] ?? ""));
  return values;
}

/** A comment, or the header once more, as when two exports are joined. */
function isAside(values: string[], keys: string[]): boolean {
  const [first = ""] = values;
  if (first.startsWith("# ") && !values.slice(1).some(Boolean)) return true;
  return (
    keys.length > 1 &&
    values.length >= keys.length &&
    !values.some((value) => value.includes("@")) &&
    keys.every((key, column) => headerKey(values[column] ?? "") === key)
  );
}

function readChecked(context: RowContext, cells: Cells, row: number, values: string[]): void {
  const { fields } = cells;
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
    context.roster.reject({ row }, [], reason("row.invalid", { reason: text }));
    return;
  }
  const broken = values.findIndex(
    (value, column) =>
      value.startsWith("#") && SPREADSHEET_ERROR.test(value) && (fields[column] ?? "ignore") !== "ignore",
  );
  if (broken < 0 && (isList || surplus.length === 0)) {
    readRow(context, cells);
    return;
  }
  const text =
    broken >= 0
      ? `${quoted(values[broken] ?? "")} is a spreadsheet’s error, not a value.`
      : `The row has ${counted(values.length, "cell")} but the table has ${counted(fields.length, "column")}. Put quotes around a value that holds the separator.`;
  // Cells may have shifted, so any of them could be the group that must lose nobody.
  const groups = [
    ...(context.fallbackGroup ? [context.fallbackGroup] : []),
    ...values.filter(Boolean).flatMap((value) => context.roster.possibleGroup(value)),
  ];
  context.roster.reject(
    { row, memberColumn: broken >= 0 ? broken : undefined },
    groups,
    reason("row.invalid", { reason: text }, broken >= 0 ? "member" : undefined),
  );
}

function holdsRows(cell: string, width: number): boolean {
  return cell
    .split("\n")
    .slice(1)
    .some((line) => line.includes("@") && line.split(/[,;\t|]/).length >= width);
}
