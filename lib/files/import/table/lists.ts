// Text that has no columns: pasted addresses, and the lists that Mailman and Sympa write.
import { type Grid, gridOf, type Row } from "./grid";

const linesOf = (text: string): string[] => text.split(/\r\n|\n|\r/);

/** Whether text without a header is addresses and nothing else, so that its commas separate people and not columns. */
export function isAddressList(head: Row[]): boolean {
  const lines = head
    .filter(({ cells }) => !cells[0]?.startsWith("#"))
    .map(({ cells }) => cells.filter((cell) => cell.trim() !== ""));
  const addressed = lines.filter((cells) => cells.some((cell) => cell.includes("@")));
  const onlyPeople = (cells: string[]): boolean =>
    cells.every((cell) => cell.includes("@")) ||
    (cells.at(-1) ?? "").trim().endsWith(">") ||
    /^\S+@\S+ +\S/.test(cells[0] ?? "") ||
    cells.filter((cell) => cell.includes("<")).length > 1;
  // "lab,Ada <ada@…>" has a group where "Byrne, Ada <ada@…>" has a last name; only a group repeats down the rows.
  const leading = addressed.flatMap((cells) => (cells.length > 1 && !cells[0]?.includes("@") ? [cells[0]] : []));
  const hasGroups = leading.length === addressed.length && new Set(leading).size * 2 <= leading.length;
  return addressed.length > 0 && !hasGroups && addressed.filter(onlyPeople).length * 4 >= addressed.length * 3;
}

/** A row for each line, as one cell. Comment lines are left blank. */
export function listGrid(text: string): Grid {
  return gridOf(
    linesOf(text).map((line, index) => ({ number: index + 1, cells: [line.trimStart().startsWith("#") ? "" : line] })),
  );
}

const DUMP_KEYS = ["email", "gecos", "included"];

/** Sympa's blocks of `key value` lines, as a table. The role is in the file's name. */
export function dumpGrid(text: string, fileName: string): Grid | undefined {
  const start = text.slice(0, 2000);
  if (!/^email [^\s,;]+@[^\s,;]+\s*$/m.test(start) || !/^(?:#.*\s*)*[a-z_]+ \S/.test(start.trimStart()))
    return undefined;
  const role = /^owner\b/i.test(fileName) ? ["manager"] : [];
  const rows: Row[] = [{ number: 0, cells: [...DUMP_KEYS, ...role.map(() => "role")] }];
  let block: Row | undefined;
  for (const [index, line] of linesOf(text).entries()) {
    const [, key = "", value = ""] = /^\s*([a-z_]+)\s+(.*)$/.exec(line) ?? [];
    if (line.trim() === "") block = undefined;
    if (!DUMP_KEYS.includes(key)) continue;
    if (!block || block.cells[DUMP_KEYS.indexOf(key)]) {
      block = { number: index + 1, cells: ["", "", "", ...role] };
      rows.push(block);
    }
    block.cells[DUMP_KEYS.indexOf(key)] = value;
  }
  return gridOf(rows);
}
