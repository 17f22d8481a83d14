import type { AnyIntent, IntentOf } from "@/lib/model/intents/intent";
import type { Draft } from "@/lib/write/draft/draft";
import { defineAttribute, deleteAttribute, updateAttribute } from "./attributes/define";
import { copyFolder } from "./folders/copy";
import { createFolder, deleteFolder, ensureFolder, updateFolder } from "./folders/edit";
import { giveGrant, takeGrant } from "./grants/give-and-take";
import { editAttribute } from "./groups/attribute";
import { composeGroup, requireGroups } from "./groups/compose";
import { copyGroup } from "./groups/copy";
import { createGroup, ensureGroup } from "./groups/create";
import { deleteGroup } from "./groups/delete";
import { updateGroup } from "./groups/edit";
import { cutUse, keepUse } from "./groups/uses";
import { addMember, copyGroups, extendMember, removeMember, updateMember } from "./members/edit";
import { pruneMembers } from "./members/prune";
import { createPerson } from "./people/create";
import { deletePerson, demotePerson, offboardPerson, updatePerson } from "./people/edit";
import { ensurePerson } from "./people/ensure";
import { erasePerson } from "./people/erase";
import { mergePeople } from "./people/merge";
import { provisionPerson, reprovisionPerson } from "./people/provision";
import { editSshKey } from "./posix/ssh-keys";
import { operateAsSource } from "./sources/bounds";
import { deactivateMissing } from "./sources/people";
import { releaseMembers } from "./sources/release";
import { undoGrant, undoMember } from "./undo/members-and-grants";
import { undoAttribute, undoPerson } from "./undo/people";
import { undoFolder, undoGroup } from "./undo/records";

/** Authorizes, checks the rules and edits the draft, or refuses. Returns the id of what it acted on. */
type Operation<Intent> = (draft: Draft, intent: Intent) => number;

export const OPERATIONS: { [Type in AnyIntent["type"]]: Operation<IntentOf<Type>> } = {
  "person.create": createPerson,
  "person.ensure": (draft, intent) =>
    draft.people.once(intent, () => draft.people.known(ensurePerson(draft, intent))).id,
  "person.update": updatePerson,
  "person.sshKey": editSshKey,
  "person.demote": demotePerson,
  "person.provision": provisionPerson,
  "person.reprovision": reprovisionPerson,
  "person.offboard": offboardPerson,
  "person.delete": deletePerson,
  "person.merge": mergePeople,
  "person.erase": erasePerson,
  "attribute.define": defineAttribute,
  "attribute.update": updateAttribute,
  "attribute.delete": deleteAttribute,
  "folder.create": createFolder,
  "folder.ensure": ensureFolder,
  "folder.update": updateFolder,
  "folder.copy": copyFolder,
  "folder.delete": deleteFolder,
  "group.create": createGroup,
  "group.ensure": ensureGroup,
  "group.update": updateGroup,
  "group.compose": composeGroup,
  "group.require": requireGroups,
  "group.attribute": editAttribute,
  "group.copy": copyGroup,
  "group.keepUse": keepUse,
  "group.cutUse": cutUse,
  "group.delete": deleteGroup,
  "member.add": addMember,
  "member.update": updateMember,
  "member.extend": extendMember,
  "member.remove": removeMember,
  "member.prune": pruneMembers,
  "member.copyGroups": copyGroups,
  "grant.give": giveGrant,
  "grant.take": takeGrant,
  "source.release": releaseMembers,
  "source.deactivate": deactivateMissing,
  "undo.person": undoPerson,
  "undo.attribute": undoAttribute,
  "undo.folder": undoFolder,
  "undo.group": undoGroup,
  "undo.member": undoMember,
  "undo.grant": undoGrant,
};

const byType: Operation<AnyIntent> = (draft, intent) =>
  (OPERATIONS[intent.type] as Operation<AnyIntent>)(draft, intent);

export function operate(draft: Draft, intent: AnyIntent): number {
  const { source } = draft.access.actor;
  return source ? operateAsSource(draft, intent, source, byType) : byType(draft, intent);
}
