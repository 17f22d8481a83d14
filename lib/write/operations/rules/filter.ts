// What holds for a group that follows a filter. `follow-rules.ts` gives it its members, after the last item.

import { requireRuleWriter } from "@/lib/access/policy";
import { keyOf } from "@/lib/base/normalize";
import type { Attribute } from "@/lib/model/attribute";
import { type Membership, PLAIN_MEMBERSHIP, sameTerms } from "@/lib/model/fields/membership";
import type { Group } from "@/lib/model/group";
import { hasStarted } from "@/lib/model/membership";
import { refuse } from "@/lib/model/problems";
import { attributeNamesIn, type Rule, ruleOf } from "@/lib/read/rules/rule";
import type { Draft } from "@/lib/write/draft/draft";
import { requireUnkept } from "@/lib/write/operations/sources/kept";

export function authorizeFilter({ access }: Draft, before: string | null, after: string | null): void {
  if (before !== after) requireRuleWriter(access);
}

/** A file asks about each of its rows. */
const RULES = new WeakMap<Group, Rule>();

/** Reading the attributes keeps them as they are until the change ends. */
function ruleIn({ attributes }: Draft, group: Group): Rule {
  let rule = RULES.get(group);
  if (!rule) {
    const keys = attributeNamesIn(group.filter ?? "").map(keyOf);
    for (const key of keys) attributes.prefetchKey(key);
    rule = ruleOf(
      group.filter ?? "",
      keys.flatMap((key) => attributes.byKey(key) ?? []),
    );
    RULES.set(group, rule);
  }
  return rule;
}

/** For a group that is being put. A filter that is new, or comes back with its group, is checked and takes over. */
export function checkFilter(draft: Draft, group: Group, previous: Group | null): void {
  if (!group.filter || group.deleted) return;
  const unfit = (what: string): never => refuse("rule.unfitGroup", { group: group.displayName, what }, "filter");
  if (group.kind === "lab") unfit("be a lab, whose PI decides who is in it");
  if (group.kind === "entity") unfit("be a service identity, which has no members");
  if (group.composite) unfit("combine two groups");
  if (previous?.filter === group.filter && !previous.deleted) return;

  requireUnkept(draft, group);
  draft.journal.set(draft.rulesSet, group.id, ruleIn(draft, group));
  for (const { memberId, terms } of draft.memberships.membersOf(group.id)) {
    keepInCharge(draft, group, memberId, terms);
    if (!terms.isGroup) continue;
    draft.edges.set(group.id, memberId, false);
    draft.memberships.set(group.id, memberId, null);
  }
}

/** A rule gives no role, so the managers would lose the group that they were managing. */
export function keepInCharge(draft: Draft, group: Group, memberId: number, terms: Membership): void {
  if (terms.role !== "member" && hasStarted(terms, draft.now) && terms.endsAt === null)
    draft.grants.set({ on: "group", targetId: group.id, holderId: memberId, privilege: "admin" }, true);
}

export function refuseByHand({ displayName }: Group): never {
  return refuse("group.hasFilter", { group: displayName }, "group");
}

/** A request may say what the rule says, as an export that is sent back does. Null is "not a member". */
export function requireAsRuled(draft: Draft, group: Group, memberId: number, terms: Membership | null): void {
  if (!group.filter) return;
  const person = draft.people.any(memberId);
  if (!sameTerms(terms, person && ruleIn(draft, group).passes(person) ? PLAIN_MEMBERSHIP : null)) refuseByHand(group);
}

/** The paths of the groups whose rules use an attribute that the change holds. */
export function rulesUsing({ groups, stored }: Draft, { id, name }: Attribute): string[] {
  const key = keyOf(name);
  const standing = id < 0 ? [] : stored.rulesUsing.get(key).filter((group) => !groups.edited.has(group.id));
  const planned = [...groups.edited.values()].filter(
    ({ filter, deleted }) => filter && !deleted && attributeNamesIn(filter).map(keyOf).includes(key),
  );
  return [...standing, ...planned].map(({ path }) => path);
}

const MOST_NAMED = 10;

/** Refuses an edit of an attribute after which a rule could no longer use it. */
export function requireStillUsable(draft: Draft, previous: Attribute, next: Attribute): void {
  const [action, field] = next.deleted
    ? ["delete it"]
    : next.type !== previous.type
      ? ["change its type", "type"]
      : next.editedBy === "self" && previous.editedBy !== "self"
        ? ["let people edit it themselves", "editedBy"]
        : [];
  const groups = action ? rulesUsing(draft, previous).slice(0, MOST_NAMED) : [];
  if (action && groups.length > 0)
    refuse("rule.usesAttribute", { attribute: previous.displayName, groups, action }, field);
}
