// The lists of people and of groups.
import type { Access } from "@/lib/access/access";
import { dayOf } from "@/lib/base/dates";
import { valueNamed, valueText } from "@/lib/model/attribute";
import { KIND_LABELS } from "@/lib/model/group";
import { GROUP_FILTER, KIND_FILTER, PEOPLE_FILTER } from "@/lib/model/list-filters";
import { SITE_ROLE_LABELS } from "@/lib/model/person";
import { readFolder } from "@/lib/read/folders/read";
import { type GroupQuery, type GroupRow, groupRows, matchingGroups } from "@/lib/read/groups/list";
import { listAttributes } from "@/lib/read/people/attributes";
import { attributeColumns, matchingPeople, type PeopleQuery, type PersonRow, personRows } from "@/lib/read/people/list";
import { asOfNow, dated, inBatches, narrowedBy, type Sheet, tabulated } from "./sheet";

export async function peopleSheet(access: Access, query: PeopleQuery): Promise<Sheet> {
  const [keys, attributes] = await Promise.all([matchingPeople(access, query), listAttributes(access)]);
  return {
    title: "People",
    about: [
      asOfNow(access),
      ...narrowedBy(query, [PEOPLE_FILTER]),
      ...query.with.map((typed) => typed.replace(":", ": ")),
    ],
    name: dated(access, "people"),
    ...tabulated<PersonRow>(
      [
        { label: "Name", text: ({ name, active }) => name + (active ? "" : " (deactivated)") },
        { label: "Email or username", text: ({ login }) => login },
        { header: "email", text: ({ email }) => email },
        { header: "username", text: ({ username }) => username },
        { header: "first_name", text: ({ firstName }) => firstName },
        { header: "last_name", text: ({ lastName }) => lastName },
        {
          header: "status",
          text: ({ active }) => (query.show === "deleted" ? "deleted" : active ? "active" : "deactivated"),
        },
        ...attributeColumns(query, attributes).map(({ name, displayName }) => ({
          header: name,
          label: displayName,
          text: (row: PersonRow) => valueText(valueNamed(row.attributes, name)),
        })),
        { header: "site_role", label: "Site role", text: ({ siteRole }) => SITE_ROLE_LABELS[siteRole] },
        { header: "group_count", label: "Groups", text: ({ groups }) => String(groups) },
        {
          header: "created",
          label: "Added",
          text: ({ createdAt }) => dayOf(createdAt, "start", access.settings.timeZone),
        },
      ],
      inBatches(keys, (some) => personRows(access, some)),
    ),
  };
}

export async function groupsSheet(access: Access, query: GroupQuery): Promise<Sheet> {
  const folder = query.folder && !query.q ? await readFolder(access, { id: query.folder }) : undefined;
  return {
    title: folder?.path ? `Groups in ${folder.displayName}` : "Groups",
    about: [asOfNow(access), ...narrowedBy(query, [KIND_FILTER, GROUP_FILTER])],
    name: dated(access, "groups"),
    ...tabulated<GroupRow>(
      [
        { header: "name", label: "Name", text: ({ displayName }) => displayName },
        { header: "path", label: "Path", text: ({ path }) => path },
        { header: "kind", label: "Kind", text: ({ kind }) => KIND_LABELS[kind] },
        { header: "led_by", label: "PI or managers", text: ({ details }) => details?.leaders.join("; ") },
        { header: "people", label: "People", text: ({ details }) => details?.people.toString() },
        {
          header: "changed",
          label: "Last change",
          text: ({ details }) => details && dayOf(details.changedAt, "start", access.settings.timeZone),
        },
      ],
      inBatches(await matchingGroups(access, query), (some) => groupRows(access, some)),
    ),
  };
}
