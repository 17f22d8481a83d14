import { INDEXED_LENGTH } from "@/lib/base/normalize";
import { pathKey } from "@/lib/model/folder";
import type { Group } from "@/lib/model/group";
import { refuse } from "@/lib/model/problems";
import type { Draft } from "@/lib/write/draft/draft";
import { claimPosixName } from "@/lib/write/operations/posix/groups";
import { claimGroupNumber } from "@/lib/write/operations/posix/numbers";
import { checkFilter } from "@/lib/write/operations/rules/filter";

export function checkPathLength(path: string): string {
  if (pathKey(path).length > INDEXED_LENGTH) refuse("value.tooLong", { label: "path", limit: INDEXED_LENGTH }, "name");
  return path;
}

/** The group at a new path. Going back to a former path takes that off the list. */
export function relocated(group: Group, path: string, keepOldPath: boolean): Group {
  const former = keepOldPath ? [...group.formerPaths, group.path] : group.formerPaths;
  const byKey = new Map(former.map((each) => [pathKey(each), each]));
  byKey.delete(pathKey(path));
  return { ...group, path, formerPaths: [...byKey.values()].sort() };
}

/** Puts the group, provided that every path that would lead to it is free. */
export function putGroup(draft: Draft, group: Group, fromFile = false): Group {
  const paths = [group.path, ...group.formerPaths].map(checkPathLength);
  for (const path of paths) draft.groups.prefetchKey(pathKey(path));
  for (const path of paths) {
    const holder = draft.groups.byKey(pathKey(path));
    if (!holder || holder.id === group.id) continue;
    if (pathKey(holder.path) !== pathKey(path) && draft.may("view", holder))
      refuse("group.pathReserved", { path, group: holder.path }, "name");
    refuse("group.nameTaken", { path }, "name");
  }
  const previous = draft.groups.any(group.id);
  claimGroupNumber(draft, group, previous, fromFile);
  claimPosixName(draft, group, previous);
  checkFilter(draft, group, previous);
  return draft.groups.put(group);
}
