import { randomUUID } from "node:crypto";
import { type SQL, sql } from "drizzle-orm";
import type { PgTable } from "drizzle-orm/pg-core";
import { edit } from "@/db/schema/changes";
import { folder } from "@/db/schema/folders";
import { composite, formerPath, group, groupDates } from "@/db/schema/groups";
import { absence, attribute, login, person } from "@/db/schema/people";
import { ints, texts } from "@/db/sql";
import { pick } from "@/lib/base/maps";
import { keyOf, searchText, sortKeyOf } from "@/lib/base/normalize";
import { everyItem, mapItems } from "@/lib/base/pacing";
import type { Attribute } from "@/lib/model/attribute";
import type { RecordEffect } from "@/lib/model/effects";
import { personAction } from "@/lib/model/effects";
import { type Folder, pathKey } from "@/lib/model/folder";
import type { Group } from "@/lib/model/group";
import { listedAs, loginKeys, NAME_FIELDS, ownKeys, type Person } from "@/lib/model/person";
import type { Subject } from "@/lib/read/changes/recorded";
import type { Draft } from "@/lib/write/draft/draft";
import type { Table } from "@/lib/write/draft/table";
import { changedFields } from "@/lib/write/effects";
import { insertAll, updateAll } from "./bulk";
import { closed, type OpenChange, opened } from "./open-change";

export async function writeFolders(change: OpenChange, draft: Draft, planned: RecordEffect<Folder>[]): Promise<void> {
  const { real } = change;
  const lineages = new Map(planned.map(({ after }) => [real(after.id), draft.lineageOf(after).map(real)]));
  const effects = await withRealIds(change, planned, (row) => ({ parentId: row.parentId && real(row.parentId) }));
  await vacatePaths(change, sql`folder`, effects);
  await writeRows(change, "folder", folder, effects, (row) => ({
    pathKey: pathKey(row.path),
    lineage: lineages.get(row.id) ?? [],
    search: searchText(row.displayName, row.path),
  }));
}

export async function writeAttributes(change: OpenChange, planned: RecordEffect<Attribute>[]): Promise<void> {
  const effects = await withRealIds(change, planned, () => ({}));
  await forExisting(change, effects, (ids) => sql`update attribute set name_key = ':' || id where id = any(${ids})`);
  await writeRows(change, "attribute", attribute, effects, (row) => ({ nameKey: keyOf(row.name) }));
}

export async function writePeople(change: OpenChange, draft: Draft, planned: RecordEffect<Person>[]): Promise<void> {
  const { tx } = change;
  const effects = await withRealIds(change, planned, ({ mergedInto }) =>
    mergedInto ? { mergedInto: change.real(mergedInto) } : {},
  );
  // Only the columns that some edit sets are sent. The undo of a large import sets one.
  const set = new Set<keyof Person>();
  for (const { before } of effects) for (const field in before) set.add(field as keyof Person);
  const [fields, isRelisted] = [[...set], NAME_FIELDS.some((field) => set.has(field))];
  await writeRows(change, "person", person, effects, listedAs, {
    edited: (row) => Object.assign(pick(row, fields), isRelisted ? listedAs(row) : {}),
  });

  const renamed = touching(effects, ["email", "username", "otherAddresses", "otherUsernames", "deleted"]);
  const freed: string[] = [];
  for (const { before, after } of renamed) {
    const former = before && draft.people.before(after.id);
    if (former) freed.push(...loginKeys(former));
  }
  if (freed.length > 0) await tx.execute(sql`delete from login where key = any(${texts(freed)})`);
  const logins: (typeof login.$inferInsert)[] = [];
  await everyItem(renamed, ({ after }) => {
    const keys = loginKeys(after);
    const own = keys.length > 1 ? ownKeys(after).length : keys.length;
    for (const [place, key] of keys.entries())
      logins.push({ key, personId: place < own ? after.id : null, otherOf: place < own ? null : after.id });
  });
  await forgetSmallPlans(change, logins.length);
  await insertAll(tx, login, logins, (row) => row);

  const left = await writeAbsences(change, draft.people, effects, (row) => row.deleted || !row.active);
  // So that a browser is not signed in again when the person comes back.
  if (left.length > 0) await tx.execute(sql`delete from session where person_id = any(${ints(left)})`);
  // A link is only as good as the mailbox that it went to.
  await forExisting(
    change,
    touching(effects, ["email", "active", "deleted"]),
    (ids) => sql`delete from link where person_id = any(${ids})`,
  );
  await forExisting(
    change,
    effects.filter((effect) => personAction(effect) === "merged"),
    (ids) =>
      sql`with ended as (delete from token where person_id = any(${ids})), passkeys as (delete from passkey where person_id = any(${ids}))
          update account set password_hash = null, code_secret = null, code_step = null, recovery_codes = '{}' where person_id = any(${ids})`,
  );
}

export async function writeGroups(change: OpenChange, draft: Draft, planned: RecordEffect<Group>[]): Promise<void> {
  const { tx, real } = change;
  const effects = await withRealIds(change, planned, ({ folderId, composite: rule }) => ({
    folderId: real(folderId),
    composite: rule && { operator: rule.operator, leftId: real(rule.leftId), rightId: real(rule.rightId) },
  }));
  await vacatePaths(change, sql`grp`, effects);
  await forExisting(
    change,
    effects.filter(({ before, after }) => before?.posixName || (after.posixName && before?.deleted === false)),
    (ids) => sql`update grp set posix_name = null where id = any(${ids})`,
  );
  await writeRows(
    change,
    "group",
    group,
    effects,
    (row) => {
      const search = searchText(row.displayName, row.path);
      return { pathKey: pathKey(row.path), search, sortKey: sortKeyOf(search) };
    },
    { stored: ({ formerPaths: _paths, composite: _rule, starts: _starts, ends: _ends, ...row }) => row },
  );
  await writeAbsences(change, draft.groups, effects, (row) => row.deleted);

  const moved = touching(effects, ["formerPaths"]);
  await forExisting(change, moved, (ids) => sql`delete from former_path where group_id = any(${ids})`);
  const paths = moved.flatMap(({ after }) =>
    after.formerPaths.map((path) => ({ pathKey: pathKey(path), path, groupId: after.id })),
  );
  await insertAll(tx, formerPath, paths, (row) => row);

  const redefined = touching(effects, ["composite"]);
  await forExisting(
    change,
    redefined,
    (ids) => sql`update composite set ${closed(change)} where group_id = any(${ids}) and removed_by is null`,
  );
  const rules = redefined.flatMap(({ after }) => (after.composite ? [{ groupId: after.id, ...after.composite }] : []));
  await insertAll(tx, composite, rules, (row) => ({ ...row, ...opened(change) }));

  const redated = touching(effects, ["starts", "ends"]);
  await forExisting(
    change,
    redated,
    (ids) => sql`update group_dates set ${closed(change)} where group_id = any(${ids}) and removed_by is null`,
  );
  const dates = redated.flatMap(({ after: { id, starts, ends } }) =>
    starts || ends ? [{ groupId: id, starts, ends }] : [],
  );
  await insertAll(tx, groupDates, dates, (row) => ({ ...row, ...opened(change) }));
}

/**
 * A connection keeps the plan of each foreign key check. One made while a table was nearly empty scans the whole
 * table for every row, which after a large insert would take hours.
 */
export async function forgetSmallPlans({ tx }: OpenChange, rowsToCheck: number): Promise<void> {
  if (rowsToCheck > 500) await tx.execute(sql`discard plans`);
}

type Row = { id: number; uuid: string | null };

function withRealIds<R extends Row>(
  { real }: OpenChange,
  effects: RecordEffect<R>[],
  references: (row: R) => Partial<R>,
): Promise<RecordEffect<R>[]> {
  return mapItems(effects, ({ before, after }) => ({
    before,
    after: { ...after, id: real(after.id), ...references(after) },
  }));
}

/** The creations, and the edits of any of these fields. */
function touching<R>(effects: RecordEffect<R>[], fields: (keyof R)[]): RecordEffect<R>[] {
  return effects.filter(({ before }) => !before || fields.some((field) => field in before));
}

async function forExisting<R extends Row>(
  { tx }: OpenChange,
  effects: RecordEffect<R>[],
  statement: (ids: SQL) => SQL,
): Promise<void> {
  const ids = effects.flatMap(({ before, after }) => (before ? [after.id] : []));
  if (ids.length > 0) await tx.execute(statement(ints(ids)));
}

/** Uniqueness is checked row by row, so a path that passes from one row to another must be given up first. */
function vacatePaths<R extends Folder | Group>(
  change: OpenChange,
  table: SQL,
  effects: RecordEffect<R>[],
): Promise<void> {
  const placed = touching(effects, ["path", "deleted"]);
  const taken = new Set(placed.flatMap(({ after }) => (after.deleted ? [] : [pathKey(after.path)])));
  return forExisting(
    change,
    placed.filter(({ before, after }) => before && taken.has(pathKey(before.path ?? after.path))),
    (ids) => sql`update ${table} set path_key = ':' || id where id = any(${ids})`,
  );
}

/**
 * A row is those of the record's fields that are `stored` in its table, and the columns `derived` from it. An edit
 * writes them all, or else those that `edited` gives.
 */
async function writeRows<R extends Row>(
  { tx, changeId }: OpenChange,
  subject: Subject,
  table: PgTable,
  effects: RecordEffect<R>[],
  derived: (record: R) => object,
  {
    stored = (record) => record,
    edited: editedColumns = (record) => Object.assign({}, stored(record), derived(record)),
  }: { stored?: (record: R) => Row; edited?: (record: R) => object } = {},
): Promise<void> {
  const created = effects.filter(({ before }) => !before);
  const edited = effects.filter(({ before }) => before);
  // Neither begins with a spread: V8 would give each such row a hidden class of its own, which is ten times as slow.
  await insertAll(tx, table, created, ({ after }) => ({
    createdBy: changeId,
    changedBy: changeId,
    ...stored(after),
    ...derived(after),
    uuid: after.uuid ?? randomUUID(),
  }));
  await updateAll(tx, table, edited, ({ after }) => ({ id: after.id, changedBy: changeId, ...editedColumns(after) }));
  await insertAll(tx, edit, edited, (effect) => ({
    changeId,
    subject,
    subjectId: effect.after.id,
    before: effect.before,
    after: changedFields(effect),
  }));
}

/** Opens and closes absences, and returns the ids of those who left. */
async function writeAbsences<R extends Person | Group>(
  change: OpenChange,
  table: Table<R>,
  effects: RecordEffect<R>[],
  isAway: (row: R) => boolean,
): Promise<number[]> {
  const left: number[] = [];
  const back: number[] = [];
  for (const { before, after } of effects) {
    const former = before && table.before(after.id);
    const wasAway = !!former && isAway(former);
    if (wasAway !== isAway(after)) (wasAway ? back : left).push(after.id);
  }
  if (back.length > 0)
    await change.tx.execute(
      sql`update absence set ${closed(change)} where principal_id = any(${ints(back)}) and removed_by is null`,
    );
  await insertAll(change.tx, absence, left, (principalId) => ({ principalId, ...opened(change) }));
  return left;
}
