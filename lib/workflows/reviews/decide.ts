// A review's decisions are saved as they are made, and change nothing until it is completed.

import { type SQL, sql } from "drizzle-orm";
import { z } from "zod";
import type { Reader } from "@/db/connection";
import { inTransaction } from "@/db/connection";
import { firstRow, ints, onlyRow, rows } from "@/db/sql";
import type { Access } from "@/lib/access/access";
import { requireWritable } from "@/lib/access/policy";
import { listed } from "@/lib/base/words";
import type { Reason } from "@/lib/model/problems";
import { reason, refuse } from "@/lib/model/problems";
import { Id } from "@/lib/model/refs";
import { keepersOf } from "@/lib/read/members/keepers";
import type { ReadContext } from "@/lib/read/query/context";
import { readerOf } from "@/lib/read/query/context";
import { loadNames } from "@/lib/read/search/names";
import type { RunOptions } from "@/lib/write/report";
import type { Outcome } from "@/lib/write/submit";
import { submit } from "@/lib/write/submit";
import type { ReviewRow } from "./list";
import { findReview } from "./list";
import { matching, otherWaysIn, ReviewQuery } from "./members";
import { isUnderReview, keeps } from "./review-sql";

/** Of two who finish at once, the second waits here, and is then refused. */
export async function holdOpen(context: ReadContext, id: number, lock = true): Promise<ReviewRow> {
  if (lock) await readerOf(context).execute(sql`select from review where id = ${id} for update`);
  const review = await findReview(context, id);
  return review.status === "open" ? review : refuse("review.ended", { status: review.status });
}

/** `chosen` is members' ids, or all that a query matches. */
export const Decision = z.object({ chosen: z.union([z.array(Id), ReviewQuery]), keep: z.boolean() });
export type Decision = z.infer<typeof Decision>;

const among = (ids: number[]): SQL => sql`m.member_id = any(${ints(ids)})`;

const IS_UNKEPT = sql`${keepersOf(sql`m.group_id`, sql`m.member_id`)} = '{}'`;

function record(tx: Reader, { actor }: Access, review: ReviewRow, from: SQL, keep: boolean): Promise<unknown> {
  return tx.execute(sql`insert into review_decision (review_id, member_id, version, keep, decided_by)
    select ${review.id}, m.member_id, m.added_by, ${keep}, ${actor.personId}::int ${from}
    on conflict (review_id, member_id) do update
    set version = excluded.version, keep = excluded.keep, decided_by = excluded.decided_by, decided_at = now()`);
}

const everyMember = (access: Access, review: ReviewRow): Promise<SQL> =>
  matching(access, review, ReviewQuery.parse({}));

async function requireMembers(tx: Reader, access: Access, review: ReviewRow, ids: number[]): Promise<void> {
  const from = await everyMember(access, review);
  const stranger = await firstRow<{ id: number }>(
    tx,
    sql`select id from unnest(${ints(ids)}) id except select m.member_id ${from} and ${among(ids)}`,
  );
  if (!stranger) return;
  // By an id alone, anyone could be named.
  const known = await firstRow(
    tx,
    sql`select 1 from membership where member_id = ${stranger.id} and group_id = ${review.groupId}`,
  );
  const member = known ? (await loadNames(access, [stranger.id])).member(stranger.id).name : "One of those named";
  refuse("member.notInGroup", { member, group: review.group.name });
}

/** To remove all that match passes over managers, PIs and the reviewer, who are removed only one by one, and those whom a source keeps. */
export async function decide(access: Access, id: number, decisions: Decision[], dryRun = false): Promise<void> {
  requireWritable(access);
  await inTransaction(async (tx) => {
    const review = await holdOpen({ ...access, reader: tx }, id);
    for (const { chosen, keep } of decisions) {
      if (Array.isArray(chosen)) await requireMembers(tx, access, review, chosen);
      const from = Array.isArray(chosen)
        ? sql`${await everyMember(access, review)} and ${among(chosen)}`
        : sql`${await matching(access, review, chosen)} and (${keep} or (m.role = 'member' and m.member_id <> ${access.actor.personId ?? 0} and ${IS_UNKEPT}))`;
      if (!dryRun) await record(tx, access, review, from, keep);
    }
  });
}

type Completing = {
  /** In place of those who were marked for removal. */
  remove?: number[];
  /** The group's `version` as the reviewer saw it, so that nobody is confirmed unseen. */
  seen?: number;
};

/** Removes those who are to go, as one change, and confirms everyone else. */
export function completeReview(
  access: Access,
  id: number,
  { remove, seen }: Completing,
  run: RunOptions,
): Promise<Outcome> {
  let review: ReviewRow;
  let leaving: number[] = [];
  return submit(access.actor, {
    ...run,
    // Whoever was skipped would be confirmed, against what the reviewer said.
    skipInvalid: false,
    async items(tx, current) {
      review = await holdOpen({ ...current, reader: tx }, id, !run.dryRun);
      // Locked here, since a review that removes nobody plans nothing that would lock it.
      const { version } = await onlyRow<{ version: number }>(
        tx,
        sql`select changed_by as version from grp where id = ${review.groupId} ${run.dryRun ? sql`` : sql`for no key update`}`,
      );
      if (seen !== undefined && seen !== version) refuse("review.stale", {});
      const from = await everyMember(current, review);
      if (remove) await requireMembers(tx, current, review, remove);
      const marked = await rows<{ id: number }>(
        tx,
        sql`select m.member_id as id ${from} and ${remove ? among(remove) : sql`not ${keeps(sql`${id}`)}`} order by 1`,
      );
      leaving = marked.map((member) => member.id);
      return leaving.map((memberId) => ({
        intents: [{ type: "member.remove", group: { id: review.groupId }, member: { id: memberId } }],
      }));
    },
    notes: (_, tx) => stillMembers({ ...access, reader: tx }, review, leaving),
    async beforeCommit(tx, { rowId }) {
      const gone = sql`from membership m where m.group_id = ${review.groupId} and m.removed_by = ${rowId}::int`;
      const undecided = (keep: boolean): SQL => sql`${keeps(sql`${id}`)} is distinct from ${keep}`;
      await record(tx, access, review, sql`${gone} and ${undecided(false)}`, false);
      await record(tx, access, review, sql`${await everyMember(access, review)} and ${undecided(true)}`, true);
      // What was said of someone who has left by other means is no part of the outcome.
      await tx.execute(sql`delete from review_decision d where review_id = ${id} and not exists (
        select from membership m where m.member_id = d.member_id and m.group_id = ${review.groupId} and m.added_by = d.version
          and (m.removed_by = ${rowId}::int or ${isUnderReview(sql`${review.groupId}`)}))`);
      await tx.execute(
        sql`update review set status = 'completed', ended_by = ${access.actor.personId}, ended_at = now(), change_id = ${rowId} where id = ${id}`,
      );
    },
  });
}

/** Of more than a few, the plan's count of who loses access says enough. */
const MOST_TRACED = 1000;

async function stillMembers(context: ReadContext, { groupId }: ReviewRow, leaving: number[]): Promise<Reason[]> {
  if (leaving.length === 0 || leaving.length > MOST_TRACED) return [];
  const ways = [...(await otherWaysIn(context, groupId, leaving, new Set(leaving)))].filter(
    ([, groups]) => groups.length > 0,
  );
  const names = await loadNames(
    context,
    ways.map(([id]) => id),
  );
  return ways.map(([id, groups]) =>
    reason("review.stillMember", { member: names.member(id).name, groups: listed(groups.map(({ name }) => name)) }),
  );
}
