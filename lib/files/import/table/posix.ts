// The POSIX numbers in a table's row.
import { badRow } from "@/lib/files/import/parsed";
import { accountIn, numberIn } from "@/lib/files/import/posix";
import type { GroupEntry } from "@/lib/files/import/roster";
import type { PersonFields } from "@/lib/model/intents/people";
import { isFitPosixNumber, isReservedPosixName } from "@/lib/model/posix";
import type { Reason } from "@/lib/model/problems";
import type { Cells } from "./cells";
import type { Named } from "./groups";
import type { RowContext } from "./row";

/** A group number is that of the row's group. In /etc/passwd, and where no row has a group, it is the person's primary one. */
const gidIsPersons = ({ isGrouped }: RowContext, cells: Cells): boolean =>
  !isGrouped || (cells.has("loginShell") && !cells.hasGroups);

export function accountOf(context: RowContext, cells: Cells): PersonFields | Reason {
  return accountIn({
    uid: cells.first("uidNumber"),
    gid: gidIsPersons(context, cells) ? cells.first("gidNumber") : undefined,
    home: cells.first("homeDirectory"),
    shell: cells.first("loginShell"),
  });
}

/** A line of /etc/passwd that is no person: it has a host's number, and a host's name or no shell to sign in with. */
export const isHostsOwn = (cells: Cells): boolean =>
  cells.has("loginShell") &&
  /^-?\d+$/.test(cells.first("uidNumber")) &&
  !isFitPosixNumber(Number(cells.first("uidNumber"))) &&
  (isReservedPosixName(cells.first("username")) || /\/(nologin|false)$/.test(cells.first("loginShell")));

/** Returns whether the row gave its group a number. */
export function numberGroup(context: RowContext, cells: Cells, groups: Named<GroupEntry>[]): boolean {
  const [group, another] = groups;
  const number = gidIsPersons(context, cells) ? undefined : numberIn(cells.first("gidNumber"), "gidNumber");
  if (!group || number === undefined) return false;
  const several =
    another && badRow("The row has one group number but several groups. Give each a row of its own.", "gidNumber");
  context.roster.number({ row: cells.row, groupColumn: group.column }, group.entry, several ?? number);
  return true;
}
