import { tidy } from "@/lib/base/normalize";
import { joinPath, splitPath } from "./folder";
import { nameFromDisplayName } from "./group";

export type GroupCell = { path: string; displayName?: string };

/**
 * A group as a file names it. A colon with no space beside it separates folders; any other is part of a display
 * name, as in `Cohort: 2031`.
 */
export function parseGroupCell(cell: string, folderPath = ""): GroupCell {
  const parts = tidy(cell).split(/(?<!\s):(?!\s)/);
  const last = parts.at(-1) ?? "";
  const path = joinPath(
    folderPath,
    parts.map((part) => (part.includes(":") ? nameFromDisplayName(part) : part)).join(":"),
  );
  return last.includes(":") ? { path, displayName: last } : { path };
}

/** The path, or the display name in its place where that reads back as the same group. */
export function writeGroupCell(path: string, displayName: string): string {
  if (!displayName.includes(":")) return path;
  const cell = joinPath(splitPath(path).folderPath, displayName);
  const read = parseGroupCell(cell);
  return read.path === path && read.displayName === displayName ? cell : path;
}

/** A name in which a colon is no folder's, written so that a group cell reads it as one name. */
export const asOneName = (name: string): string => name.replace(/(?<!\s):(?!\s)/g, ": ");
