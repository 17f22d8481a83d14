import { pathKey, splitPath } from "@/lib/folders/folder";
import { keyOf } from "@/lib/text/normalize";
import type { Stored } from "./draft/stored";
import type { Item } from "./intents";
import { everyItem } from "./pacing";
import type { GroupRef, MemberRef } from "./refs";
import { loadWanted } from "./store/load";
import type { Loading } from "./store/load-records";

/**
 * Loads what the bulk of a large request will ask for, to spare it the passes that would find that out. Only speed
 * depends on this: whatever it misses, planning asks for.
 */
export async function readAhead(loading: Loading, items: Item[]): Promise<void> {
  const { stored } = loading;
  const pairs = (visit: (group: GroupRef, member: MemberRef) => void): Promise<void> =>
    everyItem(items, ({ intents }) => {
      for (const intent of intents) {
        if ("member" in intent) visit(intent.group, intent.member);
        else if (intent.type === "undo.member") visit({ id: intent.groupId }, { id: intent.memberId });
      }
    });

  await pairs((group, member) => {
    want(stored, group, stored.groups);
    want(stored, member, stored.people);
  });
  await everyItem(items, ({ intents }) => {
    for (const intent of intents) if (intent.type === "person.ensure") want(stored, intent.fields, stored.people);
  });
  await loadWanted(loading);

  await pairs((group, member) => {
    const groupId = idOf(stored, group);
    const memberId = groupId && idOf(stored, member);
    if (groupId && memberId) stored.memberships.want(groupId, memberId);
    else if (!groupId && "path" in group) wantFolders(stored, group.path);
  });
  await loadWanted(loading);
}

function want(stored: Stored, ref: MemberRef, byId: Stored["people" | "groups"]): void {
  if ("id" in ref) byId.byId.want(ref.id);
  else if ("path" in ref) stored.groups.idByKey.want(pathKey(ref.path));
  else {
    if (ref.email) stored.people.idByKey.want(keyOf(ref.email));
    if (ref.username) stored.people.idByKey.want(keyOf(ref.username));
  }
}

function wantFolders(stored: Stored, path: string): void {
  stored.folders.idByKey.want(pathKey(splitPath(path).folderPath));
}

function idOf(stored: Stored, ref: MemberRef): number | null | undefined {
  if ("id" in ref) return ref.id;
  if ("path" in ref) return stored.groups.idByKey.peek(pathKey(ref.path));
  return stored.people.idByKey.peek(keyOf(ref.email || ref.username || ""));
}
