import { type Folder, joinPath } from "@/lib/model/folder";
import type { Group } from "@/lib/model/group";
import type { IntentOf } from "@/lib/model/intents/intent";
import { refuse } from "@/lib/model/problems";
import { has } from "@/lib/model/rights";
import { NOT_LOADED } from "@/lib/write/draft/cache";
import type { Draft } from "@/lib/write/draft/draft";
import { namedFolder, refuseFolder } from "@/lib/write/draft/resolve";
import {
  copiedFields,
  fillCopy,
  freeSuffix,
  requireToCopy,
  type Twins,
  twinGrant,
} from "@/lib/write/operations/groups/copy";
import { addGroup } from "@/lib/write/operations/groups/create";
import { prefetchReferences } from "@/lib/write/operations/groups/delete";
import { addFolder, contentsOf } from "./edit";

/** It takes `read` on the folder itself, so that no group in it is hidden from the actor and left out. */
export function copyFolder(draft: Draft, intent: IntentOf<"folder.copy">): number {
  const source = namedFolder(draft, intent.folder);
  const right = intent.folderGrants ? "admin" : "read";
  if (!has(draft.rightsOnFolder(source), right))
    refuseFolder(draft, source, intent.folderGrants ? "administer" : "see the groups in", intent.folder);
  if (source.parentId === null) refuse("folder.isRoot", {});
  const parent = namedFolder(draft, intent.parent);
  if (draft.lineageOf(parent).includes(source.id)) refuse("folder.intoItself", { folder: source.path }, "folder");

  const { folders, groups } = subtreeOf(draft, source);
  const parts = new Set(intent.parts);
  for (const group of groups) prefetchReferences(draft, group);
  const twins: Twins = { group: new Map(), folder: new Map() };
  const copyOf = (id: number | null): Folder => draft.folders.known(twins.folder.get(id ?? 0) ?? parent.id);
  const suffix = freeSuffix(draft.folders, joinPath(parent.path, source.name));
  everyOne(folders, ({ id, parentId, name, displayName, description }) => {
    if (id !== source.id && !twins.folder.has(parentId ?? 0)) throw NOT_LOADED;
    const end = id === source.id ? suffix : "";
    const fields = { name: name + end, displayName: displayName + end, description };
    twins.folder.set(id, addFolder(draft, copyOf(parentId), fields, intent.parent).id);
  });
  const pairs: [Group, Group][] = [];
  everyOne(groups, (group) => {
    requireToCopy(draft, group, parts);
    const fields = { name: group.name, displayName: group.displayName, ...copiedFields(draft, group, parts) };
    const copy = addGroup(draft, copyOf(group.folderId), fields);
    twins.group.set(group.id, copy.id);
    pairs.push([group, copy]);
  });
  everyOne(pairs, ([group, copy]) => fillCopy(draft, group, copy, parts, twins));
  if (intent.folderGrants)
    everyOne(folders, ({ id }) =>
      draft.grants.setAll(
        draft.grants.on("folder", id).map((grant) => twinGrant(twins, grant)),
        true,
      ),
    );
  return copyOf(source.id).id;
}

/** Each folder comes after its parent. */
function subtreeOf(draft: Draft, top: Folder): { folders: Folder[]; groups: Group[] } {
  const levels = [{ folders: [top], groups: [] as Group[] }];
  for (const { folders } of levels) if (folders.length > 0) levels.push(contentsOf(draft, folders));
  return { folders: levels.flatMap(({ folders }) => folders), groups: levels.flatMap(({ groups }) => groups) };
}

/** Goes on past an item that lacks something, so that one pass asks for what all of them lack. */
function everyOne<Item>(items: Item[], work: (item: Item) => void): void {
  let lacking = false;
  for (const item of items) {
    try {
      work(item);
    } catch (error) {
      // Once the draft is incomplete a failure means nothing. A real one comes back in the last pass.
      if (error !== NOT_LOADED && !lacking) throw error;
      lacking = true;
    }
  }
  if (lacking) throw NOT_LOADED;
}
