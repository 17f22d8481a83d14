import { CsvError, type Options, Parser } from "csv-parse";
import { parse } from "csv-parse/sync";
import { pause } from "@/lib/base/pacing";
import { checkLineCount } from "@/lib/files/import/bytes/lines";
import type { Pieces } from "@/lib/files/import/bytes/text";
import { startOf, stretchesOf, withoutStart } from "@/lib/files/import/bytes/text";
import { LIMITS, refuseTooLarge } from "@/lib/files/import/limits";
import { DELIMITERS, type Delimiter } from "@/lib/files/import/options";
import { refuse } from "@/lib/model/problems";
import { knownHeaders } from "./fields";
import { type Grid, lineGrid, type Row } from "./grid";

const LENIENT: Options = {
  // Spelled out, because otherwise the first line end is taken for all, and mixed ones merge rows.
  record_delimiter: ["\r\n", "\n", "\r"],
  relax_quotes: true,
  relax_column_count: true,
  ltrim: true,
  skip_empty_lines: true,
  // Past the last column that is allowed, a row is one cell, which has a limit.
  ignore_last_delimiters: LIMITS.columns + 1,
  max_record_size: 20 * LIMITS.cellLength,
};

export type Delimited = { grid: Grid; delimiter: Delimiter };

export function readDelimited(text: Pieces, chosen?: Delimiter): Delimited {
  // A spreadsheet obeys this line and does not show it, so it is no row.
  const declared = /^"?sep=([,;\t|:])"?[,;\t]*(?:\r\n|\n|\r)/i.exec(startOf(text, 2000));
  const body = withoutStart(text, declared?.[0].length ?? 0);
  const delimiter = chosen ?? (declared?.[1] as Delimiter | undefined) ?? guessDelimiter(startOf(body, 50_000));
  if (body.some((piece) => piece.includes('"'))) return { delimiter, grid: () => rowsOf(body, delimiter) };
  // Without a quote in the file there is nothing to parse, and splitting is five times as fast.
  return { delimiter, grid: lineGrid(body, (line) => line.split(delimiter, LIMITS.columns + 1)) };
}

/** The one that yields the most known headers; failing that, the one that splits the most rows alike. */
function guessDelimiter(text: string): Delimiter {
  const scored = (Object.keys(DELIMITERS) as Delimiter[]).map((delimiter) => {
    const rows: string[][] = parse(text.slice(0, 50_000), {
      ...LENIENT,
      delimiter,
      to: 60,
      skip_records_with_error: true,
    });
    const headers = Math.max(
      0,
      ...rows
        .slice(0, 30)
        .map((cells) => (cells.length > 1 && !cells.some((cell) => /\S@\S/.test(cell)) ? knownHeaders(cells) : 0)),
    );
    const widths = rows.map((cells) => cells.length).filter((width) => width > 1);
    const alike = Math.max(0, ...widths.map((width) => widths.filter((other) => other === width).length));
    // Colons are in paths and times, so only a header can show that they separate columns.
    if (delimiter === ":") return { delimiter, score: headers > 1 ? headers * 1000 - 1 : -1 };
    // A comma is the likeliest of them to be part of a name, so it loses a tie.
    return { delimiter, score: headers * 1000 + alike + (delimiter !== "," && alike > 0 ? 0.5 : 0) };
  });
  return scored.reduce((best, next) => (next.score > best.score ? next : best)).delimiter;
}

/** Small, since the parser is slow over rows whose widths differ. */
const STEP = 16 * 1024;

/** Keeps each row with its number, which counts the empty lines that are skipped. */
class RowParser extends Parser {
  readonly rows: Row[] = [];

  get number(): number {
    return this.info.records + this.info.empty_lines;
  }

  override push(cells: string[] | null): boolean {
    return cells ? this.rows.push({ number: this.number, cells }) > 0 : super.push(null);
  }
}

async function* rowsOf(text: Pieces, delimiter: Delimiter): AsyncGenerator<Row[]> {
  const parser = new RowParser({ ...LENIENT, delimiter }).resume();
  const finished = new Promise<unknown>((resolve) => parser.on("error", resolve).on("end", resolve));

  for (const stretch of stretchesOf(text, STEP)) {
    if (parser.destroyed) break;
    parser.write(stretch);
    await pause();
    checkLineCount(parser.number);
    yield parser.rows.splice(0);
  }
  parser.end();
  const error = await finished;
  yield parser.rows;
  if (error instanceof CsvError && error.code === "CSV_MAX_RECORD_SIZE")
    refuseTooLarge(
      `Row ${parser.number + 1}, or a quote in it that is never closed,`,
      20 * LIMITS.cellLength,
      "characters",
    );
  if (error)
    refuse("file.unreadable", {
      reason: `Row ${parser.number + 1} opens a quote that is never closed, or the file is cut short there. Mend it and send it again.`,
    });
}
