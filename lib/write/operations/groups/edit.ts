import { isDeepStrictEqual } from "node:util";
import { mayCreateIn, mayFoundLab, requireSysadmin } from "@/lib/access/policy";
import { namesWhere } from "@/lib/model/fields/field";
import { GROUP_FIELDS } from "@/lib/model/fields/group";
import type { Folder } from "@/lib/model/folder";
import type { Group, Kind } from "@/lib/model/group";
import type { IntentOf } from "@/lib/model/intents/intent";
import { reason, refuse } from "@/lib/model/problems";
import type { FolderRef } from "@/lib/model/refs";
import { has } from "@/lib/model/rights";
import type { Draft } from "@/lib/write/draft/draft";
import {
  namedFolder,
  refuseFolder,
  requireFolder,
  requireGroup,
  requireLead,
  requireRight,
} from "@/lib/write/draft/resolve";
import { dropEnded } from "@/lib/write/operations/members/set-terms";
import { authorizePosixGroup } from "@/lib/write/operations/posix/groups";
import { authorizeFilter } from "@/lib/write/operations/rules/filter";
import { putGroup } from "./place";
import { withFields } from "./set-fields";

export function requireCreateIn(draft: Draft, folder: Folder, kind: Kind, ref?: FolderRef): void {
  if (!mayCreateIn(draft.access, folder.id, draft.rightsOnFolder(folder), kind))
    refuseFolder(draft, folder, kind === "lab" ? "create labs in" : "create such groups in", ref);
}

const ATTRIBUTES = new Set<string>(namesWhere(GROUP_FIELDS, ({ editedWith }) => editedWith === "attrUpdate"));
const isAttribute = (field: string): boolean => ATTRIBUTES.has(field);

export function updateGroup(draft: Draft, intent: Omit<IntentOf<"group.update">, "type">): number {
  const named = Object.entries(intent.fields).flatMap(([field, value]) => (value === undefined ? [] : [field]));
  const onlyAttributes = !intent.folder && named.length > 0 && named.every(isAttribute);
  const group = requireGroup(draft, intent.group, onlyAttributes ? "attrUpdate" : "admin");
  const folder = intent.folder ? namedFolder(draft, intent.folder) : requireFolder(draft, { id: group.folderId });
  if (intent.fields.formerPaths?.some((path) => !group.formerPaths.includes(path)))
    requireSysadmin(draft.access, "give a group former paths");
  const placing = { folder, keepOldPath: intent.keepOldPath ?? true, numberOnClash: intent.numberOnClash };
  if (group.filter && intent.fields.filter === null)
    draft.warn(reason("rule.membersStay", { group: group.displayName }));
  return editGroup(draft, group, withFields(draft, group, intent.fields, placing)).id;
}

/** Authorizes and checks each difference between the two, except in the composite. */
export function editGroup(draft: Draft, group: Group, next: Group): Group {
  const changed = (Object.keys(next) as (keyof Group)[]).filter(
    (field) => !isDeepStrictEqual(group[field], next[field]),
  );
  if (changed.length === 0) return group;
  requireRight(draft, group, changed.every(isAttribute) ? "attrUpdate" : "admin");
  authorizePosixGroup(draft, group, next);
  authorizeFilter(draft, group.filter, next.filter);
  if (next.folderId !== group.folderId) {
    // Otherwise a manager could move the lab to a folder of their own, and there outrank its PI.
    requireLead(draft, group, "move it", "folder");
    requireCreateIn(draft, requireFolder(draft, { id: next.folderId }), next.kind);
  }
  if (next.kind !== group.kind) checkNewKind(draft, group, next.kind);
  return putGroup(draft, next);
}

function checkNewKind(draft: Draft, group: Group, kind: Kind): void {
  const folder = draft.folders.known(group.folderId);
  const rights = draft.rightsOnFolder(folder);
  const facts = { group: group.displayName };
  if (group.kind === "lab" && !has(rights, "admin")) refuseFolder(draft, folder, "turn labs into other groups in");
  if (kind === "lab") {
    if (!mayFoundLab(draft.access, rights)) refuseFolder(draft, folder, "create labs in");
    if (group.composite) refuse("group.isComposite", facts, "kind");
    draft.watchLab(group.id);
  }
  if (kind === "entity") {
    if (group.composite) refuse("group.isComposite", facts, "kind");
    dropEnded(draft, group);
    if (draft.memberships.membersOf(group.id).length > 0) refuse("group.hasMembers", facts, "kind");
  }
}
