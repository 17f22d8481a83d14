import type { Reader } from "@/db/connection";
import { writeInstant } from "@/lib/base/dates";
import { BOM, csvLine } from "@/lib/base/spreadsheet";
import { valueNamed, valueText } from "@/lib/model/attribute";
import { writeGroupCell } from "@/lib/model/group-cell";
import { exportedMemberships } from "./memberships";
import type { Scope } from "./scope";
import { tableChunks } from "./table-workbook";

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

const WIDTHS = [32, 32, 16, 16, 16, 32, 10, 12, 12];

export const xlsxChunks = (tx: Reader, scope: Scope): AsyncGenerator<Buffer> =>
  tableChunks(tableOf(tx, scope), { name: "Memberships", widths: WIDTHS });
