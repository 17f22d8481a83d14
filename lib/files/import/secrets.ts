import iconv from "iconv-lite";
import writeWorkbook from "write-excel-file/node";
import { batches } from "@/db/sql";
import { entry } from "@/lib/base/maps";
import { isDue, mapItems, pause } from "@/lib/base/pacing";
import { isSmall } from "@/lib/base/validate";
import { LIMITS, refuseTooLarge } from "@/lib/files/import/limits";
import { isObject, scalar } from "./json/shape";
import { openFile } from "./open";
import { type Field, isSecret } from "./table/fields";
import { headOf, numbered, type Row, sheetGrid } from "./table/grid";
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
    const cleaned = await Promise.all(opened.sheets.map(({ rows }) => blanked({ grid: sheetGrid(rows) })));
    if (!cleaned.some(Boolean)) return bytes;
    const cells = opened.sheets.reduce((sum, { rows }) => sum + rows.length * (rows[0]?.length ?? 0), 0);
    if (cells > LIMITS.rewrittenCells)
      refuseTooLarge("A workbook with passwords in it", LIMITS.rewrittenCells, "cells");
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
      ? await blanked({ grid: numbered(value, (row: unknown[]) => row.slice(0, LIMITS.columns + 1).map(scalar)) })
      : await withoutSecretKeys(value);
    if (!cleaned) return bytes;
    const pieces: Buffer[] = [];
    await writeJson(cleaned, pieces);
    return Buffer.concat(pieces);
  }
  const rows = await blanked(opened.table);
  if (!rows) return bytes;
  const { delimiter, decoded } = opened;
  const quote = (cell: string): string =>
    delimiter && (cell.includes(delimiter) || /["\r\n]/.test(cell)) ? `"${cell.replaceAll('"', '""')}"` : cell;
  const encoder = iconv.getEncoder(decoded.encoding, { addBOM: decoded.hadBom });
  const pieces = await mapItems(batches(rows, 500), (some) =>
    encoder.write(some.map((cells) => `${cells.map(quote).join(delimiter ?? ",")}\n`).join("")),
  );
  return Buffer.concat(pieces);
}

/** `JSON.stringify` in pieces. */
async function writeJson(value: unknown, pieces: Buffer[]): Promise<void> {
  const write = (text: string): unknown => pieces.push(Buffer.from(text));
  if (isDue()) await pause();
  if (isSmall(value)) write(JSON.stringify(value));
  else if (Array.isArray(value)) {
    let mark = "[";
    for (const some of batches(value, 100)) {
      if (some.every(isSmall)) write(mark + JSON.stringify(some).slice(1, -1));
      else
        for (const [index, element] of some.entries()) {
          write(index === 0 ? mark : ",");
          await writeJson(element, pieces);
        }
      mark = ",";
      if (isDue()) await pause();
    }
    write("]");
  } else {
    for (const [index, [key, field]] of Object.entries(value as object).entries()) {
      write(`${index === 0 ? "{" : ","}${JSON.stringify(key)}:`);
      await writeJson(field, pieces);
    }
    write("}");
  }
}

const EMPTY: string[] = [];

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
      while (rows.length < row.number - 1) rows.push(EMPTY);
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

/** The value, from which they have been deleted, if it had any. */
async function withoutSecretKeys(value: unknown): Promise<unknown> {
  if (isObject(value) && value.format === "muster") return undefined;
  let found = false;
  const verdicts = new Map<string, boolean>();
  const waiting: [node: unknown, isTop: boolean][] = [[value, true]];
  for (let next = waiting.pop(); next; next = waiting.pop()) {
    const [node, isTop] = next;
    if (isDue()) await pause();
    if (Array.isArray(node))
      for (const element of node) if (typeof element === "object" && element) waiting.push([element, isTop]);
    if (!isObject(node)) continue;
    for (const key of Object.keys(node)) {
      const field = node[key];
      // A realm also holds keys and the secrets of clients. A list at the top may be a group that has such a name.
      const drop =
        isTop && "realm" in node
          ? !["realm", "groups", "users"].includes(key)
          : entry(verdicts, key, () => isSecret(key)) &&
            !(node === value && Array.isArray(field) && !field.some(isObject));
      found ||= drop;
      if (drop) delete node[key];
      else if (typeof field === "object") waiting.push([field, false]);
    }
  }
  return found ? value : undefined;
}
