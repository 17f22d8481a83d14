// The accounts and the POSIX groups, as the lines of /etc/passwd and /etc/group.
import { type SQL, sql } from "drizzle-orm";
import type { Reader } from "@/db/connection";
import { cursor, rows } from "@/db/sql";
import { effectiveMembersSql } from "@/lib/graph/members-sql";
import { nameOf, type Person, type PersonNames } from "@/lib/model/person";
import { DEFAULT_SHELL, hasFitUsername, isFitPosixName } from "@/lib/model/posix";
import type { Scope } from "./scope";

const HAS_ACCOUNT = sql`p.uid_number is not null and p.username is not null and p.active and not p.deleted`;

/** A query for the `group_id` and `person_id` of everyone in the exported groups that meet this condition. */
async function membersOf(tx: Reader, scope: Scope, which: SQL): Promise<SQL> {
  const groups = await rows<{ id: number }>(tx, sql`select g.id from grp g where ${scope.groups} and ${which}`);
  return effectiveMembersSql(
    tx,
    groups.map(({ id }) => id),
  );
}

/** The `person` row `p` has an account, and is in the exported group or folder if there is one. */
async function exportedAccounts(tx: Reader, scope: Scope): Promise<SQL> {
  if (!scope.groupId && !scope.folderId) return HAS_ACCOUNT;
  return sql`${HAS_ACCOUNT} and p.id in (select person_id from (${await membersOf(tx, scope, sql`true`)}) e)`;
}

type Account = PersonNames & Pick<Person, "uidNumber" | "gidNumber" | "homeDirectory" | "loginShell">;

function passwdLine(account: Account): string {
  const { username, uidNumber, gidNumber, homeDirectory, loginShell } = account;
  // A comma would begin the room number.
  const gecos = nameOf(account).replace(/\s*[:,]\s*/g, " ");
  return `${[username, "*", uidNumber, gidNumber, gecos, homeDirectory, loginShell ?? DEFAULT_SHELL].join(":")}\n`;
}

export async function* passwdChunks(tx: Reader, scope: Scope): AsyncGenerator<string> {
  const query = sql`select username, email, first_name, last_name, display_name, uid_number, gid_number, home_directory, login_shell
                    from person p where ${await exportedAccounts(tx, scope)} order by uid_number`;
  for await (const batch of cursor<Account>(tx, query)) yield batch.filter(hasFitUsername).map(passwdLine).join("");
}

type GroupLine = { name: string; number: number; members: string[] };

/** The private groups of the accounts come last, so that a host has a name for each number in the passwd file. */
export async function* groupChunks(tx: Reader, scope: Scope): AsyncGenerator<string> {
  const isPosix = sql`g.posix_name is not null`;
  const groups = sql`
    select g.posix_name as name, g.gid_number as number, coalesce(m.members, '[]') as members
    from grp g left join (
      select e.group_id, json_agg(p.username order by p.username collate "C") as members
      from (${await membersOf(tx, scope, isPosix)}) e join person p on p.id = e.person_id where ${HAS_ACCOUNT} group by 1
    ) m on m.group_id = g.id
    where ${scope.groups} and ${isPosix} order by 2`;
  const privateGroups = sql`
    select p.username as name, p.gid_number as number, '[]'::json as members
    from person p join posix_number n on n.number = p.gid_number and n.kind = 'gid'
    join person holder on holder.id = n.holder_id and coalesce(holder.merged_into, holder.id) = p.id
    where ${await exportedAccounts(tx, scope)} and not exists (select from grp where posix_name = p.username and not deleted) order by 2`;
  for (const query of [groups, privateGroups])
    for await (const batch of cursor<GroupLine>(tx, query))
      yield batch
        .filter(({ name }) => isFitPosixName(name))
        .map(({ name, number, members }) => `${name}:*:${number}:${members.filter(isFitPosixName).join(",")}\n`)
        .join("");
}
