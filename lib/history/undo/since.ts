// What has happened since a change to each field, membership and right that it set.
import { type SQL, sql } from "drizzle-orm";
import type { Reader } from "@/db/connection";
import { ints, rows } from "@/db/sql";
import { entry } from "@/lib/base/maps";
import { notEnded } from "@/lib/graph/time";
import { GRANT } from "@/lib/model/columns";
import type { Subject } from "@/lib/read/changes/recorded";
import { recordedEdits, recordedGrants, undoneBy } from "@/lib/read/changes/recorded";

export type OfChange<Row> = Row & { changeId: number };

export const fieldCell = (subject: Subject, id: number): string => `${subject} ${id}`;
export const memberCell = (groupId: number, memberId: number): string => `member ${groupId} ${memberId}`;

/** A later change gave, changed or took the membership or the right. */
export const SET = "set";
/** A later merge would have given it to the survivor, who had it already. */
const BROUGHT = "brought";

export type Since = {
  /** By `fieldCell`, `memberCell` or `grantKey`, what later changes that still stand have set: a record's fields, or else `SET` or `BROUGHT`. */
  edited: Map<string, string[]>;
  /** The people whom a later change that still stands has offboarded, and the records merged into theirs. */
  offboarded: Set<number>;
};

type Touch = { cell: string; field: string; laterIds: number[] };

/** By change. `ignoring` is a change being written, which is not part of the past. */
export async function readSince(tx: Reader, changeIds: number[], ignoring = 0): Promise<Map<number, Since>> {
  const [touches, leavers] = await Promise.all([
    rows<OfChange<Touch>>(tx, laterTouches(changeIds, ignoring)),
    rows<OfChange<{ personId: number }>>(
      tx,
      sql`select asked.id as change_id, unnest(array(select leaver union all select id from person where merged_into = leaver)) as person_id
          from unnest(${ints(changeIds)}) asked(id) join change c on c.id > asked.id, unnest(c.offboarded) leaver
          where c.offboarded is not null and ${undoneBy(sql`c.id`)} is null and not exists (
            select from change part join edit e on e.change_id = part.id and e.subject = 'person' and e.subject_id = leaver
            where part.undo_of = c.id and part.in_part and e.after ->> 'active' = 'true' and ${undoneBy(sql`part.id`)} is null)`,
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

/** The edit `e` merged its person into another. */
const IS_MERGE = sql`e.subject = 'person' and e.after ->> 'deleted' = 'true' and e.after ->> 'mergedInto' is not null`;

/** A merge counts as setting the survivor's side of all that the other held, even where it found nothing to change. */
function laterTouches(changeIds: number[], ignoring: number): SQL {
  const isLater = (other: SQL, mine = sql`mine`): SQL => sql`${other} > ${mine}.change_id and ${other} <> ${ignoring}`;
  const asked = sql`any(${ints(changeIds)})`;
  // `touched` is worked out first, so that a large change whose groups nobody has touched since is not read again.
  // `offset 0` keeps what follows a row a lookup, however many rows the planner expects.
  return sql`
    with touched as materialized (
      select gc.change_id, gc.group_id from group_change gc where gc.change_id = ${asked}
      and exists (select from group_change later where later.group_id = gc.group_id and ${isLater(sql`later.change_id`, sql`gc`)} offset 0)),
    merges as materialized (
      select e.change_id, e.subject_id as from_id, (e.after ->> 'mergedInto')::int as into_id from edit e where e.change_id = ${asked} and ${IS_MERGE}),
    later_merges as materialized (
      select e.change_id, p.id as from_id, p.merged_into as into_id from person p,
        lateral (select change_id from edit e where e.subject_id = p.id and ${IS_MERGE} offset 0) e
      where p.merged_into is not null and p.active and e.change_id > any(${ints(changeIds)}) and e.change_id <> ${ignoring})
    select change_id, cell, field, array_agg(distinct later_id order by later_id) as later_ids from (
      select mine.change_id, e.subject || ' ' || e.subject_id, unnest(array(select jsonb_object_keys(e.after - e.filled)) || ${ATTRIBUTES_SET}), e.change_id
      from (${recordedEdits(changeIds)}) mine join edit e on e.subject_id = mine.id and e.subject = mine.subject and ${isLater(sql`e.change_id`)}
      union all
      select mine.change_id, 'member ' || mine.group_id || ' ' || mine.member_id, ${SET}::text, later.id
      from (select distinct * from (
              select added_by as change_id, group_id, member_id from membership where added_by = ${asked}
              union all select removed_by, group_id, member_id from membership where removed_by = ${asked}
              union all select change_id, group_id, into_id from merges,
                lateral (select group_id from membership where member_id = from_id and removed_by = change_id offset 0) m) written
            where exists (select from touched) and (change_id, group_id) in (select * from touched)) mine,
        lateral (select added_by, removed_by from membership where member_id = mine.member_id and group_id = mine.group_id offset 0) m,
        unnest(array[m.added_by, m.removed_by]) later(id)
      where ${isLater(sql`later.id`)}
      union all
      select mine.change_id, concat_ws(' ', mine."on", mine.target_id, mine.holder_id, mine.privilege), ${SET}::text, later.id
      from (select change_id, "on", target_id, unnest(array[holder_id, into_id]) as holder_id, privilege
            from (select a.*, into_id from (${recordedGrants(changeIds)}) a
                  left join merges on (merges.change_id, from_id) = (a.change_id, a.holder_id)) a) mine
      join access_grant other on (other.holder_id, other.privilege) = (mine.holder_id, mine.privilege)
        and mine.target_id = case mine."on" when 'group' then other.group_id else other.folder_id end,
        unnest(array[other.added_by, other.removed_by]) later(id)
      where ${isLater(sql`later.id`)}
      union all
      select mine.added_by, 'member ' || mine.group_id || ' ' || into_id, ${BROUGHT}::text, later.change_id
      from later_merges later,
        lateral (select * from membership m where member_id = from_id and removed_by = later.change_id and ${notEnded()} offset 0) m,
        lateral (select * from membership where member_id = into_id and group_id = m.group_id offset 0) mine
      where mine.added_by = ${asked} and mine.added_by < later.change_id and mine.added_by <> m.added_by
      union all
      select mine.change_id, concat_ws(' ', "on", target_id, into_id, privilege), ${BROUGHT}::text, later.change_id
      from later_merges later,
        lateral (select ${GRANT}, added_by from access_grant a where holder_id = from_id and removed_by = later.change_id offset 0) a
        join (${recordedGrants(changeIds)}) mine using ("on", target_id, privilege)
      where mine.held and mine.holder_id = into_id and mine.change_id < later.change_id and mine.change_id <> a.added_by
    ) found(change_id, cell, field, later_id)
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
