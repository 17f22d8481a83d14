import { keyOf, tidy } from "@/lib/base/normalize";
import { everyItem } from "@/lib/base/pacing";
import { pathKey, splitPath } from "@/lib/model/folder";
import type { AnyIntent, IntentOf, Item } from "@/lib/model/intents/intent";
import type { MemberRef } from "@/lib/model/refs";
import type { Stored } from "./draft/stored";
import { loadPending } from "./store/load";
import type { Loading } from "./store/load-records";

/**
 * Loads what the bulk of a large request will ask for, to spare it the passes that would find that out. Only speed
 * depends on this: whatever it misses, planning asks for.
 */
export async function prefetchAll(loading: Loading, items: Item[]): Promise<void> {
  const { stored } = loading;
  // The rows of a file share their references, so each is looked at once.
  const ids = new Map<MemberRef, number>();
  const note = (ref: MemberRef, records: Stored["people" | "groups"]): void => {
    if (ids.has(ref)) return;
    ids.set(ref, 0);
    prefetch(stored, ref, records);
  };
  const undone: IntentOf<"undo.member">[] = [];
  await everyItem(items, ({ intents }) => {
    const [first] = intents;
    if (first?.type === "person.ensure" && intents.length === 1)
      prefetch(stored, first.who ?? first.fields, stored.people);
    for (const intent of intents) {
      if (intent.type === "person.ensure" && intent.fields.attributes)
        for (const name in intent.fields.attributes) stored.attributes.idByKey.prefetch(keyOf(name));
      if ("member" in intent) {
        note(intent.group, stored.groups);
        note(intent.member, stored.people);
      } else if (takesWholeGroup(intent)) note(intent.group, stored.groups);
      else if (intent.type === "undo.member") undone.push(intent);
      else if (intent.type === "undo.person" || intent.type === "undo.group") prefetchForUndo(stored, intent);
    }
  });
  await everyItem(undone, ({ groupId, memberId }) => {
    stored.people.byId.prefetch(memberId);
    if (!stored.membersOf.isPending(groupId)) stored.memberships.prefetch(groupId, memberId);
  });
  await loadPending(loading);

  let areGroupsNew = true;
  await everyItem(ids.keys(), (ref) => {
    const id = idOf(stored, ref);
    if (id) ids.set(ref, id);
    else if ("path" in ref) prefetchFolders(stored, ref.path);
    areGroupsNew &&= !id || !("id" in ref || "path" in ref);
  });
  // Groups that do not exist yet have no members to load.
  await everyItem(areGroupsNew ? [] : items, ({ intents }) => {
    for (const intent of intents) {
      const groupId = "member" in intent || takesWholeGroup(intent) ? ids.get(intent.group) : 0;
      const memberId = groupId && "member" in intent && ids.get(intent.member);
      if (groupId && memberId) stored.memberships.prefetch(groupId, memberId);
      else if (groupId && takesWholeGroup(intent)) stored.membersOf.prefetch(groupId);
    }
  });
  await loadPending(loading);
}

const takesWholeGroup = (intent: AnyIntent): intent is IntentOf<"member.prune" | "source.release"> =>
  intent.type === "member.prune" || intent.type === "source.release";

function prefetchForUndo(stored: Stored, intent: IntentOf<"undo.person" | "undo.group">): void {
  if (intent.type === "undo.person") {
    stored.heldPeople.prefetch(intent.id);
    if (intent.to.deleted) for (const cache of [stored.groupsOf, stored.grantsHeldBy]) cache.prefetch(intent.id);
  } else {
    stored.groups.byId.prefetch(intent.id);
    if (intent.to.deleted)
      for (const cache of [stored.above, stored.membersOf, stored.groupsOf, stored.grantsOn.group, stored.grantsHeldBy])
        cache.prefetch(intent.id);
  }
}

function prefetch(stored: Stored, ref: MemberRef, byId: Stored["people" | "groups"]): void {
  if ("id" in ref) byId.byId.prefetch(ref.id);
  else if ("path" in ref) stored.groups.idByKey.prefetch(pathKey(ref.path));
  else {
    if (ref.email) stored.people.idByKey.prefetch(keyOf(ref.email));
    if (ref.username) stored.people.idByKey.prefetch(keyOf(ref.username));
    if (ref.alias) stored.people.idByKey.prefetch(keyOf(ref.alias));
    if (ref.externalId && !ref.byLogin) stored.externalIds.prefetch(tidy(ref.externalId));
  }
}

function prefetchFolders(stored: Stored, path: string): void {
  stored.folders.idByKey.prefetch(pathKey(splitPath(path).folderPath));
}

function idOf(stored: Stored, ref: MemberRef): number | null | undefined {
  if ("id" in ref) return ref.id;
  if ("path" in ref) return stored.groups.idByKey.peek(pathKey(ref.path));
  return stored.people.idByKey.peek(keyOf(ref.email || ref.username || ""));
}
