// The lists whose rows are memberships.
import type { Access } from "@/lib/access/access";
import { dayOf, showBound, showDay, showMoment, writeInstant } from "@/lib/base/dates";
import { writeGroupCell } from "@/lib/model/group-cell";
import { ENDS_FILTER, MEMBER_ENDS_FILTER, ROLE_FILTER } from "@/lib/model/list-filters";
import { ROLE_LABELS } from "@/lib/model/membership";
import { nameOf } from "@/lib/model/person";
import { readGroup } from "@/lib/read/groups/read";
import { type EndingQuery, matchingEnding } from "@/lib/read/members/ending";
import { filtersByEnd, type MemberQuery, matchingMembers } from "@/lib/read/members/list";
import { type MemberKey, type MemberRow, memberRows, type View } from "@/lib/read/members/rows";
import { matchingGroupsOf, type PersonGroupsQuery } from "@/lib/read/people/groups-of";
import { readPerson } from "@/lib/read/people/read";
import { asOfNow, dated, inBatches, narrowedBy, type Sheet, tabulated } from "./sheet";

const VIEWS: Record<View, string> = {
  direct: "Direct members",
  everyone: "Everyone, through other groups too",
  ended: "Former members",
};

/** The files begin with the columns of Muster's own CSV, so that they can be imported again. */
function tableOf(
  access: Access,
  keys: MemberKey[],
  view: View,
  printed: { group?: boolean; member?: boolean },
  at?: string,
): Pick<Sheet, "columns" | "batches"> {
  const { timeZone } = access.settings;
  const day = (instant: string | null): string | null => instant && dayOf(instant, "start", timeZone);
  const via = ({ role, via }: MemberRow, text: "name" | "hint"): string =>
    [...(role ? ["Direct"] : []), ...via.map((group) => group[text] || group.name)].join("; ");
  const endBy =
    (write: typeof writeInstant) =>
    ({ removed, endsAt }: MemberRow): string | null => {
      const end = removed && (!endsAt || removed.at < endsAt) ? removed.at : endsAt;
      return end && write(end, "end", timeZone);
    };
  return tabulated<MemberRow>(
    [
      { header: "group", text: ({ group }) => writeGroupCell(group.hint, group.name) },
      !!printed.member && {
        label: "Name",
        text: ({ member, active }) => member.name + (active ? "" : " (deactivated)"),
      },
      !!printed.member && { label: "Email or path", text: ({ member }) => member.hint },
      !!printed.group && { label: "Group", text: ({ group }) => group.name },
      { header: "email", text: ({ person }) => person?.email },
      { header: "username", text: ({ person }) => person?.username },
      { header: "first_name", text: ({ person }) => person?.firstName },
      { header: "last_name", text: ({ person }) => person?.lastName },
      {
        header: "member_group",
        text: ({ isGroup, member }) => (isGroup ? writeGroupCell(member.hint, member.name) : null),
      },
      { header: "role", text: ({ role }) => role ?? "member" },
      { label: "Role", text: ({ role, isGroup }) => (isGroup ? "Group" : ROLE_LABELS[role ?? "member"]) },
      { header: "starts", text: ({ startsAt }) => startsAt && writeInstant(startsAt, "start", timeZone) },
      { header: "ends", text: endBy(writeInstant) },
      { header: "via", text: (row) => via(row, "hint") },
      view === "everyone" && { label: "Via", text: (row) => via(row, "name") },
      { header: "since", text: ({ since }) => day(since) },
      { label: "Since", text: ({ since }) => since && showDay(day(since) ?? "") },
      { label: "Until", text: endBy(showBound) },
      { header: "added_by", label: "Added by", text: ({ addedBy }) => addedBy?.name },
      { header: "reason", label: "Reason", text: ({ reason }) => reason },
      { header: "kept_by", text: ({ keptBy }) => keptBy.join("; ") },
    ],
    inBatches(keys, (some) => memberRows(access, some, view, at)),
  );
}

export async function membersSheet(access: Access, groupId: number, query: MemberQuery): Promise<Sheet> {
  const [group, keys] = await Promise.all([
    readGroup(access, { id: groupId }),
    matchingMembers(access, groupId, query),
  ]);
  const { view, at } = query;
  const { timeZone } = access.settings;
  return {
    title: `Members of ${group.displayName}`,
    about: [
      `${VIEWS[view]} of ${group.path}, as of ${showMoment(at ?? new Date().toISOString(), timeZone)} (${timeZone})`,
      ...narrowedBy(query, filtersByEnd(query) ? [ROLE_FILTER, MEMBER_ENDS_FILTER] : [ROLE_FILTER]),
      ...(view === "everyone" && group.lapsed.hidesPeople
        ? ["Some people come through a group that is hidden from you, and are left out"]
        : []),
    ],
    name: dated(access, group.name, at),
    ...tableOf(access, keys, view, { member: true }, at),
  };
}

export async function endingSheet(access: Access, query: EndingQuery): Promise<Sheet> {
  return {
    title: "Ending soon",
    about: [asOfNow(access), ...narrowedBy(query, [ENDS_FILTER, ROLE_FILTER])],
    name: dated(access, "ending"),
    ...tableOf(access, await matchingEnding(access, query), "direct", { member: true, group: true }),
  };
}

export async function groupsOfSheet(access: Access, personId: number, query: PersonGroupsQuery): Promise<Sheet> {
  const [person, keys] = await Promise.all([readPerson(access, personId), matchingGroupsOf(access, personId, query)]);
  return {
    title: `${{ all: "Groups", direct: "Direct groups", inherited: "Inherited groups" }[query.view]} of ${nameOf(person)}`,
    about: [asOfNow(access), ...narrowedBy(query, [])],
    name: dated(access, `groups of ${nameOf(person)}`),
    ...tableOf(access, keys, "everyone", { group: true }),
  };
}
