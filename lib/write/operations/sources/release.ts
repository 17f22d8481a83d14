import { type Membership, membershipOf } from "@/lib/model/fields/membership";
import type { Group } from "@/lib/model/group";
import type { IntentOf } from "@/lib/model/intents/intent";
import { hasEnded, holdsAt } from "@/lib/model/membership";
import { nameOf } from "@/lib/model/person";
import { reason, refuse } from "@/lib/model/problems";
import type { Listing } from "@/lib/model/source";
import { listFor } from "@/lib/write/draft/cache";
import type { Draft } from "@/lib/write/draft/draft";
import { lookUpGroup } from "@/lib/write/draft/resolve";
import { putGroup } from "@/lib/write/operations/groups/place";
import { rejectedGroupIds } from "@/lib/write/operations/members/prune";
import { dropMembership, putMembership } from "@/lib/write/operations/members/set-terms";
import { isAppointed } from "./list-member";

/** A member whom the source listed, and no longer does. `others` are the listings of the sources that still may. */
type Dropped = { memberId: number; terms: Membership; own: Listing; others: Listing[] };

export function releaseMembers(draft: Draft, intent: IntentOf<"source.release">): number {
  const { source } = draft.access.actor;
  if (!source) return refuse("forbidden.sysadmin", { action: "run a source" });
  const isSpared = (id: number): boolean => !!intent.isSpared || rejectedGroupIds(draft).has(id);
  const group = lookUpGroup(draft, intent.group);
  if (!group || draft.listings.released.has(group.id)) return group?.id ?? 0;

  const counts = { size: 0, kept: 0 };
  const dropped: Dropped[] = [];
  for (const memberId of listFor(draft.stored.membersOf, group.id)) {
    const terms = draft.stored.memberships.get(group.id, memberId);
    if (!terms) continue;
    const listings = draft.listings.of(group.id, memberId);
    const own = listings.find(({ sourceId }) => sourceId === source.id);
    if (!hasEnded(terms, draft.now)) counts.size++;
    if (own && !hasEnded(terms, draft.now)) counts.kept++;
    if (own && !draft.memberships.wasNamed(group.id, memberId))
      dropped.push({ memberId, terms, own, others: listings.filter((each) => each !== own) });
  }
  draft.journal.set(draft.listings.released, group.id, counts);

  // A group that has been moved out of the folder keeps its members, and the source lets go of them.
  if (!draft.may("update", group)) for (const { memberId } of dropped) draft.listings.set(group.id, memberId, null);
  else if (dropped.length > 0 && isSpared(group.id))
    draft.warn(reason("replace.rejectedRows", { group: group.displayName }));
  else {
    for (const each of dropped) release(draft, group, each);
    if (group.kind === "lab") keepLed(draft, group);
  }
  return group.id;
}

function release(draft: Draft, group: Group, { memberId, terms, own, others }: Dropped): void {
  draft.listings.set(group.id, memberId, null);
  if (hasEnded(terms, draft.now)) return;
  if (isAppointed(draft, terms, [own, ...others])) {
    const person = nameOf(draft.people.known(memberId));
    if (others.length === 0) draft.warn(reason("source.leaderStays", { person, group: group.displayName }));
  } else if (others.length === 0) dropMembership(draft, group, memberId);
  else if (isAppointed(draft, terms, others)) {
    const role = others.find((other) => other.role !== "member")?.role ?? "member";
    putMembership(draft, group, draft.people.known(memberId), membershipOf({ ...terms, role }));
  }
}

/** A lab needs a PI, and a run that was refused for that would remove nobody at all. */
function keepLed(draft: Draft, lab: Group): void {
  const lasts = (terms: Membership | null, id: number): boolean =>
    terms?.role === "pi" && !terms.endsAt && holdsAt(terms, draft.now) && draft.people.known(id).active;
  if (draft.memberships.pisOf(lab.id).some(({ terms, memberId }) => lasts(terms, memberId))) return;
  if (lab.id < 0) {
    if (draft.labsExcused.has(lab.id)) return;
    putGroup(draft, { ...lab, kind: "group" });
    draft.warn(reason("source.notLab", { group: lab.displayName }));
    return;
  }
  for (const id of draft.stored.pisOf.get(lab.id)) {
    const terms = draft.stored.memberships.get(lab.id, id);
    if (!terms || !lasts(terms, id)) continue;
    draft.memberships.set(lab.id, id, terms);
    draft.listings.set(lab.id, id, "pi");
    draft.warn(reason("source.piStays", { person: nameOf(draft.people.known(id)), group: lab.displayName }));
  }
}
