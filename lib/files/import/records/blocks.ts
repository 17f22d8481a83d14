// Text in blocks of `key: value` lines, as LDIF is, and as PowerShell prints objects.
import { entry } from "@/lib/base/maps";
import { mapItems } from "@/lib/base/pacing";
import { lineBatches } from "@/lib/files/import/bytes/lines";
import type { Pieces } from "@/lib/files/import/bytes/text";
import { LIMITS, refuseTooLarge } from "@/lib/files/import/limits";
import { isSecret, knownHeaders } from "@/lib/files/import/table/fields";
import { gridOf, type Table } from "@/lib/files/import/table/grid";
import { refuse } from "@/lib/model/problems";

/** `value` is all that follows the colon, with the lines that continue it. */
export type Line = { number: number; key: string; value: string };

const KEYED = /^([A-Za-z0-9][\w;=*.-]{0,200}) *:(.*)$/s;
const MOST_IN_BLOCK = 500_000;

/** In LDIF one space marks a line as the rest of the one above. PowerShell indents it, having broken it anywhere. */
export async function* blocksOf(text: Pieces, isLdif: boolean): AsyncGenerator<Line[]> {
  let block: Line[] = [];
  let last: Line | undefined;
  let number = 0;
  for await (const lines of lineBatches(text))
    for (const line of lines) {
      number++;
      if (line.trim() === "" && (line.length !== 1 || !isLdif)) {
        if (block.length > 0) yield block;
        [block, last] = [[], undefined];
      } else if (/^[ \t]/.test(line)) {
        if (last) last.value += isLdif ? line.slice(1) : line.trimStart();
        if (last && last.value.length > LIMITS.lineLength)
          refuseTooLarge(`Line ${last.number}`, LIMITS.lineLength, "characters");
      } else if (line.startsWith("#") || line === "-") last = undefined;
      else {
        const [, key = "", value = ""] =
          KEYED.exec(line) ??
          refuse("file.unreadable", { reason: `Line ${number} is not of the form “key: value”, as the others are.` });
        last = { number, key, value };
        if (block.push(last) > MOST_IN_BLOCK)
          refuseTooLarge(`The entry at line ${block[0]?.number}`, MOST_IN_BLOCK, "lines");
      }
    }
  if (block.length > 0) yield block;
}

/** The keys of a printed object are padded, so that their colons stand in one column. */
export function looksPrinted(start: string): boolean {
  const lines = start.trimStart().split(/\r\n?|\n/, 8);
  const end = lines.findIndex((line) => line.trim() === "");
  const keyed = lines.slice(0, end < 0 ? undefined : end).filter((line) => !/^\s/.test(line));
  const column = keyed[0]?.indexOf(" :") ?? -1;
  return (
    keyed.length > 1 &&
    keyed.every((line) => /^\w+ +:( |$)/.test(line) && line.indexOf(" :") === column) &&
    knownHeaders(keyed.map((line) => line.slice(0, column))) > 0
  );
}

/** A row for each block, numbered by its first line. */
export async function printedTable(text: Pieces): Promise<Table> {
  const headers: string[] = [];
  const columns = new Map<string, number>();
  const rows = [{ number: 0, cells: headers }];
  let cellCount = 0;
  for await (const block of blocksOf(text, false)) {
    let cells: string[] = [];
    for (const [index, { number, key, value }] of block.entries()) {
      const column = entry(columns, key, () => headers.push(key) - 1);
      if (headers.length > LIMITS.columns) refuseTooLarge("The file", LIMITS.columns, "different keys");
      // A key that comes again begins the next object, where the blank line between them has been lost.
      if (index === 0 || cells[column]) {
        cells = headers.map(() => "");
        rows.push({ number, cells });
        cellCount += cells.length;
      }
      if (cellCount > LIMITS.sheetCells) refuseTooLarge("The file, as a table,", LIMITS.sheetCells, "cells");
      cells[column] = value.trim();
    }
  }
  return { grid: gridOf(rows), headerRow: 0, isJson: true };
}

/** The text with every line in its place and nothing after a secret's key, if it has any. */
export async function withoutSecretLines(text: Pieces): Promise<string[] | undefined> {
  let [found, isWithin] = [false, false];
  const pieces: string[] = [];
  for await (const lines of lineBatches(text)) {
    const kept = await mapItems(lines, (line) => {
      if (/^[ \t]+\S/.test(line)) return isWithin ? " " : line;
      const key = /^#? ?([^:]{1,200}):/.exec(line)?.[1] ?? "";
      isWithin = isSecret(key.trim()) || /^(unicodePwd|krb\w*Key|\w*(NT|LM)Hash)/i.test(key);
      found ||= isWithin;
      return isWithin ? `${line.slice(0, line.indexOf(":"))}:` : line;
    });
    pieces.push(`${kept.join("\n")}\n`);
  }
  return found ? pieces : undefined;
}
