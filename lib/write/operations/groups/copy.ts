import { joinPath, pathKey } from "@/lib/model/folder";
import type { Grant } from "@/lib/model/grant";
import type { Group } from "@/lib/model/group";
import type { IntentOf } from "@/lib/model/intents/intent";
import { hasEnded } from "@/lib/model/membership";
import { has } from "@/lib/model/rights";
import type { Draft } from "@/lib/write/draft/draft";
import { namedFolder, refuseFolder, requireGroup, requireRight, usableGroup } from "@/lib/write/draft/resolve";
import { putMembership } from "@/lib/write/operations/members/set-terms";
import { setComposite } from "./compose";
import { addGroup } from "./create";
import { prefetchReferences } from "./delete";
import { noteUse } from "./nest";

/** Memberships and rights in groups that the actor may not view are left out, since for them those do not exist. */
export function copyGroup(draft: Draft, intent: IntentOf<"group.copy">): number {
  const source = requireGroup(draft, intent.group, "read");
  const parts = new Set(intent.parts);
  prefetchReferences(draft, source);
  if (parts.has("attributes")) requireRight(draft, source, "attrRead");
  if (parts.has("grantsOn")) requireRight(draft, source, "admin");

  const folder = namedFolder(draft, intent.folder);
  const suffix = intent.suffixOnClash ? freeSuffix(draft, joinPath(folder.path, source.name)) : "";
  const fields = {
    ...(intent.fields.name || intent.fields.displayName
      ? intent.fields
      : { name: source.name + suffix, displayName: source.displayName + suffix }),
    // A lab cannot be without its PI.
    kind: source.kind === "lab" && !parts.has("members") ? "group" : source.kind,
    description: source.description,
    ...(parts.has("attributes") && { types: source.types, attributes: source.attributes }),
  } as const;
  const copy = addGroup(draft, folder, fields, { folderRef: intent.folder });

  if (source.composite) {
    for (const id of [source.composite.leftId, source.composite.rightId])
      noteUse(draft, copy, usableGroup(draft, { id }, "read", "group"));
    setComposite(draft, copy, source.composite);
  }
  if (parts.has("members")) copyMembers(draft, source, copy);
  if (parts.has("parents")) copyParents(draft, source, copy);
  if (parts.has("grantsOn"))
    draft.grants.setAll(
      draft.grants.on("group", source.id).map((grant) => ({ ...grant, targetId: copy.id })),
      true,
    );
  if (parts.has("grantsHeld")) {
    const held = draft.grants.heldBy(source.id);
    for (const { on, targetId } of held) (on === "group" ? draft.groups : draft.folders).prefetch(targetId);
    draft.grants.setAll(
      held.filter((grant) => mayPassOn(draft, grant)).map((grant) => ({ ...grant, holderId: copy.id })),
      true,
    );
  }
  return copy.id;
}

function freeSuffix(draft: Draft, path: string): string {
  const suffix = (number: number): string => (number === 1 ? "" : `.${number}`);
  for (let number = 1; ; number++) {
    // Asked for ahead, so that a name that is taken many times costs few passes.
    for (const ahead of [2 * number, 2 * number + 1]) draft.groups.prefetchKey(pathKey(path + suffix(ahead)));
    if (!draft.groups.byKey(pathKey(path + suffix(number)))) return suffix(number);
  }
}

function copyMembers(draft: Draft, source: Group, copy: Group): void {
  const members = draft.memberships.membersOf(source.id).filter(({ terms }) => !hasEnded(terms, draft.now));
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

function copyParents(draft: Draft, source: Group, copy: Group): void {
  for (const { groupId, terms } of draft.memberships.groupsOf(source.id)) {
    const parent = draft.groups.known(groupId);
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
