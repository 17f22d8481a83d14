// One row of a table, whatever its layout, told to the roster.

import { quoted } from "@/lib/base/words";
import { LIMITS, refuseTooLarge } from "@/lib/files/import/limits";
import type { ReadOptions } from "@/lib/files/import/options";
import { badRow } from "@/lib/files/import/parsed";
import type { GroupEntry, MemberEntry, Roster } from "@/lib/files/import/roster";
import { addressesIn, aliasOf, loginFields, splitName } from "@/lib/model/addresses";
import type { Terms } from "@/lib/model/fields/membership";
import { joinPath } from "@/lib/model/folder";
import { nameFromDisplayName } from "@/lib/model/group";
import { parseGroupCell } from "@/lib/model/group-cell";
import type { Role } from "@/lib/model/membership";
import { type Reason, reason } from "@/lib/model/problems";
import type { AttributeColumn } from "./attributes";
import type { Cells } from "./cells";
import type { DateReader } from "./dates";
import { describeGroup, folderOf, groupsOf, type Named, namesNoGroup, unbracketed } from "./groups";
import { NO_GROUP } from "./junk";
import { GROUP_KINDS, type Layout } from "./layouts";
import { attributesIn, type Names, personOf } from "./person";
import { accountOf, isHostsOwn, numberGroup } from "./posix";
import { type Standing, standingOf } from "./standing";
import type { Words } from "./words";

export type RowContext = {
  roster: Roster;
  options: ReadOptions;
  dates: DateReader;
  words: Words;
  names: Names;
  /** By its name, where in a directory a group lies. */
  places: Map<string, string>;
  /** By login, the person that a row described, and the cells that did so. */
  described: Map<string, { member: Named<MemberEntry>; cells: string[] }>;
  layout?: Layout;
  headers: string[];
  attributes: AttributeColumn[];
  /** The group of rows that name none. */
  fallbackGroup?: GroupEntry;
  /** Some row may make a membership. */
  isGrouped: boolean;
  /** The headers are those of Muster's export, whose every cell means just what it says. */
  isOwnFormat: boolean;
  /** The columns in which an empty cell is neither a yes nor a no. */
  unclearBlanks: number[];
};

export function readRow(context: RowContext, cells: Cells): void {
  const { roster } = context;
  const standing = standingOf(context, cells);
  if (standing.skip) {
    roster.skip(cells.row, `Skipped: this entry ${standing.skip}.`);
    // A group whose every row is a leaver's is still one that the file lists.
    if (standing.hasLeft && roster.mode === "replace" && cells.namesPerson)
      for (const { entry } of groupsOf(context, cells)) roster.list(entry);
  } else if (cells.hasPosix && isHostsOwn(cells))
    roster.skip(cells.row, "Skipped: this account is one of a host’s own.");
  else if (cells.has("folderGroups") || cells.has("folderAdmins")) readFolderRow(roster, cells);
  else {
    if (cells.has("listed")) readListed(context, cells, standing);
    const groups = groupsOf(context, cells);
    const members = membersOf(context, cells, groups.length === 0);
    const fault = Array.isArray(members) ? members.length === 0 && groups.length > 0 && standing.fault : members;
    if (fault)
      roster.reject(
        { row: cells.row, memberColumn: cells.loginColumn },
        groups.map(({ entry }) => entry),
        fault,
      );
    else if (Array.isArray(members)) readMemberships(context, cells, groups, members, standing);
  }
}

function readMemberships(
  context: RowContext,
  cells: Cells,
  groups: Named<GroupEntry>[],
  members: Named<MemberEntry>[],
  standing: Standing,
): void {
  const { roster } = context;
  const { row } = cells;
  const terms = termsOf(context, cells, standing);
  if (groups.length * members.length > LIMITS.perRow) refuseTooLarge(`Row ${row}`, LIMITS.perRow, "memberships");

  if (groups.length === 0) {
    const needsOne = cells.needsGroup && !context.layout?.groupIsOptional;
    for (const { entry, column, fault } of members) {
      if (needsOne)
        roster.reject({ row, memberColumn: column }, [], reason("value.missing", { label: "group" }, "group"));
      else roster.other({ row, memberColumn: column }, [entry.ensure], fault);
    }
    return;
  }
  const isNumbered = cells.hasPosix && numberGroup(context, cells, groups);
  for (const named of groups) {
    const { entry: group, column: groupColumn } = named;
    const described = describeGroup(context, cells, named);
    if (members.length === 0 && !described && !isNumbered) roster.other({ row, groupColumn }, [group.ensure]);
    if (cells.hasMembers) roster.list(group);
    for (const { entry, column, role, fault } of members)
      roster.membership(
        { row, memberColumn: column, groupColumn },
        group,
        entry,
        role ? leaderTerms(role, terms, cells) : named.role ? { ...terms, role: named.role } : terms,
        fault ?? named.fault ?? standing.fault,
      );
  }
}

/** Each cell holds members of the group that heads its column. */
function readListed(context: RowContext, cells: Cells, standing: Standing): void {
  const { roster, headers } = context;
  const terms = termsOf(context, cells, standing);
  for (const column of cells.columns("listed")) {
    const group = roster.group(joinPath(folderOf(cells), headers[column] ?? ""));
    for (const member of listedIn(context, cells, column))
      roster.membership({ row: cells.row, memberColumn: column }, group, member, terms, standing.fault);
  }
}

function* listedIn({ roster }: RowContext, cells: Cells, column: number): Generator<MemberEntry> {
  const list = unbracketed(cells.at(column));
  let count = 0;
  for (const { login, name } of list.length < 16 && NO_GROUP.test(list) ? [] : addressesIn(list)) {
    if (++count > LIMITS.perRow) refuseTooLarge(`Row ${cells.row}`, LIMITS.perRow, "people");
    // What follows an address and a colon is likely a password, which the refusal must not quote.
    const shown = login.includes(":") ? login.replace(/(@[^:]*:).+/s, "$1…") : login;
    yield roster.person({ ...loginFields(shown), ...(name && splitName(name)) }, { alias: aliasOf(login) });
  }
}

/** A row's dates are its own person's, if it has one, and are never those of a PI named beside them. */
function leaderTerms(role: Role, terms: Terms, cells: Cells): Terms {
  return role === "pi" || cells.hasAny(["email", "username", "login"]) ? { role } : { ...terms, role };
}

const LISTS = [
  ["pis", "pi"],
  ["managers", "manager"],
  ["members", undefined],
] as const;

function membersOf(context: RowContext, cells: Cells, peopleOnly: boolean): Named<MemberEntry>[] | Reason {
  const { roster } = context;
  const own = GROUP_KINDS.test(cells.first("memberKind"))
    ? groupAsMember(context, cells)
    : personAsMember(context, cells, peopleOnly);
  if (own && "message" in own) return own;
  const members = own ? [own] : [];
  for (const column of cells.columns("memberGroup")) {
    if (namesNoGroup(context, cells.at(column))) continue;
    if (own) return badRow("The row names both a person and a member group. Give each a row of its own.", "member");
    members.push({ entry: roster.groupNear(folderOf(cells), cells.at(column)), column });
  }
  if (!cells.hasLists) return members;
  const leaders = new Set<MemberEntry>();
  for (const [field, role] of LISTS)
    for (const column of cells.columns(field)) {
      if (/^\W?(cn|uid)=/i.test(cells.at(column)))
        return badRow(
          `${quoted(cells.at(column))} names people by their place in a directory. Export their logins.`,
          "member",
        );
      for (const entry of listedIn(context, cells, column)) {
        if (role) leaders.add(entry);
        // Someone listed as a leader and again among the members keeps the higher role.
        if (role || !leaders.has(entry)) members.push({ entry, column, role });
      }
      if (members.length > LIMITS.perRow) refuseTooLarge(`Row ${cells.row}`, LIMITS.perRow, "people");
    }
  return members;
}

function groupAsMember({ roster, layout }: RowContext, cells: Cells): Named<MemberEntry> | Reason {
  // Where a file has only an opaque id for a group, its name is the better handle.
  const name =
    ((layout?.groupsGoByName || cells.has("groups")) && cells.first("fullName")) ||
    cells.first("email") ||
    cells.first("username") ||
    cells.first("fullName") ||
    cells.first("login");
  if (!name) return reason("value.missing", { label: "member group’s name" }, "member");
  const isPath = cells.has("fullName") && cells.keys.includes("sourceid");
  return { entry: roster.group(isPath ? name : nameFromDisplayName(name)), column: cells.loginColumn };
}

/** Most rows describe someone just as an earlier row did, and telling that is quicker than reading them again. */
function personAsMember(
  context: RowContext,
  cells: Cells,
  peopleOnly: boolean,
): Named<MemberEntry> | Reason | undefined {
  const login = cells.at(cells.loginColumn ?? -1);
  const canShare = !peopleOnly && context.attributes.length === 0 && cells.keys.length > 0 && !cells.has("siteRole");
  const earlier = canShare ? context.described.get(login) : undefined;
  if (earlier && cells.personColumns.every((column, index) => cells.at(column) === earlier.cells[index]))
    return earlier.member;
  const member = describedPerson(context, cells, peopleOnly);
  if (canShare && login && member && "entry" in member && !member.fault)
    context.described.set(login, { member, cells: cells.personColumns.map((column) => cells.at(column)) });
  return member;
}

function describedPerson(
  context: RowContext,
  cells: Cells,
  peopleOnly: boolean,
): Named<MemberEntry> | Reason | undefined {
  const { roster, attributes, dates, names, options, isOwnFormat } = context;
  const person = personOf(cells);
  if (!person || "message" in person) return person;
  const { fields, opaque, uuid } = person;
  const account = cells.hasPosix ? accountOf(context, cells) : undefined;
  if (account && "message" in account) return account;
  if (account) Object.assign(fields, account);
  if (attributes.length > 0) fields.attributes = attributesIn(cells, attributes, dates);
  const overwrite = (peopleOnly && !cells.has("fullName")) || !!fields.siteRole || undefined;
  const alias = isOwnFormat || (fields.email && fields.username) ? undefined : aliasOf(fields.email ?? fields.username);
  const isAnswered = (options.people?.[cells.row] ?? options.people?.all) === "same";
  return {
    entry: roster.person(fields, { opaque, uuid, overwrite, alias }),
    column: cells.loginColumn,
    fault: isAnswered || options.skipRows?.includes(cells.row) ? undefined : names.clashOf(fields, cells.row),
  };
}

/** A blank cell leaves the term as it is, except in a replace, which makes the group equal to the file. */
function termsOf({ roster, options, dates }: RowContext, cells: Cells, { role }: Standing): Terms {
  const exact = roster.mode === "replace";
  const date = (field: "starts" | "ends"): string | null | undefined => {
    const text = cells.first(field);
    return text ? dates.read(text) : exact && cells.has(field) ? null : options.terms?.[field];
  };
  return {
    role: role ?? options.role ?? options.terms?.role ?? (exact && cells.hasRoles ? "member" : undefined),
    starts: date("starts"),
    ends: date("ends"),
  };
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
