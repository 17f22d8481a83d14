// Fills a replica, and brings it up to date from the changes and the dates that have come since.

import { type SQL, sql } from "drizzle-orm";
import type { Reader } from "@/db/connection";
import { cursor, instantOf, ints, onlyRow, rows } from "@/db/sql";
import { listsBy } from "@/lib/base/maps";
import { onRecord, withinTerms } from "@/lib/graph/time";
import { GROUP_FIELDS } from "@/lib/model/fields/group";
import { DEFAULT_SHELL, isFitPosixName } from "@/lib/model/posix";
import type { Mark } from "@/lib/read/changes/mark";
import { fewChangesAfter, isOnRecord, markOf, nextDate } from "@/lib/read/changes/mark";
import type { Account, ReplicaGroup, ReplicaPerson } from "./replica";
import { Replica } from "./replica";

/** The replica is true as of `mark`, and stays so until another change, or the start or end date `until`. */
export type Loaded = { replica: Replica; mark: Mark; until: string | null };

type PersonRow = Omit<ReplicaPerson, "account"> & { [Field in keyof Account]: Account[Field] | null };

const peopleWhere = (which: SQL): SQL =>
  sql`select id, uuid, email, username, first_name, last_name, display_name, site_role = 'user' as is_plain_user,
             uid_number, gid_number, home_directory, login_shell, nullif(ssh_keys, '{}') as ssh_keys
      from person where active and not deleted and ${which}`;

const NO_KEYS: string[] = [];

function personOf(row: PersonRow): ReplicaPerson {
  const {
    id,
    uuid,
    email,
    username,
    firstName,
    lastName,
    displayName,
    isPlainUser,
    uidNumber,
    gidNumber,
    homeDirectory,
  } = row;
  const account =
    uidNumber && gidNumber && homeDirectory && isFitPosixName(username ?? "")
      ? { uidNumber, gidNumber, homeDirectory, loginShell: row.loginShell ?? DEFAULT_SHELL }
      : null;
  return {
    id,
    uuid,
    email,
    username,
    firstName,
    lastName,
    displayName,
    isPlainUser,
    account,
    sshKeys: row.sshKeys ?? NO_KEYS,
  };
}

const groupsWhere = (which: SQL, now: string): SQL =>
  sql`select id, uuid, path, kind, description, folder_id, ${sql.raw(GROUP_FIELDS.composite.select)} as composite,
             exists (select from group_dates d where d.group_id = g.id and ${onRecord(undefined, "d")}
                       and (d.starts > ${instantOf(now)} or d.ends <= ${instantOf(now)})) as is_dormant,
             case when posix_name is not null and gid_number is not null then jsonb_build_object('name', posix_name, 'gidNumber', gid_number) end as posix
      from grp g where not deleted and ${which}`;

const holdsAtMark = ({ now }: Mark): SQL => sql`${onRecord()} and ${withinTerms(now)}`;

async function lineagesOf(tx: Reader): Promise<Replica["lineages"]> {
  const folders = await rows<{ id: number; lineage: number[] }>(
    tx,
    sql`select id, lineage from folder where not deleted`,
  );
  return new Map(folders.map(({ id, lineage }) => [id, lineage]));
}

/** `tx` is a snapshot. */
export async function loadReplica(tx: Reader): Promise<Loaded> {
  const mark = await markOf(tx);
  const replica = new Replica();
  replica.lineages = await lineagesOf(tx);
  for await (const batch of cursor<PersonRow>(tx, peopleWhere(sql`true`)))
    replica.people.replace([], batch.map(personOf));
  for await (const batch of cursor<ReplicaGroup>(tx, groupsWhere(sql`true`, mark.now)))
    replica.replaceGroups([], batch);

  const lists = [
    [replica.parents, sql`member_id`, sql`group_id`],
    [replica.directPeople, sql`group_id`, sql`person_id`],
    [replica.directGroups, sql`group_id`, sql`member_group_id`],
  ] as const;
  for (const [list, key, value] of lists) {
    const query = sql`select ${key} as key, json_agg(${value}) as ids from membership m where ${value} is not null and ${holdsAtMark(mark)} group by 1`;
    for await (const batch of cursor<{ key: number; ids: number[] }>(tx, query))
      for (const row of batch) list.edit(row.key, row.ids);
  }
  return { replica, mark, until: await nextDate(tx, sql`true`) };
}

/** Past this, editing the replica would hold the process up, and it is loaded afresh. */
const MOST_ROWS = 20_000;

type Pair = { groupId: number; memberId: number; isGroup: boolean; holds: boolean };

/**
 * Reads what has happened since, in the snapshot `tx`, and gives the step that applies it all at once, so that no
 * reader sees half of it. Gives nothing if too much has happened, or the site has been replaced.
 */
export async function catchingUp(
  tx: Reader,
  { replica, mark: old, until }: Loaded,
): Promise<(() => Loaded) | undefined> {
  const mark = await markOf(tx);
  const changes = (await isOnRecord(tx, old)) && (await fewChangesAfter(tx, old.number ?? 0, MOST_ROWS));
  if (!changes) return undefined;

  const any = sql`any(${ints(changes)})`;
  const isDue = until !== null && until <= mark.now;
  const passed = (...bounds: string[]): SQL =>
    isDue
      ? sql`removed_by is null and (${sql.join(
          bounds.map(
            (bound) => sql`(${sql.raw(bound)} > ${instantOf(old.now)} and ${sql.raw(bound)} <= ${instantOf(mark.now)})`,
          ),
          sql` or `,
        )})`
      : sql`false`;
  const touched = await onlyRow<{ people: number[]; groups: number[]; folders: boolean }>(
    tx,
    sql`select array(select id from person where created_by = ${any} union select subject_id from edit where change_id = ${any} and subject = 'person') as people,
               array(select group_id from group_change where change_id = ${any} and action is not null
                     union select subject_id from edit where change_id = ${any} and subject = 'group'
                     union select group_id from group_dates where ${passed("starts", "ends")}) as groups,
               exists (select from folder where changed_by = ${any}) as folders`,
  );
  // A change's summary does not count those whom it gave a number.
  if (touched.people.length > MOST_ROWS) return undefined;

  const [people, groups, pairs, lineages, next] = await Promise.all([
    rows<PersonRow>(tx, peopleWhere(sql`id = any(${ints(touched.people)})`)),
    rows<ReplicaGroup>(tx, groupsWhere(sql`id = any(${ints(touched.groups)})`, mark.now)),
    rows<Pair>(
      tx,
      sql`select k.*, exists (select from membership m where (m.group_id, m.member_id) = (k.group_id, k.member_id) and ${holdsAtMark(mark)} offset 0) as holds
          from (select distinct group_id, member_id, person_id is null as is_group from membership
                where added_by = ${any} or removed_by = ${any} or (${passed("starts_at", "ends_at")}) limit ${MOST_ROWS + 1}) k`,
    ),
    touched.folders ? lineagesOf(tx) : replica.lineages,
    nextDate(tx, isDue ? sql`true` : sql`added_by = ${any}`),
  ]);
  if (pairs.length > MOST_ROWS) return undefined;

  return () => {
    replica.lineages = lineages;
    replica.people.replace(touched.people, people.map(personOf));
    replica.replaceGroups(touched.groups, groups);
    const edit = (list: Replica["parents"], some: Pair[], key: "groupId" | "memberId"): void => {
      const otherEnd = (pair: Pair): number => (key === "groupId" ? pair.memberId : pair.groupId);
      for (const [id, own] of listsBy(some, (pair) => pair[key]))
        list.edit(id, own.filter(({ holds }) => holds).map(otherEnd), new Set(own.map(otherEnd)));
    };
    edit(replica.parents, pairs, "memberId");
    edit(
      replica.directPeople,
      pairs.filter(({ isGroup }) => !isGroup),
      "groupId",
    );
    edit(
      replica.directGroups,
      pairs.filter(({ isGroup }) => isGroup),
      "groupId",
    );
    return { replica, mark, until: [isDue ? null : until, next].filter(Boolean).sort()[0] ?? null };
  };
}
