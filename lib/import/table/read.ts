import { type Reason, reason } from "@/lib/changes/problems";
import { nameFromDisplayName } from "@/lib/groups/group";
import { LIMITS, refuseTooLarge } from "@/lib/import/limits";
import type { ImportOptions } from "@/lib/import/options";
import type { Column, Reading } from "@/lib/import/reading";
import { type Reach, Roster } from "@/lib/import/roster";
import { counted, listed, quoted } from "@/lib/text/words";
import { Cells, cleanCell } from "./cells";
import { type DateOrder, DateReader } from "./dates";
import { FIELD_LABELS, type Field, GROUP_FIELDS, headerKey, PERSON_FIELDS } from "./fields";
import { type Grid, headOf, type Row } from "./grid";
import { type Shape, shapeOf } from "./header";
import type { SectionedLayout } from "./layouts";
import { type RowContext, readRow, splitGroups } from "./row";
import { sectionReader } from "./sections";

/** A grid with what is known of it: a fixed shape, sections, or nothing. */
export type Table = { grid: Grid; shape?: Shape; sections?: SectionedLayout; name?: string };

const SPREADSHEET_ERROR = /^#(N\/A|REF!|VALUE!|NAME\?|DIV\/0!|NUM!|NULL!|#+)$/;
const LIST_FIELDS: Field[] = ["groups", "members"];

export async function readTable(table: Table, options: ImportOptions): Promise<Reading> {
  const head = await headOf(table.grid);
  if (head.some(({ cells }) => cells.length > LIMITS.columns)) refuseTooLarge("The file", LIMITS.columns, "columns");
  const found: Shape =
    table.shape ?? (table.sections ? { titles: [], fields: [], unknown: [] } : shapeOf(head, !!options.group));
  const shape =
    options.columns?.length === found.fields.length ? { ...found, fields: options.columns, unknown: [] } : found;
  const columns = columnsOf(shape, head);
  const about = {
    layout: table.name ?? table.sections?.name ?? shape.layout?.name,
    columns,
    hasHeader: !!shape.header,
  };
  const grouped = namesGroups(shape, options);
  const question = table.sections ? undefined : questionOf(shape, columns, options);
  const reading = {
    about,
    table: { ...table, shape },
    items: [],
    mode: options.mode ?? "add",
    notices: noticesOf(shape, columns, !!options.columns || !!table.name, grouped || !!question, options.group),
  };

  if (question) return { ...reading, stop: question };

  let result = await readRows(table, shape, options, options.dateOrder);
  const { undecided, settled } = result.dates;
  if (undecided && !settled && !options.dateOrder)
    return {
      ...reading,
      about: { ...about, dateExample: undecided },
      stop: reason("date.ambiguous", { value: undecided }, shape.fields.includes("ends") ? "ends" : "starts"),
    };
  if (undecided && settled === "mdy" && !options.dateOrder) result = await readRows(table, shape, options, settled);
  return {
    ...reading,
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

function titleGroup({ layout, titles }: Shape): string | undefined {
  const name = titles
    .map(({ cells }) => layout?.titleGroup?.exec(cleanCell(cells.filter(Boolean).join(", ")))?.[1])
    .find(Boolean);
  return name && nameFromDisplayName(name);
}

function namesGroups(shape: Shape, options: ImportOptions): boolean {
  return shape.fields.some((field) => GROUP_FIELDS.includes(field)) || !!options.group || !!titleGroup(shape);
}

function noticesOf(
  shape: Shape,
  columns: Column[],
  matched: boolean,
  grouped: boolean,
  chosen?: string,
): Reading["notices"] {
  const notice = (text: string, row?: number) => ({ ...reason("file.notice", { reason: text }), row });
  const notices = shape.titles.map((title) =>
    notice(
      `This line above the table is not imported: ${quoted(title.cells.filter(Boolean).join(", "))}.`,
      title.number,
    ),
  );
  const used = columns.filter(({ field }) => field !== "ignore");
  if (!shape.header && !matched && used.length > 1)
    notices.push(
      notice(
        `The file has no header, so its columns are read as ${listed(used.map(({ field }) => FIELD_LABELS[field].toLowerCase()))}.`,
      ),
    );
  if (shape.header && shape.unknown.length > 0)
    notices.push(
      notice(
        `Not imported, since Muster does not know what they hold: ${listed(shape.unknown.slice(0, 12).map((column) => quoted(columns[column]?.header ?? "")))}.`,
      ),
    );
  if (!grouped && shape.fields.length > 0)
    notices.push(notice("The file names no group, so its people are created but join none."));
  if (chosen && grouped && shape.fields.some((field) => GROUP_FIELDS.includes(field)))
    notices.push(notice(`The file names its own groups, so ${quoted(chosen)} gets only the rows that name none.`));
  if (shape.fields.includes("secret")) notices.push(notice("The file’s passwords are dropped. People set their own."));
  return notices;
}

/** What must be answered before any row can be read. */
function questionOf(shape: Shape, columns: Column[], options: ImportOptions): Reason | undefined {
  const has = (some: Field[]): boolean => shape.fields.some((field) => some.includes(field));
  const unknown = shape.unknown.map(
    (column) => `${columns[column]?.header} (${quoted(columns[column]?.samples[0] ?? "")})`,
  );
  const grouped = namesGroups(shape, options);
  if (!has([...PERSON_FIELDS, ...GROUP_FIELDS, "memberGroup"])) {
    const isBareList =
      !shape.header &&
      shape.unknown.length === 1 &&
      !options.group &&
      !columns.some(({ samples }) => samples.some((value) => /\s/.test(value)));
    return isBareList
      ? reason("file.needsGroup", {})
      : reason("file.needsColumns", { reason: "Muster cannot tell which column holds the people or the groups." });
  }
  // With no person to go with it, an unknown column may well be the members.
  const mayHideMembers =
    !has([...PERSON_FIELDS, "memberGroup", "description"]) || (!grouped && !has(["firstName", "lastName", "fullName"]));
  if (unknown.length > 0 && (!shape.header || mayHideMembers) && !options.peopleOnly)
    return reason("file.needsColumns", {
      reason: `Muster cannot tell what ${listed(unknown.slice(0, 5))} ${unknown.length > 1 ? "hold" : "holds"}.`,
    });
  // Under such a header, "2026" may as well be a fact about the person as the group that they are to join.
  const vague =
    options.group &&
    !options.columns &&
    !shape.layout &&
    columns.find(({ field, header }) => GROUP_FIELDS.includes(field) && !headerKey(header).startsWith("group"));
  if (vague)
    return reason("file.needsColumns", {
      reason: `A group was chosen, but the column ${quoted(vague.header)} may name other groups.`,
    });
  if (grouped) return undefined;
  const listsMembers =
    shape.layout?.needsGroup ||
    (!shape.header && !has(["firstName", "fullName"])) ||
    has(["role", "starts", "ends", "memberGroup", "managers", "pis"]);
  return (options.mode ?? "add") !== "add" || (listsMembers && !options.peopleOnly)
    ? reason("file.needsGroup", {})
    : undefined;
}

type Read = Pick<RowContext, "roster" | "dates" | "unknownRoles"> & { rows: number };

async function readRows(
  { grid, sections }: Table,
  shape: Shape,
  options: ImportOptions,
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
  const values = cells.map((cell) => {
    // A pasted list is one cell, however long.
    if (cell.length > LIMITS.cellLength && fields[0] !== "members")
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
    ...values.filter(Boolean).map((value) => context.roster.group(value)),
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
