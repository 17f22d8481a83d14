import { type SQL, sql } from "drizzle-orm";
import { ints, rows } from "@/db/sql";
import { IS_KEPT } from "@/lib/access/borrowing";
import { entry } from "@/lib/base/maps";
import { type EdgeRule, edgesAbove, edgesBelow } from "@/lib/graph/load-graph";
import { notEnded, onRecord } from "@/lib/graph/time";
import { GRANT, isPlain, termsJson } from "@/lib/model/columns";
import type { Membership } from "@/lib/model/fields/membership";
import { membershipOf, PLAIN_MEMBERSHIP } from "@/lib/model/fields/membership";
import type { Grant } from "@/lib/model/grant";
import type { Use } from "@/lib/model/group";
import type { LoadCache } from "@/lib/write/draft/cache";
import { loadListings } from "./listings";
import { loadIdentities } from "./load-identities";
import {
  type Loader,
  type Loading,
  loadAttributes,
  loadFolders,
  loadGroups,
  loadGroupUuids,
  loadHolds,
  loadOthersGroupIds,
  loadPeople,
} from "./load-records";
import { loadRulesUsing } from "./load-rules";
import { loadVisible } from "./load-visible";
import { loadPosixClaims, loadPosixNames } from "./posix/load";

/** The current memberships of one group. Those with plain terms, nearly all, come as bare ids, which is far cheaper. */
type GroupMembers = {
  groupId: number;
  plain: number[] | null;
  others: [number, Partial<Membership>][] | null;
};

const byGroup = (from: SQL): SQL => sql`
  select m.group_id, json_agg(m.member_id) filter (where ${isPlain("m")}) as plain,
         json_agg(json_build_array(m.member_id, ${termsJson("m")})) filter (where not ${isPlain("m")}) as others
  ${from} and m.removed_by is null group by 1`;

/** Puts them in the cache of memberships, and returns the members' ids in order. */
function cacheMembers({ stored }: Loading, { groupId, plain, others }: GroupMembers): number[] {
  const ids = plain ?? [];
  for (const id of ids) stored.memberships.put(groupId, id, PLAIN_MEMBERSHIP);
  for (const [id, terms] of others ?? []) {
    stored.memberships.put(groupId, id, membershipOf(terms));
    if (terms.isGroup) stored.groups.byId.prefetch(id);
    else if (terms.role !== "member") stored.people.byId.prefetch(id);
    ids.push(id);
  }
  return ids.sort((a, b) => a - b);
}

/** Fills a cache of lists from one query, whose rows `split` turns into a list's key and one of its values. */
async function loadLists<Row, Value>(
  { tx }: Loading,
  cache: LoadCache<number, Value[]>,
  query: (ids: SQL) => SQL,
  split: (row: Row) => [number, Value],
): Promise<number[]> {
  const ids = cache.takePending();
  if (ids.length > 0) cacheLists(cache, ids, (await rows<Row>(tx, query(ints(ids)))).map(split));
  return ids;
}

function cacheLists<Value>(cache: LoadCache<number, Value[]>, ids: number[], entries: [number, Value][]): void {
  const lists = new Map<number, Value[]>();
  for (const [id, value] of entries) entry(lists, id, () => []).push(value);
  for (const id of ids) cache.put(id, lists.get(id) ?? []);
}

const loadMemberLists: Loader = async (loading) => {
  const { tx, stored } = loading;
  const load = async (cache: LoadCache<number, number[]>, condition: SQL): Promise<number[]> => {
    const ids = cache.takePending();
    if (ids.length === 0) return ids;
    for (const group of await rows<GroupMembers>(
      tx,
      byGroup(sql`from membership m where m.group_id = any(${ints(ids)}) and ${condition}`),
    ))
      cache.put(group.groupId, cacheMembers(loading, group));
    for (const id of ids) cache.put(id, []);
    return ids;
  };
  const whole = await load(stored.membersOf, sql`true`);
  for (const id of whole) stored.memberships.complete.add(id);
  await loadListings(loading, whole);
  const labs = await load(stored.pisOf, sql`m.role = 'pi'`);
  const pisOf = (id: number): number[] => stored.pisOf.get(id);
  await loadListings(
    loading,
    labs.flatMap((id) => pisOf(id).map(() => id)),
    labs.flatMap(pisOf),
  );
  return whole.length + labs.length > 0;
};

const loadGroupLists: Loader = async ({ tx, stored }) => {
  /** What is `known` is not read again: the lists of some groups, each whole and under its lock. */
  const load = async (cache: LoadCache<number, number[]>, condition: SQL, known: number[]): Promise<boolean> => {
    const lists = new Map(cache.takePending().map((id): [number, number[]] => [id, []]));
    if (lists.size === 0) return false;
    const found = await rows<{ groupId: number; memberIds: number[] }>(
      tx,
      sql`select m.group_id, json_agg(m.member_id) as member_ids from membership m where m.member_id = any(${ints(lists.keys())})
          and m.group_id <> all(${ints(known)}) and m.removed_by is null and ${condition} group by 1`,
    );
    // These groups may not be locked yet, so the terms are read once they are.
    for (const { groupId, memberIds } of found) for (const id of memberIds) stored.memberships.prefetch(groupId, id);
    for (const groupId of known) found.push({ groupId, memberIds: stored.membersOf.get(groupId) });
    for (const { groupId, memberIds } of found.sort((a, b) => a.groupId - b.groupId))
      for (const id of memberIds) lists.get(id)?.push(groupId);
    for (const [id, groupIds] of lists) cache.put(id, groupIds);
    return true;
  };
  const loaded = await Promise.all([
    load(stored.groupsOf, sql`true`, [...stored.memberships.complete]),
    load(stored.labsLedBy, sql`m.role = 'pi'`, []),
  ]);
  return loaded.includes(true);
};

const loadPairs: Loader = async (loading) => {
  const { tx, stored } = loading;
  const { groupIds, memberIds } = stored.memberships.takePending();
  if (groupIds.length === 0) return false;
  const found = await rows<GroupMembers>(
    tx,
    byGroup(
      sql`from unnest(${ints(groupIds)}, ${ints(memberIds)}) pair(group_id, member_id) join membership m using (group_id, member_id) where true`,
    ),
  );
  for (const group of found) cacheMembers(loading, group);
  if (found.length > 0) await loadListings(loading, groupIds, memberIds);
  for (const [index, groupId] of groupIds.entries()) {
    const memberId = memberIds[index] ?? 0;
    if (stored.memberships.peek(groupId, memberId) === undefined) stored.memberships.put(groupId, memberId, null);
  }
  return true;
};

const loadEdges: Loader = async ({ tx, stored, locks }) => {
  const bottoms = stored.above.takePending();
  const tops = stored.below.takePending();
  if (bottoms.length + tops.length === 0) return false;
  await locks.structure();
  const rule: EdgeRule = { memberships: sql`${onRecord()} and ${notEnded()}` };
  const [up, down] = await Promise.all([edgesAbove(tx, bottoms, rule), edgesBelow(tx, tops, rule)]);
  cacheLists(
    stored.above,
    [...bottoms, ...up.map((edge) => edge.parentId)],
    up.map((edge) => [edge.childId, edge.parentId]),
  );
  cacheLists(
    stored.below,
    [...tops, ...down.map((edge) => edge.childId)],
    down.map((edge) => [edge.parentId, edge.childId]),
  );
  return true;
};

const loadGrants: Loader = async (loading) => {
  const { grantsOn, grantsHeldBy } = loading.stored;
  const load = (cache: LoadCache<number, Grant[]>, column: SQL, key: "targetId" | "holderId"): Promise<number[]> =>
    loadLists<Grant, Grant>(
      loading,
      cache,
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
  const load = (cache: LoadCache<number, number[]>, table: SQL, parent: SQL): Promise<number[]> =>
    loadLists<{ parentId: number; id: number }, number>(
      loading,
      cache,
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

const loadBorrowers: Loader = async (loading) => {
  const loaded = await loadLists<Use, number>(
    loading,
    loading.stored.borrowers,
    (ids) => sql`select inner_id, outer_id from borrowing b where inner_id = any(${ids}) and not ${IS_KEPT}`,
    ({ innerId, outerId }) => [innerId, outerId],
  );
  return loaded.length > 0;
};

const loadSysadmins: Loader = async ({ tx, stored, locks }) => {
  if (stored.sysadmins.takePending().length === 0) return false;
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

/** Locks are taken in this order. `loadGroupLists` comes last, since the pairs that it asks for must wait for their groups. */
const LOADERS: Loader[] = [
  loadHolds,
  loadAttributes,
  loadRulesUsing,
  loadIdentities,
  loadPeople,
  loadFolders,
  loadGroups,
  loadPosixNames,
  loadPosixClaims,
  loadMemberLists,
  loadPairs,
  loadEdges,
  loadGrants,
  loadFolderContents,
  loadSysadmins,
  loadGroupUuids,
  loadOthersGroupIds,
  loadVisible,
  loadBorrowers,
  loadGroupLists,
];

/** Loads everything that is pending, and whatever that in turn needs. Says whether there was anything. */
export async function loadPending(loading: Loading): Promise<boolean> {
  for (let round = 0; ; round++) {
    let more = false;
    for (const load of LOADERS) if (await load(loading)) more = true;
    if (!more) return round > 0;
  }
}
