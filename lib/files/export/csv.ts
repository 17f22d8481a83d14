import type { Reader } from "@/db/connection";
import { writeInstant } from "@/lib/base/dates";
import { isDue, pause } from "@/lib/base/pacing";
import { BOM, csvLine, guardCell } from "@/lib/base/spreadsheet";
import { valueNamed, valueText } from "@/lib/model/attribute";
import { writeGroupCell } from "@/lib/model/group-cell";
import { exportedMemberships } from "./memberships";
import type { Scope } from "./scope";
import type { WrittenRow, WrittenSheet } from "./xlsx";
import { workbookChunks } from "./xlsx";

export const CSV_COLUMNS = [
  "group",
  "email",
  "username",
  "first_name",
  "last_name",
  "member_group",
  "role",
  "starts",
  "ends",
];

/** The header, and then the rows in batches. */
async function* tableOf(tx: Reader, scope: Scope): AsyncGenerator<(string | null)[][]> {
  const { timeZone } = scope.access.settings;
  yield [[...CSV_COLUMNS, ...scope.attributes.map(({ name }) => name)]];
  for await (const batch of exportedMemberships(tx, scope))
    yield batch.map((row) => [
      writeGroupCell(row.path, row.displayName),
      row.email,
      row.username,
      row.firstName,
      row.lastName,
      row.memberPath && writeGroupCell(row.memberPath, row.memberDisplayName ?? ""),
      row.role,
      row.startsAt && writeInstant(row.startsAt, "start", timeZone),
      row.endsAt && writeInstant(row.endsAt, "end", timeZone),
      ...scope.attributes.map(({ name }) => valueText(valueNamed(row.attributes ?? {}, name))),
    ]);
}

export async function* csvChunks(tx: Reader, scope: Scope): AsyncGenerator<string> {
  let mark = BOM;
  for await (const rows of tableOf(tx, scope)) {
    yield mark + rows.map(csvLine).join("");
    mark = "";
  }
}

/** The most that a spreadsheet opens, with the header. */
const ROWS_IN_SHEET = 1_048_576;
const WIDTHS = [32, 32, 16, 16, 16, 32, 10, 12, 12];

/** The same table, which goes on in further sheets if it must. */
export function xlsxChunks(tx: Reader, scope: Scope): AsyncGenerator<Buffer> {
  const table = tableOf(tx, scope);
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
      const widths = header.map((_, column) => WIDTHS[column] ?? 20);
      for (let sheet = 1; sheet === 1 || (await hasMore()); sheet++)
        yield { name: sheet === 1 ? "Memberships" : `Memberships ${sheet}`, rows: rowsUnder(header), widths };
    } finally {
      await table.return(undefined);
    }
  }
  return workbookChunks(sheets());
}
