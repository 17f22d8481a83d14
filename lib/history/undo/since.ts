// What has happened since a change to each field, membership and right that it set.
import { type SQL, sql } from "drizzle-orm";
import type { Reader } from "@/db/connection";
import { ints, rows } from "@/db/sql";
import { entry } from "@/lib/base/maps";
import type { Subject } from "@/lib/read/changes/recorded";
import { recordedEdits, recordedGrants, undoneBy } from "@/lib/read/changes/recorded";

export type OfChange<Row> = Row & { changeId: number };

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
    rows<OfChange<Touch>>(tx, laterTouches(changeIds, ignoring)),
    rows<OfChange<{ personId: number }>>(
      tx,
      sql`select asked.id as change_id, unnest(c.offboarded) as person_id from unnest(${ints(changeIds)}) asked(id)
          join change c on c.id > asked.id where c.offboarded is not null and ${undoneBy(sql`c.id`)} is null`,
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

/** Those of a person's attributes that the edit `e` changed, named as `attributeField` does. */
const ATTRIBUTES_SET = sql`array(
  select 'attribute:' || name from jsonb_object_keys((e.before -> 'attributes') || (e.after -> 'attributes')) name
  where e.before -> 'attributes' -> name is distinct from e.after -> 'attributes' -> name)`;

function laterTouches(changeIds: number[], ignoring: number): SQL {
  const isLater = (other: SQL, mine = sql`mine`): SQL => sql`${other} > ${mine}.change_id and ${other} <> ${ignoring}`;
  const asked = sql`any(${ints(changeIds)})`;
  // `touched` is worked out first, so that a large change whose groups nobody has touched since is not read again.
  // `offset 0` keeps what follows a row a lookup, however many rows the planner expects.
  return sql`
    with touched as materialized (
      select gc.change_id, gc.group_id from group_change gc where gc.change_id = ${asked}
      and exists (select from group_change later where later.group_id = gc.group_id and ${isLater(sql`later.change_id`, sql`gc`)} offset 0))
    select change_id, cell, field, array_agg(distinct later_id order by later_id) as later_ids from (
      select mine.change_id, e.subject || ' ' || e.subject_id, unnest(array(select jsonb_object_keys(e.after)) || ${ATTRIBUTES_SET}), e.change_id
      from (${recordedEdits(changeIds)}) mine join edit e on e.subject_id = mine.id and e.subject = mine.subject and ${isLater(sql`e.change_id`)}
      union all
      select mine.change_id, 'member ' || mine.group_id || ' ' || mine.member_id, '', later.id
      from (select added_by as change_id, group_id, member_id from membership where added_by = ${asked}
            union all select removed_by, group_id, member_id from membership where removed_by = ${asked}) mine,
        lateral (select added_by, removed_by from membership where member_id = mine.member_id and group_id = mine.group_id offset 0) m,
        unnest(array[m.added_by, m.removed_by]) later(id)
      where exists (select from touched) and (mine.change_id, mine.group_id) in (select * from touched) and ${isLater(sql`later.id`)}
      union all
      select mine.change_id, concat_ws(' ', mine."on", mine.target_id, mine.holder_id, mine.privilege), '', later.id
      from (${recordedGrants(changeIds)}) mine join access_grant other on (other.holder_id, other.privilege) = (mine.holder_id, mine.privilege)
        and mine.target_id = case mine."on" when 'group' then other.group_id else other.folder_id end,
        unnest(array[other.added_by, other.removed_by]) later(id)
      where ${isLater(sql`later.id`)}) found(change_id, cell, field, later_id)
    group by 1, 2, 3 order by 1, 2, 3`;
}

/** What each undo among these changes undid, and so on back. */
async function undoneByEach(tx: Reader, touches: OfChange<Touch>[]): Promise<Map<number, number>> {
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
