import { counted, quoted } from "@/lib/base/words";
import { judgeColumns } from "@/lib/files/import/columns/judge";
import type { Judged } from "@/lib/files/import/columns/judged";
import { LIMITS, refuseTooLarge } from "@/lib/files/import/limits";
import type { ReadOptions } from "@/lib/files/import/options";
import type { About, Column, ParsedFile } from "@/lib/files/import/parsed";
import { type Reason, reason } from "@/lib/model/problems";
import { cleanCell } from "./cells";
import { namesGroups, notice, noticesOf, questionOf, quotableText } from "./doubts";
import { headOf, type Row, type Table } from "./grid";
import { splitGroups } from "./groups";
import { type Outline, outlineOf, type Shape, wordAboveAddresses } from "./header";
import { readRows } from "./rows";

export async function readTable(table: Table, options: ReadOptions): Promise<ParsedFile> {
  const head = await headOf(table.grid);
  if (head.some(({ cells }) => cells.length > LIMITS.columns)) refuseTooLarge("The file", LIMITS.columns, "columns");
  const outline: Outline =
    table.shape ?? (table.sections ? { titles: [] } : outlineOf(head, table.headerRow ?? options.header));
  const judged = await judgeColumns(table, head, outline, options);
  const shape: Shape = {
    ...outline,
    fields: judged.map(({ field }) => field ?? "ignore"),
    unclearBlanks: judged.flatMap(({ hasUnclearBlanks, index }) => (hasUnclearBlanks ? index : [])),
  };
  const columns = judged.map(columnOf);
  const about: About = {
    layout: table.name ?? table.sections?.name ?? shape.layout?.name,
    headerRow: table.sections || table.headerRow !== undefined ? undefined : (shape.header?.number ?? null),
    shape: table.isStacked
      ? "sheets"
      : shape.fields.includes("listed")
        ? "columns"
        : shape.fields.includes("mark")
          ? "marks"
          : "rows",
    columns,
    firstRows: table.sections ? undefined : firstRowsOf(head, shape),
    attributes: options.attributes?.map(({ name, displayName }) => ({ name, displayName })),
    hasHeader: !!shape.header,
  };
  const isGuessed = !table.name && !options.shape && !judged.some(({ isGiven }) => isGiven);
  const notices = noticesOf(shape, columns, isGuessed, options);
  const parsed = { about, table: { grid: table.grid, shape }, items: [], mode: options.mode ?? "add", notices };

  const question = table.sections
    ? undefined
    : (headerQuestion(head, outline, table, options) ??
      questionOf(shape, columns, options) ??
      changesOnly(shape, options));
  if (question) return { ...parsed, stop: question };
  if (!namesGroups(shape, options) && columns.length > 0)
    notices.push(notice("The file names no group, so its people are created but join none."));

  let result = await readRows(table, shape, options, options.dateOrder);
  const { undecided, settled } = result.dates;
  if (undecided && !settled && !options.dateOrder)
    return {
      ...parsed,
      about: { ...about, dateExample: undecided },
      stop: reason("date.ambiguous", { value: undecided }, shape.fields.includes("ends") ? "ends" : "starts"),
    };
  if (undecided && settled === "mdy" && !options.dateOrder) result = await readRows(table, shape, options, settled);
  const { roster, rows, hidden, words } = result;
  Object.assign(about, {
    rows,
    dateExample: options.dateOrder && undecided,
    words: words.list(),
    hiddenRows: hidden || undefined,
  });
  // A filter that was left on would remove everyone whom it hides.
  if (hidden > 0 && roster.mode === "replace" && !options.hidden)
    return { ...parsed, stop: reason("file.hiddenRows", { rows: counted(hidden, "row") }) };
  for (const remark of [...roster.remarks].slice(0, 10)) notices.push(notice(remark));
  return { ...parsed, items: roster.items, groups: roster.namedGroups };
}

function headerQuestion(head: Row[], outline: Outline, table: Table, options: ReadOptions): Reason | undefined {
  const word = options.header === undefined && table.headerRow === undefined && wordAboveAddresses(head, outline);
  return word
    ? reason("file.needsHeader", {
        reason: `Row ${word.number} has ${quoted(quotableText(word) ?? "…")} where every other row has an address, so it may be a header.`,
      })
    : undefined;
}

const changesOnly = ({ layout }: Shape, { mode, force }: ReadOptions): Reason | undefined =>
  layout?.holdsChanges && mode === "replace" && !force
    ? reason("file.partial", {
        reason: "A file of this layout usually holds only changes, unless you confirm (force) that it lists everyone.",
      })
    : undefined;

const short = (text: string): string => text.slice(0, 80).toWellFormed();

function columnOf({ header, field = "ignore", why, doubt, isNoted, profile }: Judged): Column {
  // The split is shown, since a comma could as well be part of one group's name.
  const samples = profile.sample
    .filter((value) => value && field !== "secret")
    .slice(0, 50)
    .map((value) => short(field === "groups" ? splitGroups(value).join(" + ") : value));
  return { header, field, why, doubt, isNoted, samples: [...new Set(samples)].slice(0, 3) };
}

const ROWS_SHOWN = 5;

function firstRowsOf(head: Row[], { header, titles, fields }: Shape): About["firstRows"] {
  const start = titles.length + (header ? 1 : 0);
  return head.slice(0, start + ROWS_SHOWN).map((row, index) => ({
    number: row.number,
    cells:
      index < titles.length
        ? [short(quotableText(row) ?? "…")]
        : fields.map((field, column) =>
            field === "secret" && index >= start ? "" : short(cleanCell(row.cells[column] ?? "")),
          ),
  }));
}
