import type { Reader } from "@/db/connection";
import { writeInstant } from "@/lib/base/dates";
import { BOM, csvLine } from "@/lib/base/spreadsheet";
import { valueNamed, valueText } from "@/lib/model/attribute";
import { writeGroupCell } from "@/lib/model/group-cell";
import { exportedMemberships } from "./memberships";
import type { Scope } from "./scope";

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

export async function* csvChunks(tx: Reader, scope: Scope): AsyncGenerator<string> {
  const { timeZone } = scope.access.settings;
  yield BOM + csvLine([...CSV_COLUMNS, ...scope.attributes.map(({ name }) => name)]);
  for await (const batch of exportedMemberships(tx, scope)) {
    const lines = batch.map((row) =>
      csvLine([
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
      ]),
    );
    yield lines.join("");
  }
}
