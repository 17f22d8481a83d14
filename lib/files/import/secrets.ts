import iconv from "iconv-lite";
import writeWorkbook from "write-excel-file/node";
import { isObject } from "./json/shape";
import { openFile } from "./open";
import { type Field, isSecret } from "./table/fields";
import { gridOf, headOf, numbered, type Row } from "./table/grid";
import { shapeOf } from "./table/header";
import type { Table } from "./table/rows";
import { sectionReader } from "./table/sections";

/**
 * The file as it may be stored: the same bytes, unless it holds passwords, in which case it is written again with
 * those left blank and every row in its place. Refuses a file that cannot be opened, since that cannot be checked.
 */
export async function withoutSecrets(bytes: Buffer, fileName: string): Promise<Buffer> {
  const opened = await openFile(bytes, fileName, {});
  if (opened.kind === "workbook") {
    const cleaned = await Promise.all(opened.sheets.map(({ rows }) => blanked({ grid: gridOf(numbered(rows)) })));
    if (!cleaned.some(Boolean)) return bytes;
    return writeWorkbook(
      opened.sheets.map(({ name, rows }, index) => ({
        sheet: name,
        data: (cleaned[index] ?? rows).map((row) => row.map((cell) => cell || null)),
      })),
    ).toBuffer();
  }
  if (opened.kind === "json") {
    const { value } = opened.json;
    const isTable = Array.isArray(value) && value.length > 0 && value.every(Array.isArray);
    const cleaned = isTable
      ? await blanked({ grid: gridOf(numbered(value.map((row) => row.map(String)))) })
      : withoutSecretKeys(value);
    return cleaned ? Buffer.from(JSON.stringify(cleaned)) : bytes;
  }
  const rows = await blanked(opened.table);
  if (!rows) return bytes;
  const { delimiter, decoded } = opened;
  const quote = (cell: string): string =>
    delimiter && (cell.includes(delimiter) || /["\r\n]/.test(cell)) ? `"${cell.replaceAll('"', '""')}"` : cell;
  const lines = rows.map((cells) => cells.map(quote).join(delimiter ?? ","));
  return iconv.encode(lines.join("\n"), decoded.encoding, { addBOM: decoded.hadBom });
}

/** Every row, if any has a secret. */
async function blanked({ grid, sections }: Table): Promise<string[][] | undefined> {
  const shape = sections ? undefined : shapeOf(await headOf(grid), false);
  if (shape && !shape.fields.includes("secret")) return undefined;
  const fieldsOf = sections
    ? sectionReader(sections)
    : (row: Row): Field[] | null => (row.number > (shape?.header?.number ?? 0) ? (shape?.fields ?? []) : null);

  const rows: string[][] = [];
  for await (const batch of grid())
    for (const row of batch) {
      const fields = fieldsOf(row);
      const first = typeof fields === "string" ? 3 : (fields?.indexOf("secret") ?? -1);
      // In a row with too many or too few cells, the password may be in any of the later ones.
      const isAskew = typeof fields === "string" || row.cells.slice(fields?.length).some(Boolean);
      rows.push(
        row.cells.map((cell, column) =>
          cell && first >= 0 && column >= first
            ? isAskew
              ? "(dropped)"
              : fields?.[column] === "secret"
                ? ""
                : cell
            : cell,
        ),
      );
    }
  return rows;
}

/** The value without them, if it has any. */
function withoutSecretKeys(value: unknown): unknown {
  if (isObject(value) && value.format === "muster") return undefined;
  let found = false;
  const verdicts = new Map<string, boolean>();
  const clean = (node: unknown, isTop: boolean): unknown => {
    if (Array.isArray(node)) return node.map((element) => clean(element, isTop));
    if (!isObject(node)) return node;
    const kept = Object.entries(node).filter(([key, field]) => {
      if (!verdicts.has(key)) verdicts.set(key, isSecret(key));
      // A realm also holds keys and the secrets of clients. A list at the top may be a group that has such a name.
      const drop =
        isTop && "realm" in node
          ? !["realm", "groups", "users"].includes(key)
          : verdicts.get(key) && !(node === value && Array.isArray(field) && !field.some(isObject));
      found ||= !!drop;
      return !drop;
    });
    return Object.fromEntries(kept.map(([key, field]) => [key, clean(field, false)]));
  };
  const cleaned = clean(value, true);
  return found ? cleaned : undefined;
}
