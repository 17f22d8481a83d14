// One row of a table, whatever its layout, told to the roster.

import { keyOf } from "@/lib/base/normalize";
import { quoted } from "@/lib/base/words";
import { LIMITS, refuseTooLarge } from "@/lib/files/import/limits";
import type { ImportOptions } from "@/lib/files/import/options";
import type { GroupEntry, MemberEntry, Roster } from "@/lib/files/import/roster";
import { addressesIn, loginFields, splitName } from "@/lib/model/addresses";
import type { Terms } from "@/lib/model/fields/membership";
import { joinPath } from "@/lib/model/folder";
import { nameFromDisplayName } from "@/lib/model/group";
import { parseGroupCell } from "@/lib/model/group-cell";
import type { Role } from "@/lib/model/membership";
import { type Reason, reason } from "@/lib/model/problems";
import type { AttributeColumn } from "./attributes";
import type { Cells } from "./cells";
import type { DateReader } from "./dates";
import { headerKey } from "./fields";
import { GROUP_KINDS, type Layout, NOT_CURRENT, NOT_MEMBERS, OTHER_KINDS, ROLE_WORDS } from "./layouts";
import { attributesIn, personOf } from "./person";

export type RowContext = {
  roster: Roster;
  options: ImportOptions;
  dates: DateReader;
  layout?: Layout;
  attributes: AttributeColumn[];
  /** The group of rows that name none. */
  fallbackGroup?: GroupEntry;
  /** Collects the role words that are not known, for the form to ask about. */
  unknownRoles: Set<string>;
};

type Named<Entry> = { entry: Entry; column?: number; role?: Role };

export function readRow(context: RowContext, cells: Cells): void {
  const { roster } = context;
  const because = reasonToSkip(context, cells);
  if (because) roster.skip(cells.row, `Skipped: this entry ${because}.`);
  else if (cells.has("folderGroups") || cells.has("folderAdmins")) readFolderRow(roster, cells);
  else {
    const groups = groupsOf(context, cells);
    const members = membersOf(context, cells, groups.length === 0);
    if (Array.isArray(members)) readMemberships(context, cells, groups, members);
    else
      roster.reject(
        { row: cells.row, memberColumn: cells.loginColumn },
        groups.map(({ entry }) => entry),
        members,
      );
  }
}

function readMemberships(
  context: RowContext,
  cells: Cells,
  groups: Named<GroupEntry>[],
  members: Named<MemberEntry>[],
): void {
  const { roster } = context;
  const { row } = cells;
  const { terms, fault } = termsOf(context, cells);
  if (groups.length * members.length > LIMITS.perRow) refuseTooLarge(`Row ${row}`, LIMITS.perRow, "memberships");

  if (groups.length === 0) {
    const needsOne =
      cells.hasGroups && !context.layout?.groupIsOptional && !cells.has("groups") && cells.columns("group").length < 2;
    for (const { entry, column } of members) {
      if (needsOne)
        roster.reject({ row, memberColumn: column }, [], reason("value.missing", { label: "group" }, "group"));
      else roster.other({ row, memberColumn: column }, [entry.ensure]);
    }
    return;
  }
  for (const { entry: group, column: groupColumn } of groups) {
    const described = describeGroup(roster, group, cells, groupColumn);
    if (members.length === 0 && !described) roster.other({ row, groupColumn }, [group.ensure]);
    if (cells.hasMembers) roster.list(group);
    for (const { entry, column, role } of members)
      roster.membership(
        { row, memberColumn: column, groupColumn },
        group,
        entry,
        role ? leaderTerms(role, terms, cells) : terms,
        fault,
      );
  }
}

/** A row's dates are its own person's, if it has one, and are never those of a PI named beside them. */
function leaderTerms(role: Role, terms: Terms, cells: Cells): Terms {
  return role === "pi" || cells.hasAny(["email", "username", "login"]) ? { role } : { ...terms, role };
}

function reasonToSkip({ layout, options, roster }: RowContext, cells: Cells): string | undefined {
  const status = cells.first("status");
  if (roster.mode !== "remove" && NOT_CURRENT.test(status))
    return `is marked ${quoted(status)}, and so is not a member`;
  if (/^(grand )?total:?$/i.test(cells.at(0)) && /^\d+$/.test(cells.at(1) || cells.at(2))) return "is a total";
  const [role, kind] = [cells.first("role"), cells.first("memberKind")];
  if (role && NOT_MEMBERS.test(role)) return `is ${role.toLowerCase()}, and so not a member`;
  if (role && options.roleWords?.[keyOf(role)] === "skip") return `has the role ${quoted(role)}`;
  if (kind && OTHER_KINDS.test(kind)) return `is of the kind ${quoted(kind)}, which is neither a person nor a group`;
  if (/^Example: /i.test(cells.first("login"))) return "is the template’s sample row";
  return layout?.skips?.find(({ header, when }) => when.test(cells.under(header)))?.because;
}

function groupsOf({ roster, layout, fallbackGroup }: RowContext, cells: Cells): Named<GroupEntry>[] {
  const folder = cells.has("folder")
    ? cells
        .columns("folder")
        .map((column) => folderPart(cells.at(column)))
        .filter(Boolean)
        .join(":")
    : "";
  const found: Named<GroupEntry>[] = [];
  const add = (name: string, column: number, within = folder): void => {
    if (name !== "") found.push({ entry: roster.group(joinPath(within, name)), column });
  };
  for (const column of cells.columns("group")) {
    const numbered = layout?.numbered;
    const number = numbered?.group.exec(cells.keys[column] ?? "")?.[1];
    if (!numbered || !number) add(cells.at(column), column);
    else if (cells.under(numbered.unless + number) !== "1")
      add(cells.at(column), column, folderPart(cells.under(numbered.folder + number)));
  }
  for (const column of cells.columns("groups")) for (const name of splitGroups(cells.at(column))) add(name, column);
  // Of two ids, the later column is the one that the school chose.
  const standIn =
    found.length === 0
      ? [...cells.columns("groupTitle"), ...cells.columns("groupCode").toReversed()].find((column) => cells.at(column))
      : undefined;
  if (standIn !== undefined) add(cells.at(standIn), standIn);
  return found.length === 0 && fallbackGroup ? [{ entry: fallbackGroup }] : found;
}

const folderPart = (text: string): string => (text ? parseGroupCell(text).path : "");

/** The strongest separator in the cell is the only one, so that "Cells, Tissues; HPC" is two groups. */
export function splitGroups(cell: string): string[] {
  // Active Directory lists a person's groups by their distinguished names.
  if (/^CN=/i.test(cell))
    return [...cell.matchAll(/(?:^|[;|\s])CN=((?:\\.|[^,;|])+)/gi)].map(([, name = ""]) => name.replaceAll("\\", ""));
  const separator = [/[\r\n]+/, /;/, /\|/].find((mark) => mark.test(cell)) ?? /,/;
  return cell
    .split(separator)
    .map((name) => name.trim())
    .filter(Boolean);
}

/** Returns whether the row said anything about the group itself. */
function describeGroup(roster: Roster, group: GroupEntry, cells: Cells, groupColumn: number | undefined): boolean {
  const [title, description, parent] = [
    cells.first("groupTitle"),
    cells.first("description"),
    cells.first("parentGroup"),
  ];
  const { ensure } = group;
  if (!ensure || !(title || description || parent)) return false;
  const place = { row: cells.row, groupColumn };
  roster.other(place, [
    roster.describe(
      { ...group, ensure },
      { displayName: title || undefined, description: description || undefined },
      true,
    ),
  ]);
  if (parent) roster.membership(place, roster.group(parent), group, {});
  return true;
}

function membersOf(context: RowContext, cells: Cells, peopleOnly: boolean): Named<MemberEntry>[] | Reason {
  const { roster } = context;
  const members: Named<MemberEntry>[] = [];
  const loginColumn = cells.loginColumn;
  if (GROUP_KINDS.test(cells.first("memberKind"))) {
    // Where a file has only an opaque id for a group, its name is the better handle.
    const name = cells.first("email") || cells.first("username") || cells.first("fullName") || cells.first("login");
    if (!name) return reason("value.missing", { label: "member group’s name" }, "member");
    members.push({
      entry: roster.group(cells.has("fullName") && cells.keys.includes("sourceid") ? name : nameFromDisplayName(name)),
      column: loginColumn,
    });
  } else {
    const person = personOf(cells);
    if (person && "message" in person) return person;
    if (person && context.attributes.length > 0)
      person.fields.attributes = attributesIn(cells, context.attributes, context.dates);
    if (person)
      members.push({
        entry: roster.person(person.fields, {
          opaque: person.opaque,
          uuid: person.uuid,
          overwrite: (peopleOnly && !cells.has("fullName")) || !!person.fields.siteRole || undefined,
        }),
        column: loginColumn,
      });
  }
  for (const column of cells.columns("memberGroup")) {
    if (!cells.at(column)) continue;
    if (members.length > 0)
      return reason(
        "row.invalid",
        { reason: "The row names both a person and a member group. Give each a row of its own." },
        "member",
      );
    members.push({ entry: roster.group(cells.at(column)), column });
  }
  if (!cells.hasLists) return members;
  const leaders = new Set<MemberEntry>();
  let count = 0;
  for (const [field, role] of [
    ["pis", "pi"],
    ["managers", "manager"],
    ["members", undefined],
  ] as const)
    for (const column of cells.columns(field))
      for (const { login, name } of addressesIn(cells.at(column))) {
        if (++count > LIMITS.perRow) refuseTooLarge(`Row ${cells.row}`, LIMITS.perRow, "people");
        const entry = roster.person({ ...loginFields(login), ...(name && splitName(name)) });
        if (role) leaders.add(entry);
        // Someone listed as a leader and again among the members keeps the higher role.
        if (role || !leaders.has(entry)) members.push({ entry, column, role });
      }
  return members;
}

/** A blank cell leaves the term as it is, except in a replace, which makes the group equal to the file. */
function termsOf({ roster, options, dates, unknownRoles }: RowContext, cells: Cells): { terms: Terms; fault?: Reason } {
  const exact = roster.mode === "replace";
  const date = (field: "starts" | "ends"): string | null | undefined => {
    const text = cells.first(field);
    return text ? dates.read(text) : exact && cells.has(field) ? null : undefined;
  };
  const word = cells.first("role");
  const terms: Terms = {
    role: options.role ?? (exact && cells.hasRoles ? "member" : undefined),
    starts: date("starts"),
    ends: date("ends"),
  };
  if (word === "" || roster.mode === "remove") return { terms };

  const key = word === "member" ? word : headerKey(word);
  const role = Object.hasOwn(ROLE_WORDS, key)
    ? ROLE_WORDS[key]
    : Object.hasOwn(options.roleWords ?? {}, keyOf(word))
      ? options.roleWords?.[keyOf(word)]
      : undefined;
  if (role && role !== "skip") return { terms: { ...terms, role } };
  if (unknownRoles.size < 30) unknownRoles.add(keyOf(word));
  return { terms, fault: reason("role.unknown", { value: word }, "role") };
}

/** RSpace's communities: a folder, with the labs that belong in it or the people who run it. */
function readFolderRow(roster: Roster, cells: Cells): void {
  const folder = roster.pathOf(nameFromDisplayName(cells.first("folder")));
  const place = { row: cells.row };
  roster.other(place, [{ type: "folder.ensure", path: folder }]);
  for (const column of cells.columns("folderGroups")) {
    if (!cells.at(column)) continue;
    // The rows above share this reference, so the group is created in the folder in the first place.
    const { ensure } = roster.group(cells.at(column));
    ensure.group.path = joinPath(folder, parseGroupCell(cells.at(column)).path);
  }
  for (const column of cells.columns("folderAdmins"))
    if (cells.at(column))
      roster.other({ ...place, memberColumn: column }, [
        {
          type: "grant.give",
          on: { folder: { path: folder } },
          holder: loginFields(cells.at(column)),
          privilege: "admin",
        },
      ]);
}
