import { isDue, pause } from "@/lib/base/pacing";
import { guardCell } from "@/lib/base/spreadsheet";
import { type WrittenRow, type WrittenSheet, workbookChunks } from "./xlsx";

/** The most that a spreadsheet opens, with the header. */
const ROWS_IN_SHEET = 1_048_576;

/** A workbook of a header and rows, which go on in further sheets if they must. `about` gets a last sheet of its own. */
export function tableChunks(
  table: AsyncGenerator<(string | null)[][]>,
  { name, widths = [], about }: { name: string; widths?: number[]; about?: string[] },
): AsyncGenerator<Buffer> {
  let waiting: (string | null)[][] = [];
  const hasMore = async (): Promise<boolean> => {
    while (waiting.length === 0) {
      const next = await table.next();
      if (next.done) return false;
      waiting = next.value;
    }
    return true;
  };
  async function* rowsUnder(header: (string | null)[]): AsyncGenerator<WrittenRow[]> {
    let number = 1;
    yield [{ number, cells: header }];
    while (number < ROWS_IN_SHEET && (await hasMore())) {
      yield waiting.splice(0, Math.min(500, ROWS_IN_SHEET - number)).map((cells) => ({
        number: ++number,
        cells: cells.map((cell) => (cell?.startsWith("'") ? guardCell(cell) : cell)),
      }));
      if (isDue()) await pause();
    }
  }
  async function* sheets(): AsyncGenerator<WrittenSheet> {
    try {
      await hasMore();
      const header = waiting.shift() ?? [];
      const fitted = header.map((_, column) => widths[column] ?? 24);
      for (let sheet = 1; sheet === 1 || (await hasMore()); sheet++)
        yield { name: sheet === 1 ? name : `${name} ${sheet}`, rows: rowsUnder(header), widths: fitted };
      if (about)
        yield {
          name: "About",
          rows: [about.map((line, index) => ({ number: index + 1, cells: [line] }))],
          widths: [100],
        };
    } finally {
      await table.return(undefined);
    }
  }
  return workbookChunks(sheets());
}
