// Every operation sets a membership through these, so the rules about memberships hold for all of them.

import { mayEditMembership, rightToEdit } from "@/lib/access/memberships";
import type { Membership } from "@/lib/model/fields/membership";
import { sameTerms } from "@/lib/model/fields/membership";
import type { Group } from "@/lib/model/group";
import { hasEnded } from "@/lib/model/membership";
import { refuse } from "@/lib/model/problems";
import type { Listing } from "@/lib/model/source";
import type { Draft } from "@/lib/write/draft/draft";
import { sourcesIn } from "@/lib/write/draft/listings";
import { anyMember, isGroup, type Member, memberName, requireLead, requireRight } from "@/lib/write/draft/resolve";
import { nest } from "@/lib/write/operations/groups/nest";
import { requireAsRuled } from "@/lib/write/operations/rules/filter";

/**
 * Whether the actor may take this member from the terms that they have now to `after`, where null is "not a member".
 * `binds` says which sources' listings stand in the way.
 */
export function authorizeTerms(
  draft: Draft,
  group: Group,
  memberId: number,
  after: Membership | null,
  binds = (_: Listing): boolean => !draft.access.actor.source,
): void {
  const keepers = draft.listings.of(group.id, memberId).filter(binds);
  const edit = {
    rights: draft.rightsOn(group),
    isSelf: memberId === draft.access.actor.personId,
    current: draft.memberships.get(group.id, memberId),
    next: after,
    now: draft.now,
    isKept: keepers.length > 0,
  };
  if (mayEditMembership(edit)) return;
  if (mayEditMembership({ ...edit, isKept: false })) {
    const member = anyMember(draft, memberId);
    const name = member && (!isGroup(member) || draft.may("view", member)) ? memberName(member) : "A member";
    refuse("member.kept", { member: name, group: group.displayName, sources: sourcesIn(keepers) }, "member");
  }
  requireRight(draft, group, "update");
  if (rightToEdit(edit) === "admin") requireRight(draft, group, "admin");
  requireLead(draft, group, "appoint, change or remove its PIs, and appoint its managers", "role");
}

export function putMembership(draft: Draft, group: Group, member: Member, terms: Membership): void {
  if (group.composite) refuse("group.isComposite", { group: group.displayName }, "group");
  if (group.kind === "entity") refuse("group.isEntity", { group: group.displayName }, "group");
  requireAsRuled(draft, group, member.id, terms);
  if (terms.startsAt && terms.endsAt && terms.endsAt <= terms.startsAt)
    refuse("date.order", { member: memberName(member) }, "ends");

  const before = draft.memberships.get(group.id, member.id);
  if (isGroup(member)) {
    if (terms.role !== "member") refuse("member.groupWithRole", { member: member.displayName }, "role");
    if (member.id === group.id) refuse("group.cycle", { loop: [group.path, group.path] }, "memberGroup");
    if (hasEnded(terms, draft.now)) draft.edges.set(group.id, member.id, false);
    else if (!before || hasEnded(before, draft.now)) nest(draft, group, member, "memberGroup");
  } else if ((terms.role === "pi" || before?.role === "pi") && !sameTerms(before, terms)) draft.watchLab(group.id);
  draft.memberships.set(group.id, member.id, terms);
}

export function dropMembership(draft: Draft, group: Group, memberId: number): void {
  const before = draft.memberships.get(group.id, memberId);
  if (before?.isGroup) draft.edges.set(group.id, memberId, false);
  if (before?.role === "pi") draft.watchLab(group.id);
  draft.memberships.set(group.id, memberId, null);
}

/** For a group that is to have no direct members. A replace leaves ended ones behind, and they must not stand in its way. */
export function dropEnded(draft: Draft, group: Group): void {
  for (const { memberId, terms } of draft.memberships.membersOf(group.id))
    if (hasEnded(terms, draft.now)) dropMembership(draft, group, memberId);
}
