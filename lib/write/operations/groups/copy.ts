import { mayWriteRules } from "@/lib/access/policy";
import { joinPath, pathKey } from "@/lib/model/folder";
import type { Grant, Target } from "@/lib/model/grant";
import type { Group } from "@/lib/model/group";
import type { CopyPart, GroupFields } from "@/lib/model/intents/groups";
import type { IntentOf } from "@/lib/model/intents/intent";
import { hasEnded } from "@/lib/model/membership";
import { reason } from "@/lib/model/problems";
import { has } from "@/lib/model/rights";
import type { Draft } from "@/lib/write/draft/draft";
import { namedFolder, refuseFolder, requireGroup, requireRight, usableGroup } from "@/lib/write/draft/resolve";
import { putMembership } from "@/lib/write/operations/members/set-terms";
import { setComposite } from "./compose";
import { addGroup } from "./create";
import { prefetchReferences } from "./delete";
import { noteUse } from "./nest";

/** Where several things are copied together, what referred to one of them refers to its copy. */
export type Twins = Record<Target, Map<number, number>>;

const twinOf = (twins: Twins, on: Target, id: number): number => twins[on].get(id) ?? id;

export const twinGrant = (twins: Twins, grant: Grant): Grant => ({
  ...grant,
  targetId: twinOf(twins, grant.on, grant.targetId),
  holderId: twinOf(twins, "group", grant.holderId),
});

export function copyGroup(draft: Draft, intent: IntentOf<"group.copy">): number {
  const source = requireGroup(draft, intent.group, "read");
  const parts = new Set(intent.parts);
  prefetchReferences(draft, source);
  requireToCopy(draft, source, parts);

  const folder = namedFolder(draft, intent.folder);
  const suffix = intent.suffixOnClash ? freeSuffix(draft.groups, joinPath(folder.path, source.name)) : "";
  const names =
    intent.fields.name || intent.fields.displayName
      ? intent.fields
      : { name: source.name + suffix, displayName: source.displayName + suffix };
  const copy = addGroup(
    draft,
    folder,
    { ...names, ...copiedFields(draft, source, parts) },
    { folderRef: intent.folder },
  );
  fillCopy(draft, source, copy, parts, { group: new Map(), folder: new Map() });
  return copy.id;
}

export function requireToCopy(draft: Draft, source: Group, parts: Set<CopyPart>): void {
  if (parts.has("attributes")) requireRight(draft, source, "attrRead");
  if (parts.has("grantsOn")) requireRight(draft, source, "admin");
}

export function copiedFields({ access }: Draft, source: Group, parts: Set<CopyPart>): GroupFields {
  return {
    // A lab cannot be without its PI.
    kind: source.kind === "lab" && !parts.has("members") ? "group" : source.kind,
    description: source.description,
    membershipMonths: source.membershipMonths,
    reviewMonths: source.reviewMonths,
    filter: mayWriteRules(access) ? source.filter : null,
    ...(parts.has("attributes") && { types: source.types, attributes: source.attributes }),
  };
}

/** Memberships and rights in groups that the actor may not view are left out, since for them those do not exist. */
export function fillCopy(draft: Draft, source: Group, copy: Group, parts: Set<CopyPart>, twins: Twins): void {
  if (source.composite) {
    const leftId = twinOf(twins, "group", source.composite.leftId);
    const rightId = twinOf(twins, "group", source.composite.rightId);
    for (const id of [leftId, rightId]) noteUse(draft, copy, usableGroup(draft, { id }, "read", "group"));
    setComposite(draft, copy, { ...source.composite, leftId, rightId });
  }
  if (source.filter && !copy.filter) draft.warn(reason("rule.notCopied", { group: source.displayName }));
  if (parts.has("members") && !copy.filter) copyMembers(draft, source, copy, twins);
  if (parts.has("parents")) copyParents(draft, source, copy, twins);
  if (parts.has("grantsOn"))
    draft.grants.setAll(
      draft.grants.on("group", source.id).map((grant) => ({ ...twinGrant(twins, grant), targetId: copy.id })),
      true,
    );
  if (parts.has("grantsHeld")) {
    const held = draft.grants.heldBy(source.id).map((grant) => ({ ...twinGrant(twins, grant), holderId: copy.id }));
    for (const { on, targetId } of held) (on === "group" ? draft.groups : draft.folders).prefetch(targetId);
    draft.grants.setAll(
      held.filter((grant) => mayPassOn(draft, grant)),
      true,
    );
  }
}

export function freeSuffix(table: Draft["groups" | "folders"], path: string): string {
  const suffix = (number: number): string => (number === 1 ? "" : `.${number}`);
  for (let number = 1; ; number++) {
    // Asked for ahead, so that a name that is taken many times costs few passes.
    for (const ahead of [2 * number, 2 * number + 1]) table.prefetchKey(pathKey(path + suffix(ahead)));
    if (!table.byKey(pathKey(path + suffix(number)))) return suffix(number);
  }
}

function copyMembers(draft: Draft, source: Group, copy: Group, twins: Twins): void {
  const members = draft.memberships
    .membersOf(source.id)
    .filter(({ terms }) => !hasEnded(terms, draft.now))
    .map(({ memberId, terms }) => ({ memberId: twinOf(twins, "group", memberId), terms }));
  for (const { memberId, terms } of members) {
    if (terms.isGroup) draft.edges.prefetch(copy.id, memberId);
    // Read for its lock, so that nobody is copied while they are being deleted.
    else draft.people.prefetch(memberId);
  }
  for (const { memberId, terms } of members) {
    const group = terms.isGroup ? draft.groups.known(memberId) : undefined;
    if (group && !draft.may("read", group)) continue;
    putMembership(draft, copy, group ?? draft.people.known(memberId), terms);
    if (group) noteUse(draft, copy, group);
  }
}

function copyParents(draft: Draft, source: Group, copy: Group, twins: Twins): void {
  for (const { groupId, terms } of draft.memberships.groupsOf(source.id)) {
    const parent = draft.groups.known(twinOf(twins, "group", groupId));
    if (hasEnded(terms, draft.now) || !draft.may("view", parent)) continue;
    requireRight(draft, parent, "update");
    putMembership(draft, parent, copy, terms);
  }
}

function mayPassOn(draft: Draft, { on, targetId }: Grant): boolean {
  if (on === "group") {
    const target = draft.groups.known(targetId);
    if (draft.may("view", target)) requireRight(draft, target, "admin");
    return draft.may("view", target);
  }
  const folder = draft.folders.known(targetId);
  const rights = draft.rightsOnFolder(folder);
  if (rights !== 0 && !has(rights, "admin")) refuseFolder(draft, folder, "give rights on");
  return rights !== 0;
}
