import { quoted } from "@/lib/base/words";
import { type Membership, sameTerms } from "@/lib/model/fields/membership";
import { EVERYONE, grantKey, SHARE } from "@/lib/model/grant";
import type { Group } from "@/lib/model/group";
import type { IntentOf } from "@/lib/model/intents/intent";
import type { Person } from "@/lib/model/person";
import { refuse } from "@/lib/model/problems";
import { has } from "@/lib/model/rights";
import type { Draft } from "@/lib/write/draft/draft";
import { anyMember, holdFolder, isGroup, type Member, memberName, requireLead } from "@/lib/write/draft/resolve";
import { noteRestoredUse } from "@/lib/write/operations/groups/nest";
import { authorizeTerms, dropMembership, putMembership } from "@/lib/write/operations/members/set-terms";
import { outranks, passesOn } from "@/lib/write/operations/people/merge";
import { requireAsRuled } from "@/lib/write/operations/rules/filter";

const beyondReach = (incidental: boolean): never => refuse(incidental ? "undo.hidden" : "forbidden.undo", {});

/** A group that this undo restores gets back the members and grants that it had, whoever they are. */
function mayUse(draft: Draft, member: Member, owner: Group | null, right: "read" | "view"): boolean {
  return (
    !isGroup(member) ||
    member.deleted ||
    draft.may(right, member) ||
    (!!owner && !!draft.groups.before(owner.id)?.deleted)
  );
}

/** Whoever lives on for a merged record. */
const survivorOf = (draft: Draft, member: Member): Person | null =>
  !isGroup(member) && member.mergedInto ? draft.people.get(member.mergedInto) : null;

/** Gives the terms, or keeps those that the member has if they are better, as a merge would. */
function putBetter(draft: Draft, group: Group, member: Member, terms: Membership): void {
  const own = draft.memberships.get(group.id, member.id);
  if (own && !outranks(terms, own, draft.now)) return;
  authorizeTerms(draft, group, member.id, terms);
  putMembership(draft, group, member, terms);
}

export function undoMember(
  draft: Draft,
  { groupId, memberId, from, to, editedSince, incidental, changeId }: IntentOf<"undo.member">,
): number {
  const group = draft.groups.known(groupId);
  const member = anyMember(draft, memberId) ?? beyondReach(incidental);
  const current = draft.memberships.get(groupId, memberId);
  if (group.deleted) return to ? refuse("undo.hidden", {}) : memberId;
  if (!draft.may(incidental ? "update" : "view", group) || !mayUse(draft, member, group, to ? "read" : "view"))
    beyondReach(incidental);
  // A listing that the change opened goes with it.
  authorizeTerms(draft, group, memberId, to, ({ addedBy }) => !to && addedBy !== changeId);

  const survivor = survivorOf(draft, member);
  if (survivor && !isGroup(member)) {
    if (to && !editedSince && passesOn(member, survivor)) putBetter(draft, group, survivor, to);
    else if (to || draft.memberships.get(groupId, survivor.id))
      refuse("undo.merged", { from: memberName(member), subject: `membership in ${quoted(group.displayName)}` });
    return memberId;
  }
  if (sameTerms(current, to)) return memberId;
  // This very undo has made them a member, in the place of a record that was merged into theirs.
  if (to && current && !from && !editedSince && !draft.stored.memberships.get(groupId, memberId)) {
    putBetter(draft, group, member, to);
    return memberId;
  }
  if (!isGroup(member) && member.erased) refuse("undo.erased", {});
  if (editedSince || member.deleted || !sameTerms(current, from))
    refuse("undo.conflict", { subject: `The membership of ${memberName(member)} in ${quoted(group.displayName)}` });
  requireAsRuled(draft, group, memberId, to);
  if (to) putMembership(draft, group, member, to);
  else dropMembership(draft, group, memberId);
  if (to && isGroup(member)) noteRestoredUse(draft, group, member);
  return memberId;
}

export function undoGrant(draft: Draft, { grant, held, incidental, editedSince }: IntentOf<"undo.grant">): number {
  const group = grant.on === "group" ? draft.groups.known(grant.targetId) : null;
  const target = group ?? draft.folders.known(grant.targetId);
  if (target.deleted) return held ? refuse("undo.hidden", {}) : target.id;
  if (!has(group ? draft.rightsOn(group) : draft.rightsOnFolder(draft.folders.known(target.id)), "admin"))
    beyondReach(incidental);
  if (!group) holdFolder(draft, { id: target.id });

  if (held && group?.kind === "lab" && grant.privilege === "admin")
    requireLead(draft, group, "let others administer it");
  const isHeldBy = (holderId: number): boolean =>
    draft.grants.on(grant.on, target.id).some((other) => grantKey(other) === grantKey({ ...grant, holderId }));
  const record = grant.holderId === EVERYONE ? null : draft.people.any(grant.holderId);
  const survivor = record && survivorOf(draft, record);
  if (record && survivor) {
    if (held && !editedSince && passesOn(record, survivor)) draft.grants.set({ ...grant, holderId: survivor.id }, true);
    else if (held || isHeldBy(survivor.id))
      refuse("undo.merged", { from: memberName(record), subject: `right on ${quoted(target.displayName)}` });
    return target.id;
  }
  const isHeld = isHeldBy(grant.holderId);
  if (editedSince && isHeld !== held) refuse("undo.conflict", { subject: `A right on ${quoted(target.displayName)}` });
  if (held && grant.holderId !== EVERYONE) {
    const holder = anyMember(draft, grant.holderId);
    if (!holder || holder.deleted)
      return refuse("undo.conflict", { subject: `A holder of rights on ${quoted(target.displayName)}` });
    if (grant.privilege !== SHARE && !mayUse(draft, holder, group, "read")) beyondReach(incidental);
  }
  draft.grants.set(grant, held);
  return target.id;
}
