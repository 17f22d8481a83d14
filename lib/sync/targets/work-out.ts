// Works out what should be at a target, from the feed and the dates, and marks as due whatever differs from what was.
// It never calls the far side.

import { eq, type SQL, sql } from "drizzle-orm";
import { inTransaction, type Transaction } from "@/db/connection";
import { targetProgress } from "@/db/schema/targets";
import { batches, instantOf, ints, onlyRow, rows } from "@/db/sql";
import { edgesAbove, loadGraphAbove } from "@/lib/graph/load-graph";
import { effectiveMembersSql } from "@/lib/graph/members-sql";
import { onRecord, present } from "@/lib/graph/time";
import { markOf, nextDate } from "@/lib/read/changes/mark";
import { scopeOf } from "./scope";
import type { Target } from "./store";

/** Past these, comparing every group is quicker than following each person. */
const MOST = { changes: 5000, people: 2000 };

type Progress = typeof targetProgress.$inferSelect;

/** `inFull` does not trust what was worked out before. */
export function workOut(target: Target, { inFull = false } = {}): Promise<void> {
  return inTransaction(
    async (tx) => {
      const mine = eq(targetProgress.targetId, target.id);
      const [before] = await tx.select().from(targetProgress).where(mine);
      const mark = await markOf(tx);
      if (!before) return;
      const isDateDue = !!before.nextDate && before.nextDate <= mark.now;
      const isAfresh = inFull || before.version !== target.version;
      if (!isAfresh && !isDateDue && before.checkedTo === (mark.number ?? 0)) return;
      if (before.place !== target.place) await forgetFarSide(tx, target.id);

      const moved = isAfresh ? undefined : await movedSince(tx, before, isDateDue);
      const rescoped = !moved || moved.isRescoped ? await rescope(tx, target) : [];
      const above = moved && (await edgesAbove(tx, moved.groups, { memberships: onRecord() }));
      const groups = above && [...rescoped, ...moved.groups, ...above.map(({ parentId }) => parentId)];
      await compareGroups(tx, target.id, groups);
      if (moved) await comparePeople(tx, target.id, moved.people);
      await markEdited(tx, target.id, moved ? sql`person_id = any(${ints(moved.edited)})` : editedAfter(before));

      const added = moved && !isDateDue ? sql`added_by = any(${ints(moved.changes)})` : undefined;
      const dates = [added && before.nextDate, await nextDate(tx, added ?? sql`true`)];
      await tx
        .update(targetProgress)
        .set({
          version: target.version,
          place: target.place,
          checkedTo: mark.number ?? 0,
          checkedAt: mark.now,
          nextDate: dates.filter(Boolean).sort()[0] ?? null,
        })
        .where(mine);
    },
    { long: true, snapshot: true },
  );
}

export async function forgetFarSide(tx: Transaction, id: number): Promise<void> {
  for (const table of ["mirror", "mirrored_member", "remote_account", "delivery"])
    await tx.execute(sql`delete from ${sql.raw(table)} where target_id = ${id}`);
}

type Moved = {
  changes: number[];
  /** Whose own memberships or standing have changed, and whose records have. */
  people: number[];
  edited: number[];
  /** Whose member groups, rule or own dates have changed. */
  groups: number[];
  /** A group or a folder has come, gone, moved or been renamed. */
  isRescoped: boolean;
};

/** Gives nothing if that is too much. */
async function movedSince(tx: Transaction, before: Progress, isDateDue: boolean): Promise<Moved | undefined> {
  const { changes } = await onlyRow<{ changes: number[] }>(
    tx,
    sql`select array(select id from change where number > ${before.checkedTo} limit ${MOST.changes + 1}) as changes`,
  );
  if (changes.length > MOST.changes) return undefined;
  const any = sql`any(${ints(changes)})`;
  const since = instantOf(before.checkedAt ?? "-infinity");
  const touched = (starts: SQL, ends: SQL): SQL =>
    sql`(added_by = ${any} or removed_by = ${any} ${
      isDateDue
        ? sql`or (removed_by is null and ((${starts} > ${since} and ${starts} <= now()) or (${ends} > ${since} and ${ends} <= now())))`
        : sql``
    })`;
  const memberships = sql`from membership where ${touched(sql`starts_at`, sql`ends_at`)}`;
  const edits = sql`select subject_id from edit where change_id = ${any} and subject = 'person'`;
  const { isCut, ...moved } = await onlyRow<Omit<Moved, "changes"> & { isCut: boolean }>(
    tx,
    sql`select array(select distinct id from ((select person_id ${memberships} and person_id is not null limit ${10 * MOST.people + 1})
                     union all (${edits} and after ?| array['active', 'deleted'])) people(id)) as people,
               (select count(*) from (select ${memberships} limit ${10 * MOST.people + 1}) some_rows) > ${10 * MOST.people} as is_cut,
               array(${edits}) as edited,
               array(select group_id ${memberships} and member_group_id is not null
                     union select group_id from composite where added_by = ${any} or removed_by = ${any}
                     union select group_id from group_dates where ${touched(sql`starts`, sql`ends`)}) as groups,
               exists (select from group_change where change_id = ${any} and action is not null)
                 or exists (select from edit where change_id = ${any} and subject in ('group', 'folder')) as is_rescoped`,
  );
  return !isCut && moved.people.length <= MOST.people ? { ...moved, changes } : undefined;
}

/** Gives the groups that have come or gone. One that has failed is tried again too, since the edit may be the cure. */
async function rescope(tx: Transaction, target: Target): Promise<number[]> {
  const changed = await rows<{ groupId: number; isTurned: boolean }>(
    tx,
    sql`with differing as (
          select group_id, s.name is not null as is_wanted, coalesce(s.name, m.name) as name, s.number,
                 (s.name is not null) is distinct from m.is_wanted as is_turned
          from (${scopeOf(target)}) s full join (select * from mirror where target_id = ${target.id}) m using (group_id)
          where case when s.name is null then m.is_wanted else (m.name, m.number) is distinct from (s.name, s.number) or not m.is_wanted or m.error is not null end),
        written as (
          insert into mirror (target_id, group_id, is_wanted, name, number, due_at) select ${target.id}, group_id, is_wanted, name, number, now() from differing
          on conflict (target_id, group_id) do update set is_wanted = excluded.is_wanted, name = excluded.name, number = excluded.number, due_at = now(),
            remote_name = case when mirror.number is not distinct from excluded.number then mirror.remote_name end)
        select group_id, is_turned from differing`,
  );
  return changed.flatMap(({ groupId, isTurned }) => (isTurned ? groupId : []));
}

/** Makes the rows that pass `among` equal to `wanted`, a query for `(group_id, person_id)`. */
async function markDue(tx: Transaction, id: number, wanted: SQL, among: SQL): Promise<void> {
  // Someone who is back before their removal was answered may still be there.
  await tx.execute(sql`
    with marked as (insert into mirrored_member (target_id, group_id, person_id, is_wanted, due_at)
    select ${id}, group_id, person_id, m.is_wanted is null, now() from (select *, true as is_member from (${wanted}) pairs) w
    full join (select group_id, person_id, is_wanted from mirrored_member where target_id = ${id} and is_wanted and ${among}) m using (group_id, person_id)
    where w.is_member is null or m.is_wanted is null
    on conflict (target_id, group_id, person_id) do update set is_wanted = excluded.is_wanted, due_at = now(), tries = 0, error = null
    returning group_id, is_wanted and xmax <> 0 as is_back)
    update mirror set is_unsure = true where target_id = ${id} and group_id in (select group_id from marked where is_back)`);
}

/** Without `groupIds`, all that it mirrors or has mirrored. */
async function compareGroups(tx: Transaction, id: number, groupIds: number[] | undefined): Promise<void> {
  if (groupIds?.length === 0) return;
  const mirrors = await rows<{ groupId: number; isWanted: boolean }>(
    tx,
    sql`select group_id, is_wanted from mirror where target_id = ${id} and ${groupIds ? sql`group_id = any(${ints(groupIds)})` : sql`true`} order by 1`,
  );
  for (const some of batches(mirrors, 2000)) {
    const wanted = some.flatMap(({ groupId, isWanted }) => (isWanted ? groupId : []));
    const among = sql`group_id = any(${ints(some.map(({ groupId }) => groupId))})`;
    await markDue(tx, id, await effectiveMembersSql(tx, wanted), among);
  }
}

/** Its cost is that of their own groups, however large those are. */
async function comparePeople(tx: Transaction, id: number, personIds: number[]): Promise<void> {
  if (personIds.length === 0) return;
  const graph = await loadGraphAbove(tx, personIds);
  const pairs = personIds.flatMap((personId) =>
    Array.from(graph.groupsOf(personId), (groupId) => ({ groupId, personId })),
  );
  const wanted = sql`
    select pair.* from unnest(${ints(pairs.map(({ groupId }) => groupId))}, ${ints(pairs.map(({ personId }) => personId))}) pair(group_id, person_id)
    join mirror g on g.target_id = ${id} and g.group_id = pair.group_id and g.is_wanted where ${present(sql`pair.person_id`)}`;
  await markDue(tx, id, wanted, sql`person_id = any(${ints(personIds)})`);
}

const editedAfter = ({ checkedTo }: Progress): SQL => sql`person_id in (
  select subject_id from edit e join change c on c.id = e.change_id where c.number > ${checkedTo} and e.subject = 'person')`;

/** An account of Muster's follows the person's details, and someone who failed or was not found may have a new login. */
async function markEdited(tx: Transaction, id: number, who: SQL): Promise<void> {
  await tx.execute(sql`
    with accounts as (update remote_account set due_at = now() where target_id = ${id} and is_made and ${who})
    update mirrored_member set due_at = now() where target_id = ${id} and due_at > now() and ${who}`);
}
