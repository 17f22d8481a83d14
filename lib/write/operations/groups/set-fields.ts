import { withInput } from "@/lib/model/fields/field";
import { GROUP_FIELDS } from "@/lib/model/fields/group";
import { MEMBERSHIP_FIELDS } from "@/lib/model/fields/membership";
import { type Folder, joinPath } from "@/lib/model/folder";
import { type Group, nameFromDisplayName } from "@/lib/model/group";
import { type GroupDates, splitTimes } from "@/lib/model/group-dates";
import type { GroupFields } from "@/lib/model/intents/groups";
import { refuse } from "@/lib/model/problems";
import { checkName } from "@/lib/model/values";
import type { Draft } from "@/lib/write/draft/draft";
import { probePaths } from "@/lib/write/draft/resolve";
import { withPosix } from "@/lib/write/operations/posix/groups";
import { relocated } from "./place";

type Placing = { folder: Folder; keepOldPath: boolean; numberOnClash?: boolean };

/** The group with these fields, checked and tidied, and with the name and path that follow from them. */
export function withFields(
  draft: Draft,
  group: Group,
  fields: GroupFields,
  { folder, keepOldPath, numberOnClash }: Placing,
): Group {
  const { dates, rest: extras } = splitTimes(fields.extras);
  const next = { ...withInput(GROUP_FIELDS, group, { ...fields, extras }), folderId: folder.id };
  // An identity provider may find its group by this id.
  const id = next.externalId !== group.externalId && draft.access.siteRole !== "sysadmin" && next.externalId;
  if (id && draft.stored.othersGroupIds.get(id)) refuse("group.idTaken", { id }, "externalId");

  if (next.name !== group.name) next.nameFollows = fields.nameFollows ?? false;
  // A display name that was never set apart from the name keeps up with it.
  if (fields.displayName === undefined && group.displayName === group.name) next.displayName = next.name;
  next.displayName ||= fields.name === undefined && next.nameFollows ? "" : next.name;
  if (next.nameFollows && next.name === group.name && (next.displayName !== group.displayName || !next.name)) {
    const plain = checkName(nameFromDisplayName(next.displayName));
    const { number } = numberOnClash
      ? probePaths(draft, joinPath(folder.path, plain), ({ id }) => id === group.id)
      : { number: 1 };
    next.name = nameFromDisplayName(next.displayName, number);
  }
  const dated = withDates(draft, { ...next, starts: group.starts, ends: group.ends, ...dates }, fields);
  return withPosix(draft, group, relocated(dated, joinPath(folder.path, next.name), keepOldPath), fields);
}

/** Dates that were already out of order pass, since Grouper's times were once stored unchecked. */
function withDates({ access }: Draft, group: Group, sent: Partial<GroupDates>): Group {
  const { timeZone } = access.settings;
  const starts = sent.starts === undefined ? group.starts : MEMBERSHIP_FIELDS.startsAt.check(sent.starts, timeZone);
  const ends = sent.ends === undefined ? group.ends : MEMBERSHIP_FIELDS.endsAt.check(sent.ends, timeZone);
  if (starts && ends && starts >= ends && (starts !== group.starts || ends !== group.ends))
    refuse("date.groupOrder", { group: group.displayName }, "ends");
  return { ...group, starts, ends };
}
