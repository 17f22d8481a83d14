// A list as a plain table, which is printed and downloaded from the same rows.
import { batches } from "@/db/sql";
import type { Access } from "@/lib/access/access";
import { dayOf, showMoment } from "@/lib/base/dates";
import { BOM, csvLine } from "@/lib/base/spreadsheet";
import { quoted } from "@/lib/base/words";
import { type Filter, filterWords } from "@/lib/model/list-filters";
import { tableChunks } from "./table-workbook";
import { XLSX_TYPE } from "./xlsx";

/** A column with a `header` is in the files, and one with a `label` on the printed page. */
type Column<Row> = { header?: string; label?: string; text: (row: Row) => string | null | undefined };

export type Sheet = {
  title: string;
  /** Which rows these are, and as of when. */
  about: string[];
  /** Of the file, without its extension. */
  name: string;
  columns: Omit<Column<never>, "text">[];
  /** A cell for each column. */
  batches: AsyncGenerator<string[][]>;
};

export function tabulated<Row>(
  columns: (Column<Row> | false)[],
  rows: AsyncIterable<Row[]>,
): Pick<Sheet, "columns" | "batches"> {
  const used = columns.filter((column) => column !== false);
  async function* cells(): AsyncGenerator<string[][]> {
    for await (const batch of rows) yield batch.map((row) => used.map(({ text }) => text(row) ?? ""));
  }
  return { columns: used.map(({ header, label }) => ({ header, label })), batches: cells() };
}

export async function* inBatches<Key, Row>(
  keys: Key[],
  rowsOf: (keys: Key[]) => Promise<Row[]>,
): AsyncGenerator<Row[]> {
  for (const some of batches(keys, 1000)) yield await rowsOf(some);
}

/** The search and the filters that are in use, in words. */
export const narrowedBy = (query: Record<string, unknown>, filters: Filter[]): string[] => [
  ...(query.q ? [`Matching ${quoted(String(query.q))}`] : []),
  ...filters.flatMap((filter) => filterWords(filter, query[filter.name]) ?? []),
];

export const asOfNow = ({ settings: { timeZone } }: Access): string =>
  `As of ${showMoment(new Date().toISOString(), timeZone)} (${timeZone})`;

export const dated = ({ settings }: Access, name: string, at = new Date().toISOString()): string =>
  `${name}-${dayOf(at, "start", settings.timeZone)}`;

/** The header, and then the rows in batches. */
async function* tableOf(sheet: Sheet, kind: "header" | "label"): AsyncGenerator<string[][]> {
  const { columns } = sheet;
  yield [columns.flatMap((column) => column[kind] ?? [])];
  for await (const batch of sheet.batches)
    yield batch.map((cells) => cells.filter((_, index) => columns[index]?.[kind]));
}

/** A browser cannot lay out many more. */
const MOST_PRINTED = 10_000;

export type Printed = Pick<Sheet, "title" | "about"> & { labels: string[]; rows: string[][]; isCut: boolean };

export async function printed(sheet: Sheet, most = MOST_PRINTED): Promise<Printed> {
  let all: string[][] = [];
  for await (const batch of tableOf(sheet, "label")) {
    all = all.concat(batch);
    if (all.length > most + 1) break;
  }
  return {
    title: sheet.title,
    about: sheet.about,
    labels: all[0] ?? [],
    rows: all.slice(1, most + 1),
    isCut: all.length > most + 1,
  };
}

export const SHEET_FORMATS = ["csv", "xlsx", "json"] as const;

async function* csvOf(sheet: Sheet): AsyncGenerator<string> {
  yield BOM;
  for await (const batch of tableOf(sheet, "header")) yield batch.map(csvLine).join("");
}

async function* jsonOf(sheet: Sheet): AsyncGenerator<string> {
  yield `{"title":${JSON.stringify(sheet.title)},"about":${JSON.stringify(sheet.about)},"items":[`;
  let headers: string[] | undefined;
  let comma = "";
  for await (const batch of tableOf(sheet, "header"))
    for (const cells of batch) {
      if (headers) {
        yield comma +
          JSON.stringify(Object.fromEntries(headers.map((header, index) => [header, cells[index] || null])));
        comma = ",\n";
      }
      headers ??= cells;
    }
  yield "]}";
}

/** Rows are read only as they are taken, and between batches no connection is held. */
export function fileOf(
  sheet: Sheet,
  format: (typeof SHEET_FORMATS)[number],
): { name: string; contentType: string; body: ReadableStream<Uint8Array> } {
  const [contentType, chunks] =
    format === "xlsx"
      ? [XLSX_TYPE, tableChunks(tableOf(sheet, "header"), { name: "List", about: [sheet.title, ...sheet.about] })]
      : format === "csv"
        ? ["text/csv; charset=utf-8", csvOf(sheet)]
        : ["application/json", jsonOf(sheet)];
  const body = new ReadableStream<Uint8Array>({
    async pull(controller) {
      const { done, value } = await chunks.next();
      if (done) controller.close();
      else controller.enqueue(Buffer.from(value));
    },
    cancel: async () => void (await chunks.return(undefined)),
  });
  return { name: `${sheet.name}.${format}`, contentType, body };
}
