import { type SQL, sql } from "drizzle-orm";
import { ints, rows } from "@/db/sql";
import type { Grant } from "@/lib/access/grant";
import { entry, type Shelf } from "@/lib/changes/draft/shelf";
import { type LinkRule, linksAbove, linksBelow } from "@/lib/effective/load-graph";
import { notEnded, onRecord } from "@/lib/effective/time";
import { type Membership, membershipOf } from "@/lib/members/membership";
import { GRANT, MEMBERSHIP } from "./columns";
import {
  type Loader,
  type Loading,
  loadExternalIds,
  loadFolders,
  loadGroups,
  loadGroupUuids,
  loadHolds,
  loadPeople,
} from "./load-records";

export type MembershipRow = Membership & { groupId: number; memberId: number };

export const termsOf = (row: Membership): Membership => membershipOf(row.isGroup, row.role, row.startsAt, row.endsAt);

/** Fills a shelf of lists from one query, whose rows `split` turns into a list's key and one of its values. */
async function loadLists<Row, Value>(
  { tx }: Loading,
  shelf: Shelf<number, Value[]>,
  query: (ids: SQL) => SQL,
  split: (row: Row) => [number, Value],
): Promise<number[]> {
  const ids = shelf.takeWanted();
  if (ids.length > 0) shelve(shelf, ids, (await rows<Row>(tx, query(ints(ids)))).map(split));
  return ids;
}

function shelve<Value>(shelf: Shelf<number, Value[]>, ids: number[], entries: [number, Value][]): void {
  const lists = new Map<number, Value[]>();
  for (const [id, value] of entries) entry(lists, id, () => []).push(value);
  for (const id of ids) shelf.put(id, lists.get(id) ?? []);
}

const current = (condition: SQL): SQL =>
  sql`select ${MEMBERSHIP} from membership m where ${condition} and m.removed_by is null order by m.group_id, m.member_id`;

const loadMemberLists: Loader = async (loading) => {
  const { stored } = loading;
  const keep = (row: MembershipRow): [number, number] => {
    stored.memberships.put(row.groupId, row.memberId, termsOf(row));
    if (row.isGroup) stored.groups.byId.want(row.memberId);
    else if (row.role !== "member") stored.people.byId.want(row.memberId);
    return [row.groupId, row.memberId];
  };
  const whole = await loadLists(loading, stored.membersOf, (ids) => current(sql`m.group_id = any(${ids})`), keep);
  for (const id of whole) stored.memberships.markComplete(id);
  const labs = await loadLists(
    loading,
    stored.pisOf,
    (ids) => current(sql`m.group_id = any(${ids}) and m.role = 'pi'`),
    keep,
  );
  return whole.length + labs.length > 0;
};

const loadGroupLists: Loader = async (loading) => {
  const { stored } = loading;
  // These groups are not locked yet, so the terms are read again once they are.
  const note = (row: MembershipRow): [number, number] => {
    stored.memberships.want(row.groupId, row.memberId);
    return [row.memberId, row.groupId];
  };
  const members = await loadLists(loading, stored.groupsOf, (ids) => current(sql`m.member_id = any(${ids})`), note);
  const leaders = await loadLists(
    loading,
    stored.labsLedBy,
    (ids) => current(sql`m.member_id = any(${ids}) and m.role = 'pi'`),
    note,
  );
  return members.length + leaders.length > 0;
};

const loadPairs: Loader = async ({ tx, stored }) => {
  const { groupIds, memberIds } = stored.memberships.takeWanted();
  if (groupIds.length === 0) return false;
  const found = await rows<MembershipRow>(
    tx,
    sql`select ${MEMBERSHIP} from unnest(${ints(groupIds)}, ${ints(memberIds)}) pair(group_id, member_id)
        join membership m using (group_id, member_id) where m.removed_by is null`,
  );
  for (const [index, groupId] of groupIds.entries()) stored.memberships.put(groupId, memberIds[index] ?? 0, null);
  for (const row of found) stored.memberships.put(row.groupId, row.memberId, termsOf(row));
  return true;
};

const loadLinks: Loader = async ({ tx, stored, locks }) => {
  const bottoms = stored.above.takeWanted();
  const tops = stored.below.takeWanted();
  if (bottoms.length + tops.length === 0) return false;
  await locks.structure();
  const rule: LinkRule = { memberships: sql`${onRecord()} and ${notEnded()}` };
  const [up, down] = await Promise.all([linksAbove(tx, bottoms, rule), linksBelow(tx, tops, rule)]);
  shelve(
    stored.above,
    [...bottoms, ...up.map((link) => link.parentId)],
    up.map((link) => [link.childId, link.parentId]),
  );
  shelve(
    stored.below,
    [...tops, ...down.map((link) => link.childId)],
    down.map((link) => [link.parentId, link.childId]),
  );
  return true;
};

const loadGrants: Loader = async (loading) => {
  const { grantsOn, grantsHeldBy } = loading.stored;
  const load = (shelf: Shelf<number, Grant[]>, column: SQL, key: "targetId" | "holderId"): Promise<number[]> =>
    loadLists<Grant, Grant>(
      loading,
      shelf,
      (ids) =>
        sql`select ${GRANT} from access_grant a where ${column} = any(${ids}) and a.removed_by is null order by a.id`,
      (grant) => [grant[key], grant],
    );
  const loaded = await Promise.all([
    load(grantsOn.group, sql`a.group_id`, "targetId"),
    load(grantsOn.folder, sql`a.folder_id`, "targetId"),
    load(grantsHeldBy, sql`a.holder_id`, "holderId"),
  ]);
  return loaded.some((ids) => ids.length > 0);
};

const loadFolderContents: Loader = async (loading) => {
  const { stored } = loading;
  const load = (shelf: Shelf<number, number[]>, table: SQL, parent: SQL): Promise<number[]> =>
    loadLists<{ parentId: number; id: number }, number>(
      loading,
      shelf,
      (ids) =>
        sql`select ${parent} as parent_id, id from ${table} where ${parent} = any(${ids}) and not deleted order by id`,
      ({ parentId, id }) => [parentId, id],
    );
  const loaded = await Promise.all([
    load(stored.subfolders, sql`folder`, sql`parent_id`),
    load(stored.groupsInFolder, sql`grp`, sql`folder_id`),
  ]);
  return loaded.some((ids) => ids.length > 0);
};

const loadSysadmins: Loader = async ({ tx, stored, locks }) => {
  if (stored.sysadmins.takeWanted().length === 0) return false;
  await locks.structure();
  const found = await rows<{ id: number }>(
    tx,
    sql`select id from person where site_role = 'sysadmin' and active and not deleted order by id`,
  );
  stored.sysadmins.put(
    "active",
    found.map(({ id }) => id),
  );
  return true;
};

/** Locks are taken in this order. `loadGroupLists` comes last, since the pairs that it wants must wait for their groups. */
const LOADERS: Loader[] = [
  loadHolds,
  loadExternalIds,
  loadPeople,
  loadFolders,
  loadGroups,
  loadMemberLists,
  loadPairs,
  loadLinks,
  loadGrants,
  loadFolderContents,
  loadSysadmins,
  loadGroupUuids,
  loadGroupLists,
];

/** Loads everything that is wanted, and whatever that in turn wants. */
export async function loadWanted(loading: Loading): Promise<void> {
  for (let more = true; more; ) {
    more = false;
    for (const load of LOADERS) if (await load(loading)) more = true;
  }
}
