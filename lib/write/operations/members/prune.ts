import type { Group } from "@/lib/model/group";
import type { IntentOf } from "@/lib/model/intents/intent";
import { hasEnded } from "@/lib/model/membership";
import { nameOf } from "@/lib/model/person";
import { reason, refuse } from "@/lib/model/problems";
import type { Draft } from "@/lib/write/draft/draft";
import type { Held } from "@/lib/write/draft/memberships";
import { lookUpGroup, requireGroup } from "@/lib/write/draft/resolve";
import { requireAsRuled } from "@/lib/write/operations/rules/filter";
import { authorizeTerms, dropMembership } from "./set-terms";

/** From this size on, losing more than half of the members needs confirming. */
const LARGE_GROUP = 10;

export function pruneMembers(draft: Draft, intent: IntentOf<"member.prune">): number {
  const { guards } = intent;
  const spoiled = guards && rejectedGroupIds(draft);
  const found = lookUpGroup(draft, intent.group);
  // The rows that named it have each been refused for the same reason, and that is enough said.
  if (guards && !(found && draft.may("update", found))) return 0;
  const group = requireGroup(draft, intent.group, "update");
  if (!draft.may("read", group)) {
    if (guards) draft.warn(reason("replace.unseen", { group: group.displayName }));
    return group.id;
  }
  // A file may spell one group in two ways.
  if (guards && draft.prunedGroups.has(group.id)) return group.id;
  draft.journal.set(draft.prunedGroups, group.id, true);

  const members = draft.memberships
    .membersOf(group.id)
    .filter(({ memberId, terms }) => !terms.isGroup || draft.may("view", draft.groups.known(memberId)));
  let leaving = members.filter(
    ({ memberId, terms }) =>
      (terms.isGroup ? intent.groups : intent.people) &&
      !hasEnded(terms, draft.now) &&
      !draft.memberships.wasNamed(group.id, memberId),
  );
  if (leaving.length === 0) return group.id;

  if (spoiled?.has(group.id)) {
    draft.warn(reason("replace.rejectedRows", { group: group.displayName }));
    return group.id;
  }
  if (group.filter) {
    for (const { memberId } of leaving) draft.people.prefetch(memberId);
    // Those whom the rule no longer passes go anyway.
    for (const { memberId } of leaving) requireAsRuled(draft, group, memberId, null);
    return group.id;
  }
  if (guards?.keepLeaders) leaving = withoutLeaders(draft, group, leaving);
  for (const { memberId } of leaving) authorizeTerms(draft, group, memberId, null);
  if (guards && !guards.force) requireModest(draft, group, members, leaving);
  for (const { memberId } of leaving) dropMembership(draft, group, memberId);
  return group.id;
}

/** Resolved, because two rows may spell one group differently. */
export function rejectedGroupIds(draft: Draft): Set<number> {
  const { refs, ids } = draft.rejectedGroups;
  for (const ref of refs) {
    const group = lookUpGroup(draft, ref);
    if (group) ids.add(group.id);
    refs.delete(ref);
  }
  return ids;
}

function withoutLeaders(draft: Draft, group: Group, leaving: Held[]): Held[] {
  const leads = ({ terms }: Held): boolean => terms.role !== "member";
  const kept = draft.people.knownAll(leaving.filter(leads).map(({ memberId }) => memberId));
  if (kept.length > 0)
    draft.warn(reason("replace.leadersKept", { group: group.displayName, people: kept.map(nameOf) }));
  return leaving.filter((held) => !leads(held));
}

function requireModest(draft: Draft, group: Group, members: Held[], leaving: Held[]): void {
  const wasCurrent = ({ memberId }: Held): boolean => {
    const before = draft.stored.memberships.get(group.id, memberId);
    return !!before && !hasEnded(before, draft.now);
  };
  const size = members.filter(wasCurrent).length;
  const removed = leaving.filter(wasCurrent).length;
  const remaining = members.filter(({ terms }) => !hasEnded(terms, draft.now)).length - removed;
  if (removed > 0 && (remaining === 0 || (size >= LARGE_GROUP && removed > size / 2)))
    refuse("replace.needsForce", { group: group.displayName, removed, members: size });
}
