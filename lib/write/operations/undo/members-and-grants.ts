import { quoted } from "@/lib/base/words";
import { sameTerms } from "@/lib/model/fields/membership";
import { EVERYONE, grantKey, SHARE } from "@/lib/model/grant";
import type { Group } from "@/lib/model/group";
import type { IntentOf } from "@/lib/model/intents/intent";
import { refuse } from "@/lib/model/problems";
import { has } from "@/lib/model/rights";
import type { Draft } from "@/lib/write/draft/draft";
import { anyMember, holdFolder, isGroup, type Member, memberName, requireLead } from "@/lib/write/draft/resolve";
import { noteRestoredUse } from "@/lib/write/operations/groups/nest";
import { authorizeTerms, dropMembership, putMembership } from "@/lib/write/operations/members/set-terms";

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

export function undoMember(
  draft: Draft,
  { groupId, memberId, from, to, editedSince, incidental }: IntentOf<"undo.member">,
): number {
  const group = draft.groups.known(groupId);
  const member = anyMember(draft, memberId) ?? beyondReach(incidental);
  const current = draft.memberships.get(groupId, memberId);
  if (group.deleted) return to ? refuse("undo.hidden", {}) : memberId;
  if (!draft.may(incidental ? "update" : "view", group) || !mayUse(draft, member, group, to ? "read" : "view"))
    beyondReach(incidental);
  authorizeTerms(draft, group, memberId, to);

  if (sameTerms(current, to)) return memberId;
  if (!isGroup(member) && member.erased) refuse("undo.erased", {});
  if (editedSince || member.deleted || !sameTerms(current, from))
    refuse("undo.conflict", { subject: `The membership of ${memberName(member)} in ${quoted(group.displayName)}` });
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
  const isHeld = draft.grants.on(grant.on, target.id).some((other) => grantKey(other) === grantKey(grant));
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
