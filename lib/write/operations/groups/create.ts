import { folderRights, requireSysadmin } from "@/lib/access/policy";
import { blankOf, withInput } from "@/lib/model/fields/field";
import { GROUP_FIELDS } from "@/lib/model/fields/group";
import { type Folder, splitPath } from "@/lib/model/folder";
import type { Group } from "@/lib/model/group";
import type { GroupFields } from "@/lib/model/intents/groups";
import type { IntentOf } from "@/lib/model/intents/intent";
import { holdsAt } from "@/lib/model/membership";
import { refuse } from "@/lib/model/problems";
import type { FolderRef } from "@/lib/model/refs";
import { has } from "@/lib/model/rights";
import { checkName } from "@/lib/model/values";
import type { Draft } from "@/lib/write/draft/draft";
import { lookUpGroup, namedFolder } from "@/lib/write/draft/resolve";
import { folderAt } from "@/lib/write/operations/folders/edit";
import { usablePosix } from "@/lib/write/operations/posix/from-file";
import { withPosix } from "@/lib/write/operations/posix/groups";
import { authorizeFilter } from "@/lib/write/operations/rules/filter";
import { requireCreateIn, updateGroup } from "./edit";
import { putGroup } from "./place";
import { withFields } from "./set-fields";

const BLANK = blankOf(GROUP_FIELDS);

type Options = { uuid?: string; numberOnClash?: boolean; folderRef?: FolderRef };

export function addGroup(
  draft: Draft,
  folder: Folder,
  fields: GroupFields,
  { uuid, numberOnClash, folderRef }: Options = {},
): Group {
  requireCreateIn(draft, folder, fields.kind ?? "group", folderRef);
  // A former path reserves a name in a folder where the actor may have no rights.
  if (fields.formerPaths?.length) requireSysadmin(draft.access, "give a group former paths");
  authorizeFilter(draft, null, fields.filter ?? null);
  const blank = {
    ...BLANK,
    id: draft.newId(),
    folderId: folder.id,
    uuid: uuid ? freeUuid(draft, uuid.toLowerCase()) : null,
  };
  const group = putGroup(draft, withFields(draft, blank, fields, { folder, keepOldPath: false, numberOnClash }));
  if (group.kind === "lab") draft.watchLab(group.id);
  return group;
}

function freeUuid(draft: Draft, uuid: string): string {
  const taken =
    draft.stored.groupUuids.get(uuid) || [...draft.groups.edited.values()].some((group) => group.uuid === uuid);
  return taken ? refuse("uuid.taken", { uuid }, "uuid") : uuid;
}

export function createGroup(draft: Draft, { folder, fields, uuid, numberOnClash }: IntentOf<"group.create">): number {
  return addGroup(draft, namedFolder(draft, folder), fields, { uuid, numberOnClash, folderRef: folder }).id;
}

export function ensureGroup(draft: Draft, intent: IntentOf<"group.ensure">): number {
  const { group, fields, overwrite } = intent;
  if (!fields || (fields.posixName ?? fields.gidNumber ?? null) === null) return findOrAdd(draft, intent);
  const { posixName, gidNumber, ...rest } = fields;
  const isNew = !lookUpGroup(draft, group);
  const id = findOrAdd(draft, { ...intent, fields: Object.keys(rest).length > 0 ? rest : undefined });
  const found = draft.groups.known(id);
  const posix = (isNew || overwrite) && usablePosix(draft, found, { posixName, gidNumber });
  if (posix) putGroup(draft, withPosix(draft, found, withInput(GROUP_FIELDS, found, posix), posix), true);
  return id;
}

function findOrAdd(
  draft: Draft,
  { group: ref, fields, overwrite, inExistingFolder, uuid, withoutPi }: IntentOf<"group.ensure">,
): number {
  const folderOf = (path: string): Folder => (inExistingFolder ? namedFolder(draft, { path }) : folderAt(draft, path));
  let group = lookUpGroup(draft, ref);
  if (!group) {
    const { folderPath, name } = splitPath(ref.path);
    // An empty first part would otherwise pass for the root.
    if (ref.path.includes(":")) checkName(folderPath.split(":")[0] ?? "");
    const naming = ref.displayName === undefined ? { name } : { displayName: ref.displayName };
    group = addGroup(
      draft,
      folderOf(folderPath),
      { ...fields, ...naming },
      { uuid, numberOnClash: true, folderRef: { path: folderPath } },
    );
  } else if (!draft.may("view", group)) {
    // The same answer as for a free name, unless the actor could have created the group there.
    const { folderPath } = splitPath(ref.path);
    requireCreateIn(draft, folderOf(folderPath), fields?.kind ?? "group", { path: folderPath });
    refuse("group.nameTaken", { path: ref.path }, "group");
  } else if (overwrite && fields) updateGroup(draft, { group: { id: group.id }, fields });

  if (group.id < 0 && group.kind === "lab") draft.watchLab(group.id);
  if (withoutPi && group.id < 0 && draft.access.sysadmin) draft.excuseLab(group.id);
  return group.id;
}

/** Run after the last item: by then a creator who was to join with a role has done so, and needs no grant. */
export function makeCreatorsAdmins(draft: Draft): void {
  const { personId } = draft.access.actor;
  if (personId === null || draft.access.sysadmin) return;
  for (const group of draft.groups.edited.values()) {
    if (group.id > 0 || group.deleted) continue;
    const lineage = draft.lineageOf(draft.folders.known(group.folderId));
    const terms = draft.memberships.get(group.id, personId);
    const inherits = group.folderId < 0 || has(folderRights(draft.access, lineage), "admin");
    if (!inherits && !(terms && terms.role !== "member" && holdsAt(terms, draft.now)))
      draft.grants.set({ on: "group", targetId: group.id, holderId: personId, privilege: "admin" }, true);
  }
}
