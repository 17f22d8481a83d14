import { keyOf, tidy } from "@/lib/base/normalize";
import type { RecordOf } from "./fields/field";
import type { FOLDER_FIELDS } from "./fields/folder";

export const ROOT_ID = 1;

export type Folder = RecordOf<typeof FOLDER_FIELDS>;

export const joinPath = (folderPath: string, name: string): string => (folderPath ? `${folderPath}:${name}` : name);

export function splitPath(path: string): { folderPath: string; name: string } {
  const cut = path.lastIndexOf(":");
  return { folderPath: path.slice(0, Math.max(cut, 0)), name: path.slice(cut + 1) };
}

/** Spaces around a name in a path are not part of it. */
export const pathKey = (path: string): string => keyOf(path.includes(":") ? path.split(":").map(tidy).join(":") : path);

export const folderKeys = (folder: Folder): string[] => (folder.deleted ? [] : [pathKey(folder.path)]);
