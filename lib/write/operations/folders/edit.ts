import { isDeepStrictEqual } from "node:util";
import { folderRights } from "@/lib/access/policy";
import { blankOf, withInput } from "@/lib/model/fields/field";
import { FOLDER_FIELDS } from "@/lib/model/fields/folder";
import { type Folder, joinPath, pathKey, ROOT_ID, splitPath } from "@/lib/model/folder";
import type { Group } from "@/lib/model/group";
import type { FolderFields } from "@/lib/model/intents/folders";
import type { IntentOf } from "@/lib/model/intents/intent";
import { refuse } from "@/lib/model/problems";
import type { FolderRef } from "@/lib/model/refs";
import { has } from "@/lib/model/rights";
import { checkName } from "@/lib/model/values";
import { listFor } from "@/lib/write/draft/cache";
import type { Draft } from "@/lib/write/draft/draft";
import {
  findFolder,
  holdFolder,
  maySeeFolder,
  namedFolder,
  refuseFolder,
  requireFolder,
} from "@/lib/write/draft/resolve";
import { checkPathLength, putGroup, relocated } from "@/lib/write/operations/groups/place";

export function createFolder(draft: Draft, intent: IntentOf<"folder.create">): number {
  return addFolder(draft, namedFolder(draft, intent.parent), intent.fields, intent.parent).id;
}

export function addFolder(draft: Draft, parent: Folder, fields: FolderFields, parentRef: FolderRef): Folder {
  requireCreate(draft, parent, parentRef);
  const name = checkName(fields.name ?? "");
  const blank = { ...blankOf(FOLDER_FIELDS), id: draft.newId(), parentId: parent.id, name, displayName: name };
  const folder = putFolder(draft, withFields(blank, fields));

  const { access } = draft;
  const inheritsAdmin = parent.id < 0 || has(folderRights(access, draft.lineageOf(parent)), "admin");
  if (access.actor.personId !== null && !inheritsAdmin)
    draft.grants.set({ on: "folder", targetId: folder.id, holderId: access.actor.personId, privilege: "admin" }, true);
  return folder;
}

function requireCreate(draft: Draft, parent: Folder, ref?: FolderRef): void {
  if (!has(draft.rightsOnFolder(parent), "create")) refuseFolder(draft, parent, "create folders in", ref);
}

/** The folder at this path, made if it is missing. */
export function folderAt(draft: Draft, path: string): Folder {
  // One that the actor may not see is as good as missing: they are refused its creation, or told that its name is taken.
  const find = (each: string): Folder | null => {
    const folder = findFolder(draft, { path: each });
    return folder && maySeeFolder(draft, folder) ? folder : null;
  };
  const existing = find(path);
  if (existing) return existing;
  checkPathLength(path);
  const names = path.split(":");
  const paths = names.map((_, index) => names.slice(0, index + 1).join(":"));
  for (const each of paths) draft.folders.prefetchKey(pathKey(each));
  return paths.reduce((parent, each, index) => {
    const name = checkName(names[index] ?? "");
    return find(each) ?? addFolder(draft, parent, { name }, { path: parent.path });
  }, draft.folders.known(ROOT_ID));
}

export function ensureFolder(draft: Draft, { path, fields = {}, inExistingFolder }: IntentOf<"folder.ensure">): number {
  if (inExistingFolder) {
    const parent = { path: splitPath(path).folderPath };
    requireCreate(draft, namedFolder(draft, parent), parent);
  }
  const folder = folderAt(draft, path);
  if (isDeepStrictEqual(withFields(folder, fields), folder)) return folder.id;
  return updateFolder(draft, { folder: { id: folder.id }, fields });
}

export function updateFolder(draft: Draft, intent: Omit<IntentOf<"folder.update">, "type">): number {
  const folder = holdFolder(draft, intent.folder);
  const parentId = intent.parent ? namedFolder(draft, intent.parent).id : folder.parentId;
  return editFolder(draft, folder, { ...withFields(folder, intent.fields), parentId }, intent.keepOldPaths ?? true).id;
}

function withFields(folder: Folder, fields: FolderFields): Folder {
  const next = withInput(FOLDER_FIELDS, folder, fields);
  // A display name that was never set apart from the name keeps up with it.
  const follows = fields.displayName === undefined && folder.displayName === folder.name;
  return { ...next, displayName: (!follows && next.displayName) || next.name };
}

/** For a folder that the actor holds. Everything beneath follows a new path. */
export function editFolder(draft: Draft, folder: Folder, next: Folder, keepOldPaths: boolean): Folder {
  if (folder.parentId === null || next.parentId === null) return refuse("folder.isRoot", {});
  if (next.parentId !== folder.parentId) {
    const parent = requireFolder(draft, { id: next.parentId });
    requireCreate(draft, parent);
    if (draft.lineageOf(parent).includes(folder.id)) refuse("folder.intoItself", { folder: folder.path }, "folder");
  }
  const moved = putFolder(draft, next);
  if (moved.path === folder.path) return moved;

  // A level at a time, so that the passes needed follow the tree's depth and not its size.
  const groups: Group[] = [];
  for (let level = [moved]; level.length > 0; ) {
    const inside = contentsOf(draft, level);
    groups.push(...inside.groups);
    level = inside.folders.map((child) => draft.folders.put(withPath(draft, child)));
  }
  const placed = groups.map((group) =>
    relocated(group, joinPath(draft.folders.known(group.folderId).path, group.name), keepOldPaths),
  );
  for (const { path } of placed) draft.groups.prefetchKey(pathKey(path));
  for (const group of placed) putGroup(draft, group);
  return moved;
}

function withPath(draft: Draft, folder: Folder): Folder {
  return {
    ...folder,
    path: checkPathLength(joinPath(requireFolder(draft, { id: folder.parentId ?? ROOT_ID }).path, folder.name)),
  };
}

export function putFolder(draft: Draft, folder: Folder): Folder {
  const placed = withPath(draft, folder);
  if ((findFolder(draft, { path: placed.path })?.id ?? folder.id) !== folder.id)
    refuse("folder.nameTaken", { path: placed.path }, "name");
  return draft.folders.put(placed);
}

export function contentsOf(draft: Draft, parents: Folder[]): { folders: Folder[]; groups: Group[] } {
  const { subfolders, groupsInFolder } = draft.stored;
  const ids = new Set(parents.map(({ id }) => id));
  for (const id of ids) if (id > 0) for (const cache of [subfolders, groupsInFolder]) cache.prefetch(id);
  const folderIds = new Set([...[...ids].flatMap((id) => listFor(subfolders, id)), ...draft.folders.edited.keys()]);
  const groupIds = new Set([...[...ids].flatMap((id) => listFor(groupsInFolder, id)), ...draft.groups.edited.keys()]);
  for (const id of groupIds) draft.groups.prefetch(id);
  return {
    folders: draft.folders
      .knownAll([...folderIds])
      .filter((folder) => !folder.deleted && ids.has(folder.parentId ?? 0)),
    groups: draft.groups.knownAll([...groupIds]).filter((group) => !group.deleted && ids.has(group.folderId)),
  };
}

export function deleteFolder(draft: Draft, intent: Pick<IntentOf<"folder.delete">, "folder">): number {
  const folder = holdFolder(draft, intent.folder);
  if (folder.parentId === null) refuse("folder.isRoot", {});
  const { folders, groups } = contentsOf(draft, [folder]);
  if (folders.length + groups.length > 0) refuse("folder.notEmpty", { folder: folder.path });
  draft.grants.setAll(draft.grants.on("folder", folder.id), false);
  return draft.folders.put({ ...folder, deleted: true }).id;
}
