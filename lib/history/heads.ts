// A change as a whole, as much of it as one reader may know.

import type { SQL } from "drizzle-orm";
import { sql } from "drizzle-orm";
import type { Access } from "@/lib/access/access";
import { administersFolder, IS_SIDE_EFFECT, isOwnChange, seenGroupChanges } from "@/lib/access/history-sql";
import { mayOnGroup } from "@/lib/access/policy-sql";
import { listsBy } from "@/lib/base/maps";
import type { Door } from "@/lib/model/actor";
import type { RecordAction } from "@/lib/model/effects";
import type { Summary } from "@/lib/model/summary";
import { sizeOf } from "@/lib/model/summary";
import { numberOf, undoneBy } from "@/lib/read/changes/recorded";
import type { Named } from "@/lib/read/search/named";
import { loadNames } from "@/lib/read/search/names";
import type { Line } from "@/lib/write/describe";
import type { Gist, Sentence } from "./sentence";
import { sentenceOf } from "./sentence";
import type { Part } from "./undo/part";
import { undoableNow } from "./undo/undo";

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
  /** The first few of those whose requests it granted, and how many there were. */
  askers: { first: Named[]; count: number };
  /** It completed a review. */
  byReview: boolean;
  /** In a list, the rows of a change that has only a few. */
  particulars?: Line[];
  /** In one person's History, what a change to many members did to them. */
  share?: Sentence;
  /** In one group's History, how many other groups the change touched, of those that the reader may know of. */
  otherGroups: number;
  undoOf: number | null;
  /** It undid only a part of that change. */
  inPart: boolean;
  undoneBy: number | null;
  /** Whether to offer Undo. */
  mayUndo: boolean;
  /** In a group's or a person's History, what Undo would take back of a change that did more. */
  part?: Part;
};

export type Head = { id: number; number: number } & Pick<
  ChangeRow,
  "at" | "door" | "source" | "undoOf" | "inPart" | "undoneBy" | "otherGroups" | "byReview"
> &
  Pick<Gist, "groups" | "added" | "changed" | "removed" | "byRule" | "edit"> & {
    groupActions: Record<RecordAction, { count: number; id: number | null }>;
    askerIds: number[];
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

/** The changes with their gists. With `groupId`, only what they did to that group. */
export function heads(access: Access, changes: SQL, groupId?: number): SQL {
  const actions = (["created", "edited", "deleted", "restored"] as const).map((action) =>
    sql.raw(
      `'${action}', jsonb_build_object('count', count(*) filter (where gc.action = '${action}'), 'id', min(gc.group_id) filter (where gc.action = '${action}'))`,
    ),
  );
  const whole = access.sysadmin ? sql`true` : isOwnChange(access);
  const mayUndoIn = sql`${mayOnGroup(access, "update")} or (${whole} and (g.deleted or ${mayOnGroup(access, "optin")} or t.deleted_some))`;
  const inGroup = groupId ? sql`gc.group_id = ${groupId}` : sql`true`;
  // `offset 0` keeps this a lookup for each group, which ends at the first that is out of reach.
  const editable = access.sysadmin
    ? sql`true`
    : sql`c.source_id is null and not exists (select from group_change gc, lateral (select * from grp where id = gc.group_id offset 0) g
                      where gc.change_id = c.id and ${inGroup} and not ${IS_SIDE_EFFECT} and not (${mayUndoIn}))`;
  const otherGroups = groupId ? sql`(select count(*) - 1 from (${seenGroupChanges(access)}) gc)` : sql`0`;
  const editOf = (subject: string, id: SQL): SQL =>
    sql`(select after from edit where change_id = c.id and subject = ${subject} and subject_id = ${id})`;
  return sql`
    select c.id, c.number, c.at, c.door, ${numberOf(sql`c.undo_of`)} as undo_of, c.in_part, c.actor_id, c.caller_id, c.summary, c.person_id, t.*, ${editable} as editable,
           ${otherGroups} as other_groups, exists (select from review where change_id = c.id) as by_review,
           array(select gc.person_id from request gc join grp g on g.id = gc.group_id
                 where gc.change_id = c.id and ${inGroup} and (${whole} or ${mayOnGroup(access, "read")}) order by gc.id) as asker_ids, ${whole} as whole, case when ${whole} or c.door = 'source' then c.source end as source, ${undoneBy(sql`c.id`)} as undone_by,
           case when ${whole} or ${administersFolder(access, sql`c.folder_id`)} then c.folder_id end as folder_id,
           coalesce(${editOf("folder", sql`c.folder_id`)}, ${editOf("group", sql`t.group_id`)}, ${editOf("person", sql`c.person_id`)}) as edit
    from (${changes}) c, lateral (
      select count(*) as groups, jsonb_build_object(${sql.join(actions, sql`, `)}) as group_actions,
             coalesce(min(gc.group_id) filter (where gc.action = 'edited'), min(gc.group_id)) as group_id,
             min(gc.member_id) as member_id, bool_or(gc.nests) as nests, coalesce(bool_and(${IS_SIDE_EFFECT}), false) as by_rule, coalesce(bool_or(gc.action = 'deleted'), false) as deleted_some,
             coalesce(sum(gc.added), 0) as added, coalesce(sum(gc.changed), 0) as changed, coalesce(sum(gc.removed), 0) as removed
      from (${seenGroupChanges(access)}) gc where ${inGroup}) t
    order by c.number desc`;
}

const MOST_ASKERS = 3;

/** Undo is planned for the changes of up to `mostPlanned` rows. `partOf` says which are to be undone in part, and how. */
export async function worded(
  access: Access,
  found: Head[],
  oneGroup: boolean,
  mostPlanned: number,
  partOf: (head: Head) => Part | undefined = () => undefined,
): Promise<ChangeRow[]> {
  const isPlanned = ({ summary }: Head): boolean => sizeOf(summary) <= mostPlanned;
  const survivorOf = ({ whole, edit }: Head): number | null => (whole && Number(edit?.mergedInto)) || null;
  const ids = found.flatMap((head) =>
    [
      head.actorId,
      head.callerId,
      ...head.askerIds.slice(0, MOST_ASKERS),
      head.groupId,
      head.memberId,
      ...Object.values(head.groupActions).map(({ id }) => id),
      head.whole ? head.personId : null,
      survivorOf(head),
    ].flatMap((id) => id ?? []),
  );
  const [names, ...undoable] = await Promise.all([
    loadNames(
      access,
      ids,
      found.flatMap((head) => head.folderId ?? []),
    ),
    ...Array.from(listsBy(found.filter(isPlanned), partOf), ([part, some]) =>
      undoableNow(
        access,
        some.map(({ number }) => number),
        part,
      ),
    ),
  ]);
  const name = (id: number | null): Named | undefined => (id ? names.member(id) : undefined);
  return found.map((head) => {
    const folderOnly =
      head.folderId && head.groups === 0
        ? (Object.fromEntries(
            Object.entries(head.summary).map(([count, n]) => [count, /^(people|attributes)/.test(count) ? 0 : n]),
          ) as Summary)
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
      survivor: name(survivorOf(head)),
      onlyPeople: !head.nests,
      bySelf: !!head.actorId && head.actorId === head.memberId,
    };
    const { number: id, at, door, source, undoOf, inPart, undoneBy, otherGroups } = head;
    return {
      id,
      at,
      door,
      source,
      undoOf,
      inPart,
      undoneBy,
      otherGroups,
      askers: { first: head.askerIds.slice(0, MOST_ASKERS).map(names.member), count: head.askerIds.length },
      byReview: head.byReview,
      part: partOf(head),
      actor: name(head.actorId) ?? null,
      caller: name(head.callerId) ?? null,
      sentence: sentenceOf(gist),
      mayUndo: isPlanned(head)
        ? undoable.some((numbers) => numbers.has(id))
        : head.editable && !undoneBy && (!head.byRule || (head.whole && !oneGroup)),
    };
  });
}
