// The uses of one group in others, as a member or in a rule, and the say that its admins have in them.

import { membershipOf } from "@/lib/model/fields/membership";
import type { Grant } from "@/lib/model/grant";
import { SHARE } from "@/lib/model/grant";
import type { Group } from "@/lib/model/group";
import type { IntentOf } from "@/lib/model/intents/intent";
import { reason, refuse } from "@/lib/model/problems";
import type { Draft } from "@/lib/write/draft/draft";
import { requireGroup, visibleName } from "@/lib/write/draft/resolve";
import { dropMembership, putMembership } from "@/lib/write/operations/members/set-terms";
import { setComposite } from "./compose";

function requireUse(
  draft: Draft,
  intent: IntentOf<"group.keepUse" | "group.cutUse">,
): { inner: Group; outer: Group; kept: Grant } {
  const inner = requireGroup(draft, intent.group, "admin");
  const outer = draft.groups.get(intent.outerId);
  if (!outer || !(isFactorOf(outer, inner.id) || draft.memberships.get(outer.id, inner.id)))
    return refuse("group.notFound", { group: `#${intent.outerId}` });
  return { inner, outer, kept: { on: "group", targetId: inner.id, holderId: outer.id, privilege: SHARE } };
}

const isFactorOf = ({ composite }: Group, id: number): boolean => composite?.leftId === id || composite?.rightId === id;

export function keepUse(draft: Draft, intent: IntentOf<"group.keepUse">): number {
  const { inner, kept } = requireUse(draft, intent);
  draft.grants.set(kept, true);
  return inner.id;
}

export function cutUse(draft: Draft, intent: IntentOf<"group.cutUse">): number {
  const { inner, outer, kept } = requireUse(draft, intent);
  draft.grants.set(kept, false);
  if (outer.composite) cutFromRule(draft, outer, inner);
  else {
    dropMembership(draft, outer, inner.id);
    draft.warn(reason("use.cut", { group: inner.displayName, outer: visibleName(draft, outer) }));
  }
  return inner.id;
}

/** Ends the rule of `outer` in a way that lets nobody in. Of "A or B" the other group stays; of any other rule, nobody. */
export function cutFromRule(draft: Draft, outer: Group, inner: Group): void {
  const rule = outer.composite;
  if (!rule) return;
  const other = draft.groups.known(rule.leftId === inner.id ? rule.rightId : rule.leftId);
  const handKept = setComposite(draft, outer, null);
  const isEmptied = rule.operator !== "union";
  if (!isEmptied) putMembership(draft, handKept, other, membershipOf({ isGroup: true }));
  draft.warn(reason("use.ruleEnded", { group: inner.displayName, outer: visibleName(draft, outer), isEmptied }));
  if (rule.operator === "complement" && rule.rightId === inner.id) endExclusionsOf(draft, handKept);
}

/** The group has lost people who were not the actor's to take away, and a rule that kept them out would let them in. */
function endExclusionsOf(draft: Draft, emptied: Group): void {
  const reached = new Set([emptied.id]);
  for (const id of reached)
    for (const parent of draft.groups.knownAll(draft.edges.above(id))) {
      reached.add(parent.id);
      if (parent.composite?.operator !== "complement" || parent.composite.rightId !== id) continue;
      setComposite(draft, parent, null);
      draft.warn(
        reason("use.ruleEnded", {
          group: visibleName(draft, emptied),
          outer: visibleName(draft, parent),
          isEmptied: true,
        }),
      );
    }
}
