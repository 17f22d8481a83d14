import { membershipOf } from "@/lib/model/fields/membership";
import { pathKey } from "@/lib/model/folder";
import { type Composite, type Group, HAND_KEPT_SUFFIX } from "@/lib/model/group";
import type { IntentOf } from "@/lib/model/intents/intent";
import { refuse } from "@/lib/model/problems";
import type { Draft } from "@/lib/write/draft/draft";
import { requireGroup, usableGroup } from "@/lib/write/draft/resolve";
import { dropEnded, dropMembership, putMembership } from "@/lib/write/operations/members/set-terms";
import { keepInCharge, refuseByHand } from "@/lib/write/operations/rules/filter";
import { addGroup } from "./create";
import { nest, noteMovedUse, noteUse } from "./nest";

export function composeGroup(draft: Draft, { group: ref, rule }: IntentOf<"group.compose">): number {
  const group = requireGroup(draft, ref, "admin");
  const composite = rule && {
    operator: rule.operator,
    leftId: usableGroup(draft, rule.left, "read", "left").id,
    rightId: usableGroup(draft, rule.right, "read", "right").id,
  };
  for (const id of composite ? [composite.leftId, composite.rightId] : [])
    noteUse(draft, group, draft.groups.known(id));
  if (composite) dropEnded(draft, group);
  return setComposite(draft, group, composite).id;
}

/** Checks the rules about composites. The caller has authorized it. */
export function setComposite(draft: Draft, group: Group, composite: Composite | null): Group {
  if (group.composite)
    for (const id of [group.composite.leftId, group.composite.rightId]) draft.edges.set(group.id, id, false);
  if (composite) {
    requireComposable(group);
    if (new Set([group.id, composite.leftId, composite.rightId]).size < 3) refuse("composite.sameGroup", {}, "right");
    if (draft.memberships.membersOf(group.id).length > 0) refuse("group.hasMembers", { group: group.displayName });
    nest(draft, group, draft.groups.known(composite.leftId), "left");
    nest(draft, group, draft.groups.known(composite.rightId), "right");
  }
  return draft.groups.put({ ...group, composite });
}

function requireComposable(group: Group): void {
  if (group.filter) refuse("rule.unfitGroup", { group: group.displayName, what: "combine two groups" });
  if (group.kind === "lab") refuse("composite.lab", { group: group.displayName });
  if (group.kind === "entity") refuse("group.isEntity", { group: group.displayName });
}

/** The helper groups have Grouper's names, which its clients look for. */
export function requireGroups(draft: Draft, intent: IntentOf<"group.require">): number {
  const group = requireGroup(draft, intent.group, "admin");
  requireComposable(group);
  const byPath = new Map(
    intent.required.map((ref) => usableGroup(draft, ref, "read", "required")).map((each) => [each.path, each]),
  );
  const required = [...byPath.values()].sort((a, b) => (a.path < b.path ? -1 : 1));

  const existed = draft.groups.byKey(pathKey(group.path + HAND_KEPT_SUFFIX));
  if (group.composite && !existed) refuse("group.isComposite", { group: group.displayName });
  const handKept = helperOf(draft, group, HAND_KEPT_SUFFIX, "hand-kept");
  const outer = setComposite(draft, group, null);
  moveMembers(draft, outer, handKept);
  if (!existed) shareGrants(draft, group, handKept);

  const combine = (owner: Group, left: Group, operator: Composite["operator"], right: Group): Group => {
    for (const factor of [left, right]) noteUse(draft, owner, factor);
    return setComposite(draft, owner, { operator, leftId: left.id, rightId: right.id });
  };
  let counted = handKept;
  if (intent.withExceptions) {
    const both = helperOf(draft, group, "_systemOfRecordAndIncludes", "hand-kept and included");
    for (const member of [handKept, exceptionsOf(draft, group, "_includes", "included")])
      putMembership(draft, both, member, membershipOf({ isGroup: true }));
    const owner = required.length === 0 ? outer : helperOf(draft, group, "_includesMinusExcludes", "after exceptions");
    counted = combine(owner, both, "complement", exceptionsOf(draft, group, "_excludes", "excluded"));
  } else if (required.length === 0) putMembership(draft, outer, handKept, membershipOf({ isGroup: true }));
  required.reduce((left, right, index) => {
    const stillToCome = required.length - 1 - index;
    const owner =
      stillToCome === 0 ? outer : helperOf(draft, group, `_requireGroups${stillToCome}`, `step ${index + 1}`);
    return combine(owner, left, "intersection", right);
  }, counted);
  return group.id;
}

/** Whoever could edit the group's members by hand can edit those of its helper. */
function shareGrants(draft: Draft, group: Group, helper: Group): void {
  draft.grants.setAll(
    draft.grants.on("group", group.id).map((grant) => ({ ...grant, targetId: helper.id })),
    true,
  );
}

function exceptionsOf(draft: Draft, group: Group, suffix: string, label: string): Group {
  const existed = draft.groups.byKey(pathKey(group.path + suffix));
  const helper = helperOf(draft, group, suffix, label);
  if (!existed) shareGrants(draft, group, helper);
  return helper;
}

function helperOf(draft: Draft, group: Group, suffix: string, label: string): Group {
  const existing = draft.groups.byKey(pathKey(group.path + suffix));
  if (existing)
    return draft.may("admin", existing) ? existing : refuse("group.nameTaken", { path: group.path + suffix });
  return addGroup(draft, draft.folders.known(group.folderId), {
    name: group.name + suffix,
    displayName: `${group.displayName} (${label})`,
  });
}

function moveMembers(draft: Draft, from: Group, to: Group): void {
  const members = draft.memberships.membersOf(from.id);
  for (const { memberId } of members) draft.stored.memberships.prefetch(to.id, memberId);
  for (const { memberId, terms } of members) {
    dropMembership(draft, from, memberId);
    if (memberId === to.id) continue;
    if (to.filter) refuseByHand(to);
    if (terms.isGroup) {
      putMembership(draft, to, draft.groups.known(memberId), terms);
      noteMovedUse(draft, from, to, memberId);
    } else draft.memberships.set(to.id, memberId, terms);
    keepInCharge(draft, from, memberId, terms);
  }
}
