import { type SQL, sql } from "drizzle-orm";
import { z } from "zod";
import { db } from "@/db/connection";
import { allOf, instantOf, rows } from "@/db/sql";
import type { Access } from "@/lib/access/access";
import { administersFolder, changeIsVisible, isOwnChange, seenGroupChanges } from "@/lib/access/history-sql";
import { mayOnGroup } from "@/lib/access/policy-sql";
import { parseInstant } from "@/lib/base/dates";
import { ListQuery, OptionalId, PAGE_SIZE, type Page } from "@/lib/base/page";
import { pageOf } from "@/lib/base/page-sql";
import { DOOR_LABELS, type Door } from "@/lib/model/actor";
import type { RecordAction } from "@/lib/model/effects";
import type { Summary } from "@/lib/model/summary";
import { sizeOf } from "@/lib/model/summary";
import { numberOf, undoneBy } from "@/lib/read/changes/recorded";
import type { Named } from "@/lib/read/search/named";
import { loadNames } from "@/lib/read/search/names";
import type { Line } from "@/lib/write/describe";
import { LARGE_CHANGE } from "@/lib/write/turns";
import { particularsOf } from "./particulars";
import { type Gist, type Sentence, sentenceOf } from "./sentence";
import { sharesOf } from "./share";
import { undoableNow } from "./undo/undo";

const Day = z.iso.date().optional().catch(undefined);

export const HistoryQuery = ListQuery.pick({ page: true }).extend({
  /** Changes that this person made, or that were made to them. */
  person: OptionalId,
  group: OptionalId,
  door: z
    .enum(Object.keys(DOOR_LABELS) as Door[])
    .optional()
    .catch(undefined),
  from: Day,
  to: Day,
});
export type HistoryQuery = z.infer<typeof HistoryQuery>;

// Undo is offered for a change of up to this many rows exactly when its plan would do something. A larger one takes too
// long to plan for a button, and is offered to whoever may edit all its groups; its preview has the last word.
const PLANNED_IN_LIST = 100;
const PLANNED_ALONE = LARGE_CHANGE;

export type ChangeRow = {
  /** Its number. */
  id: number;
  at: string;
  door: Door;
  source: string | null;
  /** Null for the operator. */
  actor: Named | null;
  caller: Named | null;
  sentence: Sentence;
  /** In a list, the rows of a change that has only a few. */
  particulars?: Line[];
  /** In one person's History, what a change to many members did to them. */
  share?: Sentence;
  undoOf: number | null;
  undoneBy: number | null;
  /** Whether to offer Undo. */
  mayUndo: boolean;
};

type Head = { id: number; number: number } & Pick<ChangeRow, "at" | "door" | "source" | "undoOf" | "undoneBy"> &
  Pick<Gist, "groups" | "added" | "changed" | "removed" | "edit"> & {
    groupActions: Record<RecordAction, { count: number; id: number | null }>;
    actorId: number | null;
    callerId: number | null;
    summary: Summary;
    whole: boolean;
    editable: boolean;
    groupId: number | null;
    memberId: number | null;
    personId: number | null;
    folderId: number | null;
    nests: boolean;
  };

/** `first` cuts the page short, for a list that shows only the latest. */
export async function listChanges(access: Access, query: HistoryQuery, first = PAGE_SIZE): Promise<Page<ChangeRow>> {
  const bound = (day: string | undefined, bound: "start" | "end"): SQL | undefined => {
    const instant = day && parseInstant(day, bound, access.settings.timeZone);
    return instant ? sql`c.at ${bound === "start" ? sql`>=` : sql`<`} ${instantOf(instant)}` : undefined;
  };
  const from = sql`from change c where ${allOf([
    changeIsVisible(access),
    query.door && sql`c.door = ${query.door}`,
    bound(query.from, "start"),
    bound(query.to, "end"),
    query.person && concernsPerson(access, query.person, query.group),
    query.group &&
      sql`c.id in (select gc.change_id from group_change gc join grp g on g.id = gc.group_id where g.id = ${query.group} and ${mayOnGroup(access, "read")})`,
  ])}`;
  const page = await pageOf<Head>(from, query.page, (window) =>
    heads(access, sql`select c.* ${from} order by c.number desc ${window}`, query.group),
  );
  page.rows.splice(first);
  const [changes, particulars, shares] = await Promise.all([
    worded(access, page.rows, !!query.group, PLANNED_IN_LIST),
    particularsOf(access, page.rows, query.group),
    query.person ? sharesOf(access, query.person, page.rows, query.group) : undefined,
  ]);
  const told = changes.map((change, index) => {
    const id = page.rows[index]?.id ?? 0;
    const lines = particulars.get(id);
    return lines ? { ...change, particulars: lines } : { ...change, share: shares?.get(id) };
  });
  return { ...page, rows: told };
}

/** With the id that its rows refer to it by. */
export async function findChange(
  access: Access,
  number: number,
): Promise<{ change: ChangeRow; rowId: number } | undefined> {
  const found = await rows<Head>(
    db(),
    heads(access, sql`select c.* from change c where c.number = ${number} and ${changeIsVisible(access)}`),
  );
  const [change] = await worded(access, found, false, PLANNED_ALONE);
  return change && found[0] && { change, rowId: found[0].id };
}

/** With `groupId`, only through their membership of that group. */
function concernsPerson(access: Access, id: number, groupId?: number): SQL {
  const record = sql`union all select change_id from edit where subject = 'person' and subject_id = ${id} union all select created_by from person where id = ${id}
                     union all select unnest(array[added_by, removed_by]) from access_grant where holder_id = ${id}`;
  return sql`c.actor_id = ${id} or c.id in (
    select unnest(array[m.added_by, m.removed_by]) from membership m join grp g on g.id = m.group_id
    where ${allOf([sql`m.member_id = ${id}`, groupId && sql`g.id = ${groupId}`, mayOnGroup(access, "read")])}
    ${access.sysadmin && !groupId ? record : sql``})`;
}

/** The changes with their gists. With `groupId`, only what they did to that group. */
function heads(access: Access, changes: SQL, groupId?: number): SQL {
  const actions = (["created", "edited", "deleted", "restored"] as const).map((action) =>
    sql.raw(
      `'${action}', jsonb_build_object('count', count(*) filter (where gc.action = '${action}'), 'id', min(gc.group_id) filter (where gc.action = '${action}'))`,
    ),
  );
  const whole = access.sysadmin ? sql`true` : isOwnChange(access);
  const mayUndoIn = sql`${mayOnGroup(access, "update")} or (${whole} and (g.deleted or ${mayOnGroup(access, "optin")} or t.deleted_some))`;
  // `offset 0` keeps this a lookup for each group, which ends at the first that is out of reach.
  const editable = access.sysadmin
    ? sql`true`
    : sql`not exists (select from group_change gc, lateral (select * from grp where id = gc.group_id offset 0) g
                      where gc.change_id = c.id and not (${mayUndoIn}))`;
  const editOf = (subject: string, id: SQL): SQL =>
    sql`(select after from edit where change_id = c.id and subject = ${subject} and subject_id = ${id})`;
  return sql`
    select c.id, c.number, c.at, c.door, ${numberOf(sql`c.undo_of`)} as undo_of, c.actor_id, c.caller_id, c.summary, c.person_id, t.*, ${editable} as editable,
           ${whole} as whole, case when ${whole} then c.source end as source, ${undoneBy(sql`c.id`)} as undone_by,
           case when ${whole} or ${administersFolder(access, sql`c.folder_id`)} then c.folder_id end as folder_id,
           coalesce(${editOf("folder", sql`c.folder_id`)}, ${editOf("group", sql`t.group_id`)}, ${editOf("person", sql`c.person_id`)}) as edit
    from (${changes}) c, lateral (
      select count(*) as groups, jsonb_build_object(${sql.join(actions, sql`, `)}) as group_actions,
             coalesce(min(gc.group_id) filter (where gc.action = 'edited'), min(gc.group_id)) as group_id,
             min(gc.member_id) as member_id, bool_or(gc.nests) as nests, coalesce(bool_or(gc.action = 'deleted'), false) as deleted_some,
             coalesce(sum(gc.added), 0) as added, coalesce(sum(gc.changed), 0) as changed, coalesce(sum(gc.removed), 0) as removed
      from (${seenGroupChanges(access)}) gc where ${groupId ? sql`gc.group_id = ${groupId}` : sql`true`}) t
    order by c.number desc`;
}

async function worded(access: Access, found: Head[], oneGroup: boolean, mostPlanned: number): Promise<ChangeRow[]> {
  const isPlanned = ({ summary }: Head): boolean => sizeOf(summary) <= mostPlanned;
  const ids = found.flatMap((head) =>
    [
      head.actorId,
      head.callerId,
      head.groupId,
      head.memberId,
      ...Object.values(head.groupActions).map(({ id }) => id),
      head.whole ? head.personId : null,
    ].flatMap((id) => id ?? []),
  );
  const [names, undoable] = await Promise.all([
    loadNames(
      access,
      ids,
      found.flatMap((head) => head.folderId ?? []),
    ),
    undoableNow(
      access,
      found.filter(isPlanned).map(({ number }) => number),
    ),
  ]);
  const name = (id: number | null): Named | undefined => (id ? names.member(id) : undefined);
  return found.map((head) => {
    const folderOnly =
      head.folderId && head.groups === 0
        ? { ...head.summary, peopleCreated: 0, peopleChanged: 0, peopleDeleted: 0, peopleRestored: 0 }
        : null;
    const gist: Gist = {
      ...head,
      summary: oneGroup ? null : head.whole ? head.summary : folderOnly,
      groupActions: Object.fromEntries(
        Object.entries(head.groupActions).map(([action, { count, id }]) => [action, { count, one: name(id) }]),
      ) as Gist["groupActions"],
      group: name(head.groupId),
      member: name(head.memberId),
      person: head.whole ? name(head.personId) : undefined,
      folder: head.folderId ? names.folder(head.folderId) : undefined,
      onlyPeople: !head.nests,
    };
    const { number: id, at, door, source, undoOf, undoneBy } = head;
    return {
      id,
      at,
      door,
      source,
      undoOf,
      undoneBy,
      actor: name(head.actorId) ?? null,
      caller: name(head.callerId) ?? null,
      sentence: sentenceOf(gist),
      mayUndo: isPlanned(head) ? undoable.has(id) : head.editable && !undoneBy,
    };
  });
}
