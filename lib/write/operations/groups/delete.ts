import type { Group } from "@/lib/model/group";
import type { IntentOf } from "@/lib/model/intents/intent";
import { refuse } from "@/lib/model/problems";
import { listFor } from "@/lib/write/draft/cache";
import type { Draft } from "@/lib/write/draft/draft";
import { requireGroup, requireLead, visibleName } from "@/lib/write/draft/resolve";
import { dropMembership } from "@/lib/write/operations/members/set-terms";
import { requireUnkept } from "@/lib/write/operations/sources/kept";
import { setComposite } from "./compose";
import { cutFromRule } from "./uses";

export function deleteGroup(
  draft: Draft,
  intent: Pick<IntentOf<"group.delete">, "group" | "cutRules" | "evenIfKept">,
): number {
  const group = requireGroup(draft, intent.group, "admin");
  requireLead(draft, group, "delete it");
  prefetchReferences(draft, group);

  const composites = draft.groups.knownAll(draft.edges.above(group.id)).filter((parent) => parent.composite);
  // Without a preview, only a rule that was made without asking, and that the actor cannot change, gives way.
  const stands = (outer: Group): boolean =>
    !intent.cutRules && (draft.may("admin", outer) || !listFor(draft.stored.borrowers, group.id).includes(outer.id));
  if (composites.some(stands))
    refuse("group.isFactor", {
      group: group.displayName,
      composites: composites.filter(stands).map((each) => visibleName(draft, each)),
    });
  if (!intent.evenIfKept || !draft.access.sysadmin) requireUnkept(draft, group);
  for (const { id } of composites) cutFromRule(draft, draft.groups.known(id), group);
  for (const { memberId } of draft.memberships.membersOf(group.id)) dropMembership(draft, group, memberId);
  for (const { groupId } of draft.memberships.groupsOf(group.id))
    dropMembership(draft, draft.groups.known(groupId), group.id);
  const held = draft.grants.heldBy(group.id);
  // Read, so that the preview can tell which of them the actor may see.
  draft.groups.knownAll(held.flatMap(({ on, targetId }) => (on === "group" ? [targetId] : [])));
  draft.folders.knownAll(held.flatMap(({ on, targetId }) => (on === "folder" ? [targetId] : [])));
  draft.grants.setAll([...draft.grants.on("group", group.id), ...held], false);
  return draft.groups.put({ ...setComposite(draft, group, null), formerPaths: [], deleted: true }).id;
}

/** Asks at once for everything that refers to the group, or that it refers to. */
export function prefetchReferences({ stored }: Draft, { id }: Group): void {
  if (id < 0) return;
  for (const cache of [stored.above, stored.membersOf, stored.groupsOf, stored.grantsOn.group, stored.grantsHeldBy])
    cache.prefetch(id);
}
