// What has happened since a change to each field, membership and right that it set.
import { type SQL, sql } from "drizzle-orm";
import type { Reader } from "@/db/connection";
import { ints, rows } from "@/db/sql";
import { entry } from "@/lib/base/maps";
import type { Subject } from "@/lib/read/changes/recorded";
import { recordedEdits, recordedGrants, undoneBy } from "@/lib/read/changes/recorded";

/** The rows of `query` for each of these changes, with its id as `changeId`. */
export function forEach<Row>(
  tx: Reader,
  changeIds: number[],
  query: (id: number | SQL) => SQL,
): Promise<(Row & { changeId: number })[]> {
  const [only, another] = changeIds;
  // A constant lets the planner know how large the change is.
  if (only && !another) return rows(tx, sql`select ${only}::int as change_id, r.* from (${query(only)}) r`);
  return rows(
    tx,
    sql`select asked.id as change_id, r.* from unnest(${ints(changeIds)}) asked(id), lateral (${query(sql`asked.id`)}) r`,
  );
}

export const fieldCell = (subject: Subject, id: number): string => `${subject} ${id}`;
export const memberCell = (groupId: number, memberId: number): string => `member ${groupId} ${memberId}`;

export type Since = {
  /** By `fieldCell`, `memberCell` or `grantKey`, what later changes that still stand have set: a record's fields, or else "". */
  edited: Map<string, string[]>;
  /** The people whom a later change that still stands has offboarded. */
  offboarded: Set<number>;
};

type Touch = { cell: string; field: string; laterIds: number[] };

/** By change. `ignoring` is a change being written, which is not part of the past. */
export async function readSince(tx: Reader, changeIds: number[], ignoring = 0): Promise<Map<number, Since>> {
  const [touches, leavers] = await Promise.all([
    forEach<Touch>(tx, changeIds, (id) => laterTouches(id, ignoring)),
    forEach<{ personId: number }>(
      tx,
      changeIds,
      (id) => sql`select unnest(c.offboarded) as person_id from change c
                  where c.offboarded is not null and c.id > ${id} and ${undoneBy(sql`c.id`)} is null`,
    ),
  ]);
  const undone = await undoneByEach(tx, touches);
  const found = new Map(changeIds.map((id): [number, Since] => [id, { edited: new Map(), offboarded: new Set() }]));
  for (const { changeId, personId } of leavers) found.get(changeId)?.offboarded.add(personId);
  for (const { changeId, cell, field, laterIds } of touches) {
    const edited = found.get(changeId)?.edited;
    if (edited && isOverlaid(changeId, laterIds, undone)) entry(edited, cell, () => []).push(field);
  }
  return found;
}

function laterTouches(id: number | SQL, ignoring: number): SQL {
  const isLater = (other: SQL): SQL => sql`${other} > ${id} and ${other} <> ${ignoring}`;
  // Worked out first, so that a large change whose groups nobody has touched since is not read again.
  const touchedGroups = sql`select gc.group_id from group_change gc where gc.change_id = ${id}
    and exists (select from group_change later where later.group_id = gc.group_id and ${isLater(sql`later.change_id`)})`;
  return sql`
    select cell, field, array_agg(distinct later_id order by later_id) as later_ids from (
      select e.subject || ' ' || e.subject_id, jsonb_object_keys(e.after), e.change_id
      from (${recordedEdits(id)}) mine join edit e on e.subject_id = mine.id and e.subject = mine.subject and ${isLater(sql`e.change_id`)}
      union all
      select 'member ' || m.group_id || ' ' || m.member_id, '', later.id
      from (select group_id, member_id from membership where added_by = ${id} union select group_id, member_id from membership where removed_by = ${id}) mine
      join membership m using (group_id, member_id), unnest(array[m.added_by, m.removed_by]) later(id)
      where exists (${touchedGroups}) and mine.group_id in (${touchedGroups}) and ${isLater(sql`later.id`)}
      union all
      select concat_ws(' ', mine."on", mine.target_id, mine.holder_id, mine.privilege), '', later.id
      from (${recordedGrants(id)}) mine join access_grant other on (other.holder_id, other.privilege) = (mine.holder_id, mine.privilege)
        and mine.target_id = case mine."on" when 'group' then other.group_id else other.folder_id end,
        unnest(array[other.added_by, other.removed_by]) later(id)
      where ${isLater(sql`later.id`)}) touched(cell, field, later_id)
    group by 1, 2 order by 1, 2`;
}

/** What each undo among these changes undid, and so on back. */
async function undoneByEach(tx: Reader, touches: (Touch & { changeId: number })[]): Promise<Map<number, number>> {
  if (touches.length === 0) return new Map();
  const found = await rows<{ id: number; undoOf: number }>(
    tx,
    sql`with recursive chain as (
          select id, undo_of from change where id = any(${ints(new Set(touches.flatMap(({ changeId, laterIds }) => [changeId, ...laterIds])))})
          union select c.id, c.undo_of from chain join change c on c.id = chain.undo_of)
        select id, undo_of from chain where undo_of is not null`,
  );
  return new Map(found.map(({ id, undoOf }) => [id, undoOf]));
}

/**
 * Whether the last word on something is another change's. An undo counts as the opposite of what it undid, and the two
 * cancel when nothing else lies between them, so a run of changes can be undone from the last.
 */
function isOverlaid(changeId: number, laterIds: number[], undone: Map<number, number>): boolean {
  const signed = (id: number): number => {
    const original = undone.get(id);
    return original ? -signed(original) : id;
  };
  const standing = [signed(changeId)];
  for (const step of laterIds.map(signed)) {
    if (standing.at(-1) === -step) standing.pop();
    else standing.push(step);
  }
  return standing.length > 0 && standing.at(-1) !== signed(changeId);
}
