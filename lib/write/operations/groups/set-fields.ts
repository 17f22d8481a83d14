import { type Folder, joinPath } from "@/lib/model/folder";
import { type Group, nameFromDisplayName } from "@/lib/model/group";
import type { GroupFields } from "@/lib/model/intents/groups";
import { checkName, checkOptional, checkText, mergeExtras } from "@/lib/model/values";
import type { Draft } from "@/lib/write/draft/draft";
import { probePaths } from "@/lib/write/draft/resolve";
import { relocated } from "./place";

type Placing = { folder: Folder; keepOldPath: boolean; numberOnClash?: boolean };

/** The group with these fields, checked and tidied, and with the name and path that follow from them. */
export function withFields(
  draft: Draft,
  group: Group,
  fields: GroupFields,
  { folder, keepOldPath, numberOnClash }: Placing,
): Group {
  const next = {
    ...group,
    folderId: folder.id,
    kind: fields.kind ?? group.kind,
    extras: mergeExtras(group.extras, fields.extras),
  };
  if (fields.description !== undefined) next.description = checkText("description", fields.description);
  if (fields.externalId !== undefined) next.externalId = checkOptional("externalId", fields.externalId);
  if (fields.types) next.types = [...new Set(fields.types.map((type) => checkText("types", type)))].sort();
  if (fields.formerPaths) next.formerPaths = fields.formerPaths.map((path) => path.split(":").map(checkName).join(":"));
  if (fields.attributes)
    next.attributes = Object.fromEntries(
      Object.entries(fields.attributes).map(([name, value]) => [
        checkText("attributeName", name),
        checkText("attributeValue", value),
      ]),
    );

  if (fields.name !== undefined) next.name = checkName(fields.name);
  if (next.name !== group.name) next.nameFollows = false;
  next.nameFollows = fields.nameFollows ?? next.nameFollows;
  // A display name that was never set apart from the name keeps up with it.
  const displayName = fields.displayName ?? (group.displayName === group.name ? next.name : group.displayName);
  next.displayName =
    checkText("displayName", displayName) || (fields.name === undefined && next.nameFollows ? "" : next.name);

  if (next.nameFollows && next.name === group.name && (next.displayName !== group.displayName || !next.name)) {
    const plain = checkName(nameFromDisplayName(next.displayName));
    const { number } = numberOnClash
      ? probePaths(draft, joinPath(folder.path, plain), ({ id }) => id === group.id)
      : { number: 1 };
    next.name = nameFromDisplayName(next.displayName, number);
  }
  return relocated(next, joinPath(folder.path, next.name), keepOldPath);
}
