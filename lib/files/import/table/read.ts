import { LIMITS, refuseTooLarge } from "@/lib/files/import/limits";
import type { ReadOptions } from "@/lib/files/import/options";
import type { Column, ParsedFile } from "@/lib/files/import/parsed";
import { reason } from "@/lib/model/problems";
import { withAttributeColumns } from "./attributes";
import { cleanCell } from "./cells";
import { namesGroups, noticesOf, questionOf } from "./doubts";
import { headOf, type Row } from "./grid";
import { type Shape, shapeOf } from "./header";
import { splitGroups } from "./row";
import { readRows, type Table } from "./rows";

export async function readTable(table: Table, options: ReadOptions): Promise<ParsedFile> {
  const head = await headOf(table.grid);
  if (head.some(({ cells }) => cells.length > LIMITS.columns)) refuseTooLarge("The file", LIMITS.columns, "columns");
  const found: Shape =
    table.shape ??
    (table.sections
      ? { titles: [], fields: [], unknown: [] }
      : withAttributeColumns(shapeOf(head, !!options.group), options.attributes));
  const shape =
    options.columns?.length === found.fields.length ? { ...found, fields: options.columns, unknown: [] } : found;
  const columns = columnsOf(shape, head);
  const about = {
    layout: table.name ?? table.sections?.name ?? shape.layout?.name,
    columns,
    attributes: options.attributes?.map(({ name, displayName }) => ({ name, displayName })),
    hasHeader: !!shape.header,
  };
  const grouped = namesGroups(shape, options);
  const question = table.sections ? undefined : questionOf(shape, columns, options);
  const parsed = {
    about,
    table: { ...table, shape },
    items: [],
    mode: options.mode ?? "add",
    notices: noticesOf(shape, columns, !!options.columns || !!table.name, grouped || !!question, options.group),
  };

  if (question) return { ...parsed, stop: question };

  let result = await readRows(table, shape, options, options.dateOrder);
  const { undecided, settled } = result.dates;
  if (undecided && !settled && !options.dateOrder)
    return {
      ...parsed,
      about: { ...about, dateExample: undecided },
      stop: reason("date.ambiguous", { value: undecided }, shape.fields.includes("ends") ? "ends" : "starts"),
    };
  if (undecided && settled === "mdy" && !options.dateOrder) result = await readRows(table, shape, options, settled);
  return {
    ...parsed,
    about: {
      ...about,
      rows: result.rows,
      dateExample: options.dateOrder && undecided,
      unknownRoles: [...result.unknownRoles],
    },
    items: result.roster.items,
  };
}

function columnsOf({ header, titles, fields }: Shape, head: Row[]): Column[] {
  const data = head.slice(titles.length + (header ? 1 : 0));
  return fields.map((field, column) => {
    const values = field === "secret" ? [] : data.map(({ cells }) => cleanCell(cells[column] ?? "")).filter(Boolean);
    // The split is shown, since a comma could as well be part of one group's name.
    const samples = values.map((value) =>
      (field === "groups" ? splitGroups(value).join(" + ") : value).slice(0, 80).toWellFormed(),
    );
    return {
      header: cleanCell(header?.cells[column] ?? "").slice(0, 200) || `Column ${column + 1}`,
      field,
      samples: [...new Set(samples)].slice(0, 3),
    };
  });
}
