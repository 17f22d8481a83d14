import iconv from "iconv-lite";
import { batches } from "@/db/sql";
import { isObject } from "@/lib/base/json";
import { entry } from "@/lib/base/maps";
import { isDue, mapItems, pause } from "@/lib/base/pacing";
import { isSmall } from "@/lib/base/validate";
import { workbookChunks } from "@/lib/files/export/xlsx";
import { LIMITS } from "@/lib/files/import/limits";
import type { Sheet } from "./bytes/workbook";
import { isGroupLike } from "./json/flatten";
import type { ParsedJson } from "./json/parse";
import { peribolosTeams } from "./json/peribolos";
import { addressesWithin, scalar } from "./json/shape";
import { openFile } from "./open";
import type { Delimiter } from "./options";
import { withoutSecretLines } from "./records/blocks";
import { type Field, isSecret } from "./table/fields";
import { headOf, numbered, type Row, sheetGrid, type Table } from "./table/grid";
import type { Shape } from "./table/header";
import { outlineOf } from "./table/header";
import { sectionReader } from "./table/sections";

/**
 * The file as it may be stored: the same bytes, unless it holds passwords, in which case it is written again with
 * those left blank and every row in its place. Refuses a file that cannot be opened, since that cannot be checked.
 */
export async function withoutSecrets(bytes: Buffer, fileName: string): Promise<Buffer> {
  const opened = await openFile(bytes, fileName, {});
  if (opened.kind === "workbook") return (await workbookWithout(opened.sheets)) ?? bytes;
  if (opened.kind === "json") return (await jsonWithout(opened.json)) ?? bytes;
  const { decoded } = opened;
  const text =
    opened.kind === "text" ? await tableWithout(opened.table, opened.delimiter) : await withoutSecretLines(opened.text);
  if (!text) return bytes;
  const encoder = iconv.getEncoder(decoded.encoding, { addBOM: decoded.hadBom });
  return Buffer.concat(await mapItems(text, (piece) => encoder.write(piece)));
}

async function workbookWithout(sheets: Sheet[]): Promise<Buffer | undefined> {
  const cleaned: (string[][] | undefined)[] = [];
  for (const sheet of sheets) cleaned.push(await blanked({ grid: sheetGrid(sheet) }));
  if (!cleaned.some(Boolean)) return undefined;
  const written = sheets.map((sheet, index) => ({
    ...sheet,
    rows: sheetGrid({ ...sheet, rows: cleaned[index] ?? sheet.rows })(),
  }));
  const chunks: Buffer[] = [];
  for await (const chunk of workbookChunks(written)) chunks.push(chunk);
  return Buffer.concat(chunks);
}

async function jsonWithout({ value, isLines }: ParsedJson): Promise<Buffer | undefined> {
  const isTable = Array.isArray(value) && value.length > 0 && value.every(Array.isArray);
  const cleaned = isTable
    ? await blanked({ grid: numbered(value, (row: unknown[]) => row.slice(0, LIMITS.columns + 1).map(scalar)) })
    : await withoutSecretKeys(value);
  if (!cleaned) return undefined;
  const pieces: Buffer[] = [];
  for (const each of isLines ? (cleaned as unknown[]) : [cleaned]) {
    if (each !== null) await writeJson(each, pieces);
    pieces.push(LINE_END);
  }
  return Buffer.concat(pieces);
}

async function tableWithout(table: Table, delimiter: Delimiter | undefined): Promise<string[] | undefined> {
  const rows = await blanked(table);
  const quote = (cell: string): string =>
    delimiter && (cell.includes(delimiter) || /["\r\n]/.test(cell)) ? `"${cell.replaceAll('"', '""')}"` : cell;
  return (
    rows &&
    mapItems(batches(rows, 500), (some) => some.map((cells) => `${cells.map(quote).join(delimiter ?? ",")}\n`).join(""))
  );
}

const LINE_END = Buffer.from("\n");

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

/** The header that is found, or else any row that the user could choose as one and that heads a secret. */
function secretsUnder(head: Row[]): Shape | undefined {
  const { header } = outlineOf(head);
  const isHeader = ({ cells }: Row): boolean =>
    cells.length > 1 && cells.some(isSecret) && !cells.some((cell) => cell.includes("@"));
  const row = header ?? head.slice(0, 30).find(isHeader);
  return row && { header: row, titles: [], fields: row.cells.map((cell) => (isSecret(cell) ? "secret" : "ignore")) };
}

/** Every row, if any has a secret. */
async function blanked({ grid, sections, shape: fixed }: Table): Promise<string[][] | undefined> {
  const shape = sections ? undefined : (fixed ?? secretsUnder(await headOf(grid)));
  if (!sections && !shape?.fields.includes("secret")) return undefined;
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

/** The value, in which they have been left blank, if it had any. */
async function withoutSecretKeys(value: unknown): Promise<unknown> {
  // Their keys are names, such as that of the team "secrets-store".
  const hasNone = (body: unknown): boolean =>
    isObject(body) && (body.format === "muster" || peribolosTeams.matches(body));
  if (hasNone(value)) return undefined;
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
      // A realm also holds keys and the secrets of clients. A group may have such a name.
      const drop =
        isTop && "realm" in node
          ? !["realm", "groups", "users"].includes(key)
          : entry(verdicts, key, () => isSecret(key)) &&
            !(isObject(field)
              ? isGroupLike(field)
              : Array.isArray(field) && !field.some(isObject) && (node === value || addressesWithin(field).length > 0));
      found ||= drop;
      if (drop) node[key] = "";
      else if (typeof field === "object") waiting.push([field, false]);
    }
  }
  return found ? value : undefined;
}
