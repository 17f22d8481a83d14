import { type SQL, sql } from "drizzle-orm";
import { db } from "@/db/connection";
import { allOf, ints, onlyRow, rows } from "@/db/sql";
import type { Access } from "@/lib/access/access";
import { administersFolder } from "@/lib/access/history-sql";
import type { Page } from "@/lib/base/page";
import { pageOf } from "@/lib/base/page-sql";
import type { ReviewStatus } from "@/lib/model/inbox";
import { refuse } from "@/lib/model/problems";
import { readFolder } from "@/lib/read/folders/read";
import { beneath, LEADS, memberIsVisible } from "@/lib/read/groups/group-sql";
import { findGroup } from "@/lib/read/groups/read";
import type { Stretch } from "@/lib/read/members/after";
import { NAME, nameOfPerson } from "@/lib/read/people/person-sql";
import type { ReadContext } from "@/lib/read/query/context";
import { readerOf } from "@/lib/read/query/context";
import type { Named } from "@/lib/read/search/named";
import {
  FOLDERS_MONTHS,
  IS_OVERDUE,
  IS_WORTH_REVIEWING,
  isUnderReview,
  keeps,
  MONTHS_BETWEEN,
  mayReview,
  NEXT_START,
  REVIEWS,
  reviewWaitsOn,
} from "./review-sql";

export type ReviewRow = {
  id: number;
  status: ReviewStatus;
  groupId: number;
  group: Named;
  /** Its first few PIs and managers. */
  leaders: string[];
  /** Null where a schedule started it. */
  startedBy: string | null;
  startedAt: string;
  dueAt: string;
  isOverdue: boolean;
  endedBy: string | null;
  endedAt: string | null;
  changeId: number | null;
  /** While it is open, of the direct members as they are now. */
  counts: { keep: number; remove: number; undecided: number };
  /** The review before, if one was completed. */
  previous: { id: number; endedAt: string } | null;
  /** To start one and cancel it puts off the next, so under a folder's schedule that is for the folder's admins. */
  mayCancel: boolean;
  /** Of the group: it moves when the members do. */
  version: number;
};

/** `tail` is an order, and perhaps a limit. */
function read(context: ReadContext, which: SQL, tail = sql``): Promise<ReviewRow[]> {
  const tally = (decisions: SQL): SQL =>
    sql`(select jsonb_build_object('keep', count(*) filter (where keep), 'remove', count(*) filter (where not keep), 'undecided', count(*) filter (where keep is null))
         from (${decisions}) decisions)`;
  return rows<ReviewRow>(
    readerOf(context),
    sql`select v.id, v.status, v.group_id, g.changed_by as version, jsonb_build_object('type', 'group', 'id', g.id, 'name', g.display_name, 'hint', g.path) as "group",
               array(select ${NAME} from membership m join person p on p.id = m.person_id where ${LEADS} order by p.sort_key limit 3) as leaders,
               ${nameOfPerson(sql`v.started_by`)} as started_by, v.started_at, v.due_at, ${IS_OVERDUE} as is_overdue,
               ${nameOfPerson(sql`v.ended_by`)} as ended_by, v.ended_at, (select number from change where id = v.change_id) as change_id,
               case when v.status = 'open'
                 then ${tally(sql`select ${keeps(sql`v.id`)} as keep from membership m where ${isUnderReview(sql`g.id`)} and ${memberIsVisible(context)} offset 0`)}
                 else ${tally(sql`select keep from review_decision where review_id = v.id`)} end as counts,
               (select jsonb_build_object('id', id, 'endedAt', to_char(ended_at at time zone 'UTC', 'YYYY-MM-DD"T"HH24:MI:SS.MS"Z"')) from review
                where group_id = g.id and id < v.id and status = 'completed' order by id desc limit 1) as previous,
               v.status = 'open' and (v.started_by is not distinct from ${context.actor.personId ?? 0} and ${FOLDERS_MONTHS} is null
                                      or ${administersFolder(context, sql`g.folder_id`)}) as may_cancel
        from ${REVIEWS} where ${mayReview(context)} and ${which} ${tail}`,
  );
}

export async function findReview(context: ReadContext, id: number): Promise<ReviewRow> {
  return (await read(context, sql`v.id = ${id}`))[0] ?? refuse("review.notFound", { id });
}

type Narrowing = { status?: ReviewStatus; groupId?: number; folderId?: number };

/** Of the groups whose members the reader both sees and edits, oldest first. */
export function reviewsAfter(
  access: Access,
  { status, groupId, folderId }: Narrowing,
  { after, limit }: Stretch,
): Promise<ReviewRow[]> {
  const which = allOf([
    sql`v.id > ${after}`,
    status && sql`v.status = ${status}`,
    groupId && sql`g.id = ${groupId}`,
    beneath(folderId),
  ]);
  return read(access, which, sql`order by v.id limit ${limit}`);
}

async function pageWhere(access: Access, which: SQL, page: number): Promise<Page<ReviewRow>> {
  const from = sql`from ${REVIEWS} where ${mayReview(access)} and ${which}`;
  const order = sql`order by v.status <> 'open', case when v.status = 'open' then v.due_at end, g.sort_key, v.id`;
  const found = await pageOf<{ id: number }>(from, page, (window) => sql`select v.id ${from} ${order} ${window}`);
  const ids = found.rows.map(({ id }) => id);
  return { ...found, rows: ids.length > 0 ? await read(access, sql`v.id = any(${ints(ids)})`, order) : [] };
}

/** The soonest due first. */
export function listWaitingReviews(access: Access, page: number): Promise<Page<ReviewRow>> {
  return pageWhere(access, reviewWaitsOn(access), page);
}

/** It is the last review of its group, leaving aside those that were cancelled. */
const IS_LATEST = sql`v.status <> 'cancelled'
  and not exists (select from review where group_id = v.group_id and id > v.id and status <> 'cancelled')`;

export type FolderProgress = Page<ReviewRow> & { completed: number; overdue: number; unreviewed: number };

/** The last review of each group beneath the folder. `unreviewed` counts the groups with members that have had none. */
export async function folderProgress(access: Access, folderId: number, page: number): Promise<FolderProgress> {
  await readFolder(access, { id: folderId });
  const which = sql`${beneath(folderId)} and ${IS_LATEST}`;
  const [reviews, counts] = await Promise.all([
    pageWhere(access, which, page),
    onlyRow<Omit<FolderProgress, keyof Page<ReviewRow>>>(
      db(),
      sql`select count(*) filter (where v.status = 'completed') as completed, count(*) filter (where ${IS_OVERDUE}) as overdue,
                 (select count(*) from grp g where ${beneath(folderId)} and ${mayReview(access)} and ${IS_WORTH_REVIEWING}
                    and not exists (select from review where group_id = g.id and status <> 'cancelled')) as unreviewed
          from ${REVIEWS} where ${mayReview(access)} and ${which}`,
    ),
  ]);
  return { ...reviews, ...counts };
}

export type ReviewPlan = { latest?: ReviewRow; months: number | null; nextAt: string | null };

/** A group's last review, and its schedule, which may be its folder's. */
export async function reviewPlanOf(access: Access, groupId: number): Promise<ReviewPlan> {
  await findGroup(access, { id: groupId }, "update");
  const [[latest], schedule] = await Promise.all([
    read(access, sql`g.id = ${groupId} and ${IS_LATEST}`),
    onlyRow<ReviewPlan>(
      db(),
      sql`select ${MONTHS_BETWEEN} as months, ${NEXT_START} as next_at from grp g where g.id = ${groupId}`,
    ),
  ]);
  return { ...schedule, latest };
}
