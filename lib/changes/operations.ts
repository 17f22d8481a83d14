import { giveGrant, takeGrant } from "@/lib/access/plan-grants";
import { createFolder, deleteFolder, ensureFolder, updateFolder } from "@/lib/folders/plan-folders";
import { composeGroup, requireGroups } from "@/lib/groups/plan-compose";
import { copyGroup } from "@/lib/groups/plan-copy";
import { createGroup, ensureGroup } from "@/lib/groups/plan-create";
import { deleteGroup } from "@/lib/groups/plan-delete";
import { updateGroup } from "@/lib/groups/plan-edit";
import { addMember, copyGroups, removeMember, updateMember } from "@/lib/members/plan-members";
import { pruneMembers } from "@/lib/members/plan-prune";
import { createPerson, ensurePerson } from "@/lib/people/plan-create";
import { deletePerson, offboardPerson, updatePerson } from "@/lib/people/plan-edit";
import { undoGrant, undoMember } from "@/lib/undo/plan-links";
import { undoFolder, undoGroup, undoPerson } from "@/lib/undo/plan-records";
import type { Draft } from "./draft/draft";
import type { AnyIntent, IntentOf } from "./intents";

/** Authorizes, checks the rules and edits the draft, or refuses. Returns the id of what it acted on. */
type Operation<Intent> = (draft: Draft, intent: Intent) => number;

export const OPERATIONS: { [Type in AnyIntent["type"]]: Operation<IntentOf<Type>> } = {
  "person.create": createPerson,
  "person.ensure": (draft, intent) =>
    draft.people.once(intent, () => draft.people.known(ensurePerson(draft, intent))).id,
  "person.update": updatePerson,
  "person.offboard": offboardPerson,
  "person.delete": deletePerson,
  "folder.create": createFolder,
  "folder.ensure": ensureFolder,
  "folder.update": updateFolder,
  "folder.delete": deleteFolder,
  "group.create": createGroup,
  "group.ensure": ensureGroup,
  "group.update": updateGroup,
  "group.compose": composeGroup,
  "group.require": requireGroups,
  "group.copy": copyGroup,
  "group.delete": deleteGroup,
  "member.add": addMember,
  "member.update": updateMember,
  "member.remove": removeMember,
  "member.prune": pruneMembers,
  "member.copyGroups": copyGroups,
  "grant.give": giveGrant,
  "grant.take": takeGrant,
  "undo.person": undoPerson,
  "undo.folder": undoFolder,
  "undo.group": undoGroup,
  "undo.member": undoMember,
  "undo.grant": undoGrant,
};

export function operate(draft: Draft, intent: AnyIntent): number {
  return (OPERATIONS[intent.type] as Operation<AnyIntent>)(draft, intent);
}
