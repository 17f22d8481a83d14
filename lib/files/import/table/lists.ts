// Text that has no columns: pasted addresses, and the lists that Mailman, Sympa and Unix keep.

import { lineBatches } from "@/lib/files/import/bytes/lines";
import type { Pieces } from "@/lib/files/import/bytes/text";
import { startOf } from "@/lib/files/import/bytes/text";
import { LIMITS, refuseTooLarge } from "@/lib/files/import/limits";
import type { Field } from "./fields";
import type { Table } from "./grid";
import { type Grid, gridOf, lineGrid, type Row } from "./grid";

/** Whether text without a header is addresses and nothing else, so that its commas separate people and not columns. */
export function isAddressList(head: Row[]): boolean {
  const lines = head
    .filter(({ cells }) => !cells[0]?.startsWith("#"))
    .map(({ cells }) => cells.filter((cell) => cell.trim() !== ""));
  const addressed = lines.filter((cells) => cells.some((cell) => cell.includes("@")));
  const onlyPeople = (cells: string[]): boolean =>
    cells.every((cell) => cell.includes("@")) ||
    (cells.at(-1) ?? "").trim().endsWith(">") ||
    /^\S[^\s@]*@\S+ +\S/.test(cells[0] ?? "") ||
    cells.filter((cell) => cell.includes("<")).length > 1;
  // "lab,Ada <ada@…>" has a group where "Byrne, Ada <ada@…>" has a last name; only a group repeats down the rows.
  const leading = addressed.flatMap((cells) => (cells.length > 1 && !cells[0]?.includes("@") ? [cells[0]] : []));
  const hasGroups = leading.length === addressed.length && new Set(leading).size * 2 <= leading.length;
  return addressed.length > 0 && !hasGroups && addressed.filter(onlyPeople).length * 4 >= addressed.length * 3;
}

/** A row for each line, as one cell. Comment lines are left blank. */
export function listGrid(text: Pieces): Grid {
  return lineGrid(text, (line) => [line.trimStart().startsWith("#") ? "" : line]);
}

const DUMP_KEYS = ["email", "gecos", "included"];

/** Sympa's blocks of `key value` lines, as a table. The role is in the file's name. */
export async function dumpGrid(text: Pieces, fileName: string): Promise<Grid | undefined> {
  const start = startOf(text, 2000).slice(0, 2000);
  if (!/^email [^\s,;][^\s,;@]*@[^\s,;]+\s*$/m.test(start) || !/^[a-z_]+ \S/.test(start.replace(/^(?:\s|#.*)*/, "")))
    return undefined;
  const role = /^owner\b/i.test(fileName) ? ["manager"] : [];
  const rows: Row[] = [{ number: 0, cells: [...DUMP_KEYS, ...role.map(() => "role")] }];
  let block: Row | undefined;
  let number = 0;
  for await (const lines of lineBatches(text))
    for (const line of lines) {
      number++;
      const [, key = "", value = ""] = /^\s*([a-z_]+)\s+(.*)$/s.exec(line) ?? [];
      if (line.trim() === "") block = undefined;
      if (!DUMP_KEYS.includes(key)) continue;
      if (!block || block.cells[DUMP_KEYS.indexOf(key)]) {
        block = { number, cells: ["", "", "", ...role] };
        if (rows.push(block) > LIMITS.rows) refuseTooLarge("The file", LIMITS.rows, "rows");
      }
      block.cells[DUMP_KEYS.indexOf(key)] = value;
    }
  return gridOf(rows);
}

const UNIX_FILES: { name: string; line: RegExp; fields: Field[]; cutShort: string[] }[] = [
  // A line that is cut short would read as a group without members, or an account without its number.
  {
    name: "Unix groups",
    line: /^[^:,;\t]+:[^:]*:\d+:[^:]*$/,
    fields: ["group", "secret", "gidNumber", "members"],
    cutShort: ["", "", "…"],
  },
  {
    name: "Unix accounts",
    line: /^[^:,;\s]+:[^:]*:-?\d+:-?\d+:[^:]*:(\/[^:]*)?:(\/[^:]*)?$/,
    fields: ["username", "secret", "uidNumber", "gidNumber", "fullName", "homeDirectory", "loginShell"],
    cutShort: ["", "…"],
  },
];

/** `/etc/group` or `/etc/passwd`, or what `getent` prints. Comments, and the lines that draw on NIS, are left blank. */
export function unixTable(text: Pieces, start: string): Table | undefined {
  const isEntry = (line: string): boolean => !/^\s*([#+-]|$)/.test(line);
  const lines = start.split(/\r\n?|\n/, 20).filter(isEntry);
  const file =
    lines.length > 0 && UNIX_FILES.find(({ line }) => lines.slice(0, 5).every((each) => line.test(each.trimEnd())));
  if (!file) return undefined;
  const { name, fields, cutShort } = file;
  const cellsOf = (line: string): string[] => {
    if (!isEntry(line)) return [];
    if (!file.line.test(line.trimEnd())) return [line.split(":", 1)[0] ?? "", ...cutShort];
    // After the name come a room and telephone numbers. A quote would not survive the file being stored.
    return line.split(":").map((cell, column) => (fields[column] === "fullName" ? cell.replace(/,.*|"/g, "") : cell));
  };
  return { grid: lineGrid(text, cellsOf), name, shape: { titles: [], fields } };
}
