import { editsMembers } from "@/lib/access/policy";
import { dayAfter, dayOf } from "@/lib/base/dates";
import type { Membership } from "@/lib/model/fields/membership";
import { membershipOf, PLAIN_MEMBERSHIP, sameTerms, type Terms, withTerms } from "@/lib/model/fields/membership";
import type { Group } from "@/lib/model/group";
import type { IntentOf } from "@/lib/model/intents/intent";
import { hasEnded, hasStarted } from "@/lib/model/membership";
import { reason, refuse } from "@/lib/model/problems";
import type { GroupRef, MemberRef } from "@/lib/model/refs";
import type { Draft } from "@/lib/write/draft/draft";
import {
  findPerson,
  isGroup,
  type Member,
  memberName,
  requireGroup,
  requireMember,
  requirePerson,
  requirePickable,
  requireRight,
} from "@/lib/write/draft/resolve";
import { noteUse } from "@/lib/write/operations/groups/nest";
import { updatePerson } from "@/lib/write/operations/people/edit";
import { refuseByHand } from "@/lib/write/operations/rules/filter";
import { authorizeTerms, dropMembership, putMembership } from "./set-terms";

export function addMember(draft: Draft, intent: IntentOf<"member.add">): number {
  const { group, member } = pairOf(draft, intent, "read");
  return setTerms(draft, group, member, termsOnAdding(draft, group, member, intent), intent.promote);
}

export function termsOnAdding(draft: Draft, group: Group, member: Member, intent: IntentOf<"member.add">): Membership {
  const current = draft.memberships.get(group.id, member.id);
  let terms = termsFrom(draft, member, current, intent);
  // Adding someone whose membership has ended starts a new one, unless the request itself says that it has ended.
  if (current && hasEnded(current, draft.now) && !(intent.ends && hasEnded(terms, draft.now)))
    terms = termsFrom(draft, member, null, intent);

  if (intent.endsIfNew && !intent.ends && !isGroup(member) && (!current || hasEnded(current, draft.now)))
    terms = termsFrom(draft, member, terms, { ends: intent.endsIfNew });
  if (intent.atOnce && !hasStarted(terms, draft.now)) terms = termsFrom(draft, member, terms, { starts: null });

  if (draft.memberships.wasNamed(group.id, member.id))
    draft.warn(
      reason(
        "row.repeated",
        { member: memberName(member), group: group.displayName, differs: !sameTerms(current, terms) },
        "member",
      ),
    );
  return terms;
}

export function updateMember(draft: Draft, intent: IntentOf<"member.update">): number {
  const { group, member, current } = onRecord(draft, intent);
  return setTerms(draft, group, member, termsFrom(draft, member, current, intent), intent.promote);
}

export function extendMember(draft: Draft, { by, ...pair }: IntentOf<"member.extend">): number {
  const { group, member, current } = onRecord(draft, pair);
  const { endsAt } = current;
  const from = endsAt && endsAt > draft.now ? endsAt : draft.now;
  const ends = "until" in by ? by.until : dayAfter(dayOf(from, "end", draft.access.settings.timeZone), by);
  // Before the terms are judged, so that a bad date is refused whoever is chosen.
  const next = termsFrom(draft, member, current, { ends });
  const isLonger = endsAt !== null && (next.endsAt === null || next.endsAt > endsAt);
  return setTerms(draft, group, member, isLonger ? next : current, false);
}

function onRecord(
  draft: Draft,
  refs: { group: GroupRef; member: MemberRef },
): { group: Group; member: Member; current: Membership } {
  const { group, member } = pairOf(draft, refs, "read");
  requireRight(draft, group, "update");
  const current =
    draft.memberships.get(group.id, member.id) ??
    refuse("member.notInGroup", { member: memberName(member), group: group.displayName }, "member");
  return { group, member, current };
}

export function removeMember(draft: Draft, intent: IntentOf<"member.remove">): number {
  const { group, member } = pairOf(draft, intent, "view");
  authorizeTerms(draft, group, member.id, null);
  // Succeeding would tell the caller that someone is out whom the rule may still let in.
  if (group.composite) refuse("group.isComposite", { group: group.displayName }, "group");
  if (group.filter) refuseByHand(group);
  dropMembership(draft, group, member.id);
  return member.id;
}

export function copyGroups(draft: Draft, intent: IntentOf<"member.copyGroups">): number {
  if (!editsMembers(draft.access)) refuse("forbidden.sysadmin", { action: "copy someone’s groups" });
  const from = requirePerson(draft, intent.from);
  const to = requirePerson(draft, intent.to);
  const theirs = draft.memberships.groupsOf(from.id).filter(({ terms }) => !hasEnded(terms, draft.now));
  const groups = draft.groups
    .knownAll(theirs.map(({ groupId }) => groupId))
    .filter((group) => !group.filter && draft.may("read", group) && draft.may("update", group));
  for (const group of groups) draft.stored.memberships.prefetch(group.id, to.id);
  for (const { id } of groups) addMember(draft, { type: "member.add", group: { id }, member: { id: to.id } });
  return to.id;
}

/** Someone who may not edit the members learns nothing about anybody but themselves. */
function pairOf(
  draft: Draft,
  refs: { group: GroupRef; member: MemberRef },
  rightOnMember: "read" | "view",
): { group: Group; member: Member } {
  const group = requireGroup(draft, refs.group, "view");
  if (!draft.may("update", group)) {
    const isSelf = !("path" in refs.member) && findPerson(draft, refs.member)?.id === draft.access.actor.personId;
    if (!isSelf) requireRight(draft, group, "update");
  }
  const member = requireMember(draft, refs.member, rightOnMember);
  if (!draft.memberships.get(group.id, member.id)) requirePickable(draft, refs.member, member);
  return { group, member };
}

function termsFrom({ access }: Draft, member: Member, base: Membership | null, terms: Terms): Membership {
  const blank = isGroup(member) ? membershipOf({ isGroup: true }) : PLAIN_MEMBERSHIP;
  return withTerms(base ?? blank, terms, access.settings.timeZone);
}

export function setTerms(
  draft: Draft,
  group: Group,
  member: Member,
  terms: Membership,
  promote: boolean | undefined,
): number {
  authorizeTerms(draft, group, member.id, terms);
  const needsSiteRole =
    terms.role === "pi" &&
    group.kind === "lab" &&
    !isGroup(member) &&
    member.siteRole === "user" &&
    !hasEnded(terms, draft.now);
  if (needsSiteRole && promote && draft.access.sysadmin)
    updatePerson(draft, { person: { id: member.id }, fields: { siteRole: "pi" } });
  // The rule about labs would find this too, but would blame every item that touched the lab's PIs.
  else if (needsSiteRole) refuse("lab.piNeedsSiteRole", { person: memberName(member), lab: group.displayName }, "role");
  putMembership(draft, group, member, terms);
  if (isGroup(member)) noteUse(draft, group, member);
  return member.id;
}
