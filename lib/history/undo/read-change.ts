import { isDeepStrictEqual } from "node:util";
import { sql } from "drizzle-orm";
import type { Reader } from "@/db/connection";
import { ints, rows } from "@/db/sql";
import { entry } from "@/lib/base/maps";
import type { GrantEffect, MemberEffect } from "@/lib/model/effects";
import type { Composite } from "@/lib/model/group";
import {
  memberEffectOf,
  type RecordedEdit,
  type RecordedGrant,
  type RecordedMember,
  recordedEdits,
  recordedGrants,
  recordedMembers,
} from "@/lib/read/changes/recorded";

/** What a change did, with what has happened since to the things that it touched. */
export type PastChange = {
  edits: (RecordedEdit & { keptBecause?: string })[];
  members: (MemberEffect & { editedSince: boolean })[];
  grants: (GrantEffect & { editedSince: boolean })[];
  /** The current rules of the groups that the change created or restored. */
  rules: Map<number, Composite>;
  /** Of the folders that it touched, from the root down. */
  lineages: Map<number, number[]>;
};

/** An undo and the change that it undid count as no edit, so that a run of changes can be undone from the last. */
const STANDS = sql`c.undo_of is null and not exists (select from change u where u.undo_of = c.id)`;

export async function readPastChange(tx: Reader, changeId: number): Promise<PastChange> {
  const [edits, members, grants] = await Promise.all([
    rows<RecordedEdit>(tx, sql`select * from (${recordedEdits(changeId)}) e order by subject, id`),
    rows<RecordedMember>(tx, sql`select * from (${recordedMembers(changeId)}) m order by group_id, member_id`),
    rows<RecordedGrant & { editedSince: boolean }>(
      tx,
      sql`select a.*, exists (
            select from access_grant other join change c on c.id in (other.added_by, other.removed_by)
            where (other.holder_id, other.privilege) = (a.holder_id, a.privilege) and c.id > ${changeId} and ${STANDS}
              and a.target_id = case a."on" when 'group' then other.group_id else other.folder_id end) as edited_since
          from (${recordedGrants(changeId)}) a order by 1, 2, 3, 4`,
    ),
  ]);
  const arrivals = edits.filter(({ before }) => !before || before.deleted === true);
  const [pairs, kept, rules, folders] = await Promise.all([
    pairsEditedSince(tx, changeId),
    reasonsToKeep(tx, changeId, arrivals),
    rows<Composite & { groupId: number }>(
      tx,
      sql`select group_id, operator, left_id, right_id from composite where removed_by is null and group_id = any(${idsOf(arrivals, "group")})`,
    ),
    rows<{ id: number; lineage: number[] }>(
      tx,
      sql`select id, lineage from folder where id = any(${idsOf(edits, "folder")})`,
    ),
  ]);
  return {
    edits: edits.map((edit) => ({ ...edit, keptBecause: kept.get(`${edit.subject} ${edit.id}`) })),
    members: members.map((row) => ({
      ...memberEffectOf(row),
      editedSince: pairs.size > 0 && pairs.has(`${row.groupId} ${row.memberId}`),
    })),
    grants: grants.map(({ held, editedSince, ...grant }) => ({ grant, held, editedSince })),
    lineages: new Map(folders.map(({ id, lineage }) => [id, lineage])),
    rules: new Map(rules.map((rule) => [rule.groupId, rule])),
  };
}

const idsOf = (edits: RecordedEdit[], subject: RecordedEdit["subject"]) =>
  ints(edits.flatMap((edit) => (edit.subject === subject ? [edit.id] : [])));

/** Memberships that a later change also set, even if to the same terms. */
async function pairsEditedSince(tx: Reader, changeId: number): Promise<Set<string>> {
  const found = await rows<{ pair: string }>(
    tx,
    sql`with later as (
          select distinct c.id from group_change mine
          join group_change theirs on theirs.group_id = mine.group_id and theirs.change_id > mine.change_id
          join change c on c.id = theirs.change_id
          where mine.change_id = ${changeId} and ${STANDS})
        select group_id || ' ' || member_id as pair from (
          select group_id, member_id from membership where added_by = any(array(select id from later))
          union select group_id, member_id from membership where removed_by = any(array(select id from later))) touched
        where exists (select from membership m where m.member_id = touched.member_id and m.group_id = touched.group_id
                      and ${changeId} in (m.added_by, m.removed_by))`,
  );
  return new Set(found.map(({ pair }) => pair));
}

/** A path follows its folder, so a move higher up is no edit of the thing itself. */
const FOLLOWS_FOLDER = new Set(["path", "formerPaths", "deleted"]);

async function reasonsToKeep(tx: Reader, changeId: number, arrivals: RecordedEdit[]): Promise<Map<string, string>> {
  const reasons = new Map<string, string>();
  const later = await rows<{ key: string; before: Record<string, unknown>; after: Record<string, unknown> }>(
    tx,
    sql`select subject || ' ' || subject_id as key, before, after from edit
        where subject_id = any(${ints(arrivals.map(({ id }) => id))}) and change_id > ${changeId} order by change_id`,
  );
  const net = new Map<string, { first: Record<string, unknown>; last: Record<string, unknown> }>();
  for (const { key, before, after } of later) {
    const span = entry(net, key, () => ({ first: {}, last: {} }));
    span.first = { ...before, ...span.first };
    span.last = { ...span.last, ...after };
  }
  for (const [key, { first, last }] of net)
    if (Object.keys(last).some((field) => !FOLLOWS_FOLDER.has(field) && !isDeepStrictEqual(first[field], last[field])))
      reasons.set(key, "a later change edited the details");

  const signedIn = await rows<{ id: number }>(
    tx,
    sql`select person_id as id from account
        where person_id = any(${idsOf(arrivals, "person")}) and signed_in_at >= (select at from change where id = ${changeId})`,
  );
  for (const { id } of signedIn) reasons.set(`person ${id}`, "they have signed in since");
  return reasons;
}
