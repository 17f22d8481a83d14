// Plain JSON, flattened into a table so that its keys are matched like any file's headers.

import { isObject } from "@/lib/base/json";
import { entry } from "@/lib/base/maps";
import { isDue, pause } from "@/lib/base/pacing";
import { checkLineCount } from "@/lib/files/import/bytes/lines";
import { LIMITS, refuseTooLarge } from "@/lib/files/import/limits";
import type { Part } from "@/lib/files/import/parsed";
import { headerKey } from "@/lib/files/import/table/fields";
import { gridOf, numbered, type Row, type Table } from "@/lib/files/import/table/grid";
import { claim } from "@/lib/files/turns";
import { refuse } from "@/lib/model/problems";
import { entriesOf } from "./entries";
import { Flattener } from "./flatten";
import { scalar } from "./shape";

const BYTES_PER_CELL = 5;

/** `keys` are those that lie around the entries. `namesakes` are the names that several different groups have. */
export type JsonTable = { table: Table; keys: Part[]; namesakes: string[] };

/** The header is row 0, so that each entry's number is its position in the array, or its line in JSON Lines. */
export async function jsonTable(value: unknown): Promise<JsonTable> {
  const keys: Part[] = [];
  const entries = await entriesOf(value, keys);
  checkLineCount(entries.length);
  if (entries.some(Array.isArray)) {
    const grid = numbered(entries, (entry) =>
      Array.isArray(entry) ? entry.slice(0, LIMITS.columns + 1).map(scalar) : [scalar(entry)],
    );
    return { table: { grid }, keys, namesakes: [] };
  }
  const flattener = new Flattener();
  let rows = await rowsOf(entries, flattener);
  const { namesakes, doubts } = flattener;
  if (namesakes.size > 0) rows = await rowsOf(entries, new Flattener(namesakes));
  return { table: { grid: gridOf(rows), headerRow: 0, isJson: true, doubts }, keys, namesakes: [...namesakes] };
}

async function rowsOf(entries: unknown[], flattener: Flattener): Promise<Row[]> {
  const headers: string[] = [];
  const [byHeader, byKey] = [new Map<string, number>(), new Map<string, number>()];
  const columnOf = (header: string): number =>
    // Two spellings of one key share a column.
    entry(byHeader, header, () => entry(byKey, headerKey(header), () => headers.push(header) - 1));
  const rows: Row[] = [{ number: 0, cells: headers }];
  let cellCount = 0;
  for (const [index, each] of entries.entries())
    for (const flat of each === null ? [] : flattener.rowsOf(isObject(each) ? each : { member: each })) {
      const cells: string[] = [];
      for (const [header, text] of Object.entries(flat)) cells[columnOf(header)] = text;
      cellCount += cells.length;
      if (headers.length > LIMITS.columns) refuseTooLarge("The file", LIMITS.columns, "different keys");
      if (rows.length > LIMITS.rows) refuseTooLarge("The file", LIMITS.rows, "rows");
      if (cellCount > LIMITS.sheetCells) refuseTooLarge("The JSON, as a table,", LIMITS.sheetCells, "cells");
      rows.push({ number: index + 1, cells: Array.from({ length: cells.length }, (_, column) => cells[column] ?? "") });
      if (!isDue()) continue;
      await claim(cellCount * BYTES_PER_CELL);
      await pause();
    }
  if (headers.length === 0) refuse("file.unreadable", { reason: "The JSON holds no people or groups.", isEmpty: true });
  return rows;
}
