// For APIs that know a group by one name, as seen from the folder at `home`. Unlike a label, it is never shared.

import { keyOf, tidy } from "@/lib/base/normalize";
import { joinPath, pathKey, splitPath } from "@/lib/model/folder";
import { nameFromDisplayName } from "@/lib/model/group";
import type { GroupFields } from "@/lib/model/intents/groups";
import type { ReadContext } from "./context";
import { type Among, type GroupRecord, lookUpGroups } from "./groups";

/** The path that a group gets when it is created at `home` with this display name. */
export const pathOfNamed = (home: string, name: string): string => joinPath(home, nameFromDisplayName(tidy(name)));

/** `groupsCalled` turns this back into the group. */
export function nameFrom(
  home: string,
  { name, displayName, path }: Pick<GroupRecord, "name" | "displayName" | "path">,
): string {
  if (splitPath(path).folderPath !== home) return home ? path.slice(home.length + 1) : path;
  return keyOf(nameFromDisplayName(displayName)) === keyOf(name) ? displayName : name;
}

/** By name as given. A name is first a path from `home`, and then a display name there. */
export async function groupsCalled(
  context: ReadContext,
  home: string,
  names: string[],
  among?: Among,
): Promise<Map<string, GroupRecord>> {
  const pathsOf = (name: string): string[] => [joinPath(home, name), pathOfNamed(home, name)];
  const distinct = [...new Set(names)];
  const found = await lookUpGroups(context, { paths: distinct.flatMap(pathsOf) }, among);
  return new Map(
    distinct.flatMap((name) => {
      const [group] = pathsOf(name).flatMap((path) => found.byPath(path) ?? []);
      return group ? [[name, group] as const] : [];
    }),
  );
}

/** The fields that give the group this name. It stays in its folder. */
export function renamedTo(home: string, group: GroupRecord, name: string): GroupFields {
  const wanted = splitPath(joinPath(home, name));
  const displayName = pathKey(wanted.folderPath) === pathKey(splitPath(group.path).folderPath) ? wanted.name : name;
  return { displayName, name: nameFromDisplayName(tidy(displayName)), nameFollows: true };
}
