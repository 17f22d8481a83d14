import { isDeepStrictEqual } from "node:util";
import { mayAddPeople, mayCreateIn } from "@/lib/access/policy";
import { quoted } from "@/lib/base/words";
import { type Folder, joinPath, ROOT_ID } from "@/lib/model/folder";
import type { Group, Kind } from "@/lib/model/group";
import type { IntentOf } from "@/lib/model/intents/intent";
import type { Reversal } from "@/lib/model/intents/undo";
import { nameOf } from "@/lib/model/person";
import { reason, refuse } from "@/lib/model/problems";
import { has } from "@/lib/model/rights";
import type { Draft } from "@/lib/write/draft/draft";
import { holdFolder, requireFolder, requireRight } from "@/lib/write/draft/resolve";
import { deleteFolder, editFolder, putFolder } from "@/lib/write/operations/folders/edit";
import { setComposite } from "@/lib/write/operations/groups/compose";
import { deleteGroup } from "@/lib/write/operations/groups/delete";
import { editGroup } from "@/lib/write/operations/groups/edit";
import { noteRestoredUse } from "@/lib/write/operations/groups/nest";
import { putGroup, relocated } from "@/lib/write/operations/groups/place";
import { authorizeEdit, putPerson } from "@/lib/write/operations/people/edit";

/** These say together what something is called and where it is, so they go back together or not at all. */
const PLACE = ["name", "displayName", "nameFollows", "folderId", "parentId", "formerPaths"];

/** The fields that are to be left as they are, and reported: those on which a later change has the last word. */
function conflicts<Row>(row: Row, { from, to, editedSince = [] }: Reversal<Row>): string[] {
  const fields = Object.keys(to) as (keyof Row & string)[];
  const overlaid = fields.filter(
    (field) =>
      field !== "formerPaths" &&
      !isDeepStrictEqual(row[field], to[field]) &&
      (editedSince.includes(field) || !isDeepStrictEqual(row[field], from[field])),
  );
  const isPlaced = "path" in (row as object) && overlaid.some((field) => PLACE.includes(field));
  return fields.filter((field) => overlaid.includes(field) || (isPlaced && PLACE.includes(field)));
}

/** The reversal of the fields that can go back. If that is none of them, it refuses. */
function standing<Row extends { deleted: boolean }>(
  draft: Draft,
  row: Row,
  reversal: Reversal<Row>,
  subject: string,
): Reversal<Row> {
  const left = conflicts(row, reversal);
  const to = Object.fromEntries(Object.entries(reversal.to).filter(([field]) => !left.includes(field))) as Partial<Row>;
  const isGone = left.includes("deleted") || (row.deleted && to.deleted === undefined);
  if (isGone || Object.keys(to).length === 0) refuse("undo.conflict", { subject });
  if (left.length > 0) draft.warn(reason("undo.conflict", { subject: `Part of ${subject.replace(/^The /, "the ")}` }));
  return { ...reversal, to };
}

const reversed = <Row extends { deleted: boolean }>(
  draft: Draft,
  row: Row,
  reversal: Reversal<Row>,
  subject: string,
): Row => ({
  ...row,
  ...standing(draft, row, reversal, subject).to,
});

function keep({ id, early }: Reversal<unknown>, subject: string, reason: string): number {
  return early ? id : refuse("undo.inUse", { subject, reason });
}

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

export function undoPerson(draft: Draft, intent: IntentOf<"undo.person">): number {
  const { id, to, own } = intent;
  const { access, stored } = draft;
  stored.heldPeople.get(id);
  const person = draft.people.known(id);
  const name = nameOf(person);
  if (to.deleted === undefined) {
    authorizeEdit(draft, id, Object.keys(to));
    const next = reversed(draft, person, intent, name);
    return next.email || next.username ? putPerson(draft, next).id : refuse("undo.conflict", { subject: name });
  }

  if (to.deleted === person.deleted) return id;
  const mayDecide = access.sysadmin || (own && mayAddPeople(access) && person.siteRole === "user");
  if (!to.deleted)
    return mayDecide ? putPerson(draft, reversed(draft, person, intent, name)).id : refuse("forbidden.undo", {});
  if (!mayDecide) return keep(intent, name, "only a system administrator may remove them");
  if (intent.keptBecause) return keep(intent, name, intent.keptBecause);
  if (draft.memberships.groupsOf(id).length + draft.grants.heldBy(id).length > 0)
    return keep(intent, name, "they still belong somewhere");
  return putPerson(draft, { ...person, deleted: true }).id;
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
  if (draft.memberships.membersOf(id).length > 0)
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
