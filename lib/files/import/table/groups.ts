// The groups that a row names.

import { entry } from "@/lib/base/maps";
import { keyOf } from "@/lib/base/normalize";
import { quoted } from "@/lib/base/words";
import type { GroupEntry } from "@/lib/files/import/roster";
import { joinPath, splitPath } from "@/lib/model/folder";
import { asOneName, parseGroupCell } from "@/lib/model/group-cell";
import type { Role } from "@/lib/model/membership";
import type { Reason } from "@/lib/model/problems";
import type { Cells } from "./cells";
import { groupsInDns } from "./dn";
import { NO_GROUP } from "./junk";
import type { RowContext } from "./row";
import { unknownWord } from "./standing";

export type Named<Entry> = { entry: Entry; column?: number; role?: Role; fault?: Reason };

const folderPart = (text: string): string => (text && !NO_GROUP.test(text) ? parseGroupCell(text).path : "");

export const folderOf = (cells: Cells): string =>
  cells.has("folder")
    ? cells
        .columns("folder")
        .map((column) => folderPart(cells.at(column)))
        .filter(Boolean)
        .join(":")
    : "";

/** Muster's own export may really hold a group that is called "None", so there the word is only remarked on. */
export function namesNoGroup({ isOwnFormat, roster }: RowContext, name: string): boolean {
  if (name.length > 24 || !NO_GROUP.test(name)) return false;
  if (name !== "")
    roster.remarks.add(
      `${quoted(name)} is read as ${isOwnFormat ? "a group’s name, since the file has Muster’s own headers" : "no group"}.`,
    );
  return name === "" || !isOwnFormat;
}

export function groupsOf(context: RowContext, cells: Cells): Named<GroupEntry>[] {
  const { roster, layout, fallbackGroup, words, headers } = context;
  const folder = folderOf(cells);
  const found: Named<GroupEntry>[] = [];
  const add = (name: string, column: number, within = folder): void => {
    if (!namesNoGroup(context, name)) found.push({ entry: roster.group(joinPath(within, name)), column });
  };
  for (const column of cells.columns("group")) {
    const numbered = layout?.numbered;
    const number = numbered?.group.exec(cells.keys[column] ?? "")?.[1];
    const text = cells.at(column);
    if (!numbered || !number) for (const name of namesInDns(text) ?? [text]) add(name, column);
    else if (cells.under(numbered.unless + number) !== "1")
      add(text, column, folderPart(cells.under(numbered.folder + number)));
  }
  for (const column of cells.columns("groups")) for (const name of splitGroups(cells.at(column))) add(name, column);
  for (const column of cells.columns("mark")) {
    const word = cells.at(column) ? words.read("mark", column, cells.at(column)) : undefined;
    if (!word || word.meaning === "skip") continue;
    found.push({
      entry: roster.group(joinPath(folder, headers[column] ?? "")),
      column,
      role: word.meaning && word.meaning !== "member" ? word.meaning : undefined,
      fault: word.meaning ? undefined : { ...unknownWord(word, true), field: "group" },
    });
  }
  // Of two ids, the later column is the one that the school chose.
  const standIn =
    found.length === 0
      ? [...cells.columns("groupTitle"), ...cells.columns("groupCode").toReversed()].find((column) => cells.at(column))
      : undefined;
  if (standIn !== undefined) add(cells.at(standIn), standIn);
  return found.length === 0 && fallbackGroup ? [{ entry: fallbackGroup }] : found;
}

const namesInDns = (cell: string): string[] | undefined => groupsInDns(cell)?.map(({ name }) => asOneName(name));

/** Says so if the row names a directory's group that has the name of another, from elsewhere in that directory. */
export function namesakeIn({ places }: RowContext, cells: Cells): string | undefined {
  for (const { name, place } of groupsInDns(unbracketed(cells.first("groups") || cells.first("group"))) ?? []) {
    const first = entry(places, keyOf(name), () => place);
    if (first !== place)
      return `There are two groups called ${quoted(name)}, in ${quoted(first)} and in ${quoted(place)}. Import each into a folder of its own.`;
  }
  return undefined;
}

/** The strongest separator in the cell is the only one, so that "Cells, Tissues; HPC" is two groups. */
export function splitGroups(cell: string): string[] {
  const list = unbracketed(cell);
  const separator = [/[\r\n]+/, /;/, /\|/].find((mark) => mark.test(list)) ?? /,/;
  return (
    namesInDns(list) ??
    list
      .split(separator)
      .map((name) => (list === cell ? name.trim() : name.trim().replace(/^(["'])(.*)\1$/, "$2")))
      .filter(Boolean)
  );
}

/** PowerShell and PostgreSQL write a list in braces, and Python in brackets. */
export const unbracketed = (cell: string): string =>
  /^(\{[^{}]*\}|\[[^[\]]*\])$/.test(cell) ? cell.slice(1, -1) : cell;

/** Returns whether the row said anything about the group itself. */
export function describeGroup(context: RowContext, cells: Cells, { entry: group, column }: Named<GroupEntry>): boolean {
  const { roster } = context;
  const [title, description, parent] = [
    cells.first("groupTitle"),
    cells.first("description"),
    cells.first("parentGroup"),
  ];
  const { ensure } = group;
  if (!ensure || !(title || description || parent)) return false;
  const place = { row: cells.row, groupColumn: column };
  const fields = { displayName: title || undefined, description: description || undefined };
  roster.other(place, [roster.describe({ ...group, ensure }, fields, true)]);
  const folder = folderOf(cells) || splitPath(parseGroupCell(cells.at(column ?? -1)).path).folderPath;
  if (!namesNoGroup(context, parent)) roster.membership(place, roster.groupNear(folder, parent), group, {});
  return true;
}
