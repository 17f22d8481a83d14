import { mayCreateIn } from "@/lib/access/policy";
import { quoted } from "@/lib/base/words";
import { type Folder, joinPath, ROOT_ID } from "@/lib/model/folder";
import type { Group, Kind } from "@/lib/model/group";
import type { IntentOf } from "@/lib/model/intents/intent";
import type { Reversal } from "@/lib/model/intents/undo";
import { refuse } from "@/lib/model/problems";
import { has } from "@/lib/model/rights";
import type { Draft } from "@/lib/write/draft/draft";
import { holdFolder, requireFolder, requireRight } from "@/lib/write/draft/resolve";
import { deleteFolder, editFolder, putFolder } from "@/lib/write/operations/folders/edit";
import { setComposite } from "@/lib/write/operations/groups/compose";
import { deleteGroup } from "@/lib/write/operations/groups/delete";
import { editGroup } from "@/lib/write/operations/groups/edit";
import { noteRestoredUse } from "@/lib/write/operations/groups/nest";
import { putGroup, relocated } from "@/lib/write/operations/groups/place";
import { dropMembership } from "@/lib/write/operations/members/set-terms";
import { keep, reversed, standing } from "./fields";

/**
 * Nobody holds a right on what is deleted, so it may be brought back by its folder's admin or by whoever deleted it.
 * To bring back what one's own undo took away is to create it again, and takes the right to.
 */
function requireRestoreIn(draft: Draft, folderId: number, { own, wasUndo }: Reversal<unknown>, kind?: Kind): Folder {
  const folder = draft.folders.known(folderId);
  const rights = draft.rightsOnFolder(folder);
  const inReach = draft.lineageOf(folder).includes(draft.access.actor.folderId ?? ROOT_ID);
  const mayCreate = kind ? mayCreateIn(draft.access, folderId, rights, kind) : has(rights, "create");
  if (!(own && inReach && (!wasUndo || mayCreate)) && !has(rights, "admin")) refuse("forbidden.undo", {});
  return folder.deleted ? refuse("folder.notFound", { folder: folder.path }) : folder;
}

export function undoFolder(draft: Draft, intent: IntentOf<"undo.folder">): number {
  const { id, to } = intent;
  const folder = draft.folders.known(id);
  const subject = `The folder ${quoted(folder.path)}`;
  if (to.deleted === folder.deleted) return id;
  if (to.deleted === false) {
    requireRestoreIn(draft, folder.parentId ?? ROOT_ID, intent);
    return putFolder(draft, reversed(draft, folder, intent, subject)).id;
  }
  if (!has(draft.rightsOnFolder(folder), "admin")) refuse("forbidden.undo", {});
  if (!to.deleted) {
    const next = reversed(draft, folder, intent, subject);
    // The groups beneath get their former paths back from items of their own.
    return editFolder(draft, holdFolder(draft, { id }), next, false).id;
  }
  if (intent.keptBecause) return keep(intent, subject, intent.keptBecause);
  return draft.grants.on("folder", id).length > 0
    ? keep(intent, subject, "rights have been given on it since")
    : deleteFolder(draft, { folder: { id } });
}

export function undoGroup(draft: Draft, intent: IntentOf<"undo.group">): number {
  const { id, to } = intent;
  const group = draft.groups.known(id);
  const subject = `The group ${quoted(group.displayName)}`;
  if (to.deleted === group.deleted) return id;
  if (to.deleted === false) {
    const folder = requireRestoreIn(draft, group.folderId, intent, group.kind);
    draft.excuseLab(id);
    return putGroup(draft, inFolder(reversed(draft, group, intent, subject), folder)).id;
  }
  if (group.deleted || (intent.incidental && !draft.may("admin", group))) refuse("undo.hidden", {});
  if (!draft.may("view", group)) refuse("forbidden.undo", {});
  if (to.deleted) return takeGroupBack(draft, group, intent, subject);

  requireRight(draft, group, "composite" in to ? "admin" : "view");
  const next = reversedGroup(group, standing(draft, group, intent, subject));
  // Whomever the rule has brought in goes with it. Later items put back the members that it found.
  if (group.filter && !next.filter)
    for (const { memberId } of draft.memberships.membersOf(id)) dropMembership(draft, group, memberId);
  if (!("composite" in to))
    return editGroup(draft, group, inFolder(next, requireFolder(draft, { id: next.folderId }))).id;
  const isRestored = draft.groups.before(id)?.deleted;
  for (const factorId of next.composite ? [next.composite.leftId, next.composite.rightId] : []) {
    if (draft.groups.known(factorId).deleted)
      refuse("undo.conflict", { subject: `A group in the rule of ${quoted(group.displayName)}` });
    if (!isRestored && !draft.may("read", draft.groups.known(factorId))) refuse("forbidden.undo", {});
    noteRestoredUse(draft, group, draft.groups.known(factorId));
  }
  return setComposite(draft, group, next.composite).id;
}

/** Former paths go back one by one, since moving the folder back has already altered the list. */
function reversedGroup(group: Group, { from, to }: Reversal<Group>): Group {
  const found = to.formerPaths;
  if (!found) return { ...group, ...to };
  const left = from.formerPaths ?? [];
  const formerPaths = [
    ...group.formerPaths.filter((path) => !left.includes(path)),
    ...found.filter((path) => !left.includes(path) || group.formerPaths.includes(path)),
  ];
  return { ...group, ...to, formerPaths };
}

const inFolder = (group: Group, folder: Folder): Group => relocated(group, joinPath(folder.path, group.name), false);

function takeGroupBack(draft: Draft, group: Group, intent: Reversal<Group>, subject: string): number {
  const { id } = group;
  requireRight(draft, group, "admin");
  if (intent.keptBecause) return keep(intent, subject, intent.keptBecause);
  if (!group.filter && draft.memberships.membersOf(id).length > 0)
    return keep(intent, subject, "it has members that this change did not add");
  const references = [
    draft.edges.above(id),
    draft.memberships.groupsOf(id),
    draft.grants.on("group", id),
    draft.grants.heldBy(id),
  ];
  return references.some((some) => some.length > 0)
    ? keep(intent, subject, "it has been put to use since")
    : deleteGroup(draft, { group: { id } });
}
