// How reviews start, by hand or by a schedule, and how one is called off.

import { type SQL, sql } from "drizzle-orm";
import type { Reader } from "@/db/connection";
import { inTransaction } from "@/db/connection";
import { instantOf, rows } from "@/db/sql";
import type { Access } from "@/lib/access/access";
import { requireWritable } from "@/lib/access/policy";
import { mailIsOn } from "@/lib/jobs/mail";
import { enqueue } from "@/lib/jobs/queue";
import { ROOT_ID } from "@/lib/model/folder";
import { REVIEW_DAYS } from "@/lib/model/inbox";
import type { Intent } from "@/lib/model/intents/intent";
import { refuse } from "@/lib/model/problems";
import { readSettings } from "@/lib/model/settings";
import { readFolder } from "@/lib/read/folders/read";
import { beneath } from "@/lib/read/groups/group-sql";
import { findGroup } from "@/lib/read/groups/read";
import { dayToCome } from "@/lib/workflows/inbox/day-to-come";
import { FIND_NEWS } from "@/lib/workflows/inbox/digest";
import type { RunOptions } from "@/lib/write/report";
import type { Outcome } from "@/lib/write/submit";
import { submitIntents } from "@/lib/write/submit";
import { holdOpen } from "./decide";
import { IS_WORTH_REVIEWING, NEXT_START } from "./review-sql";

export type Starting = {
  of: { groupId: number } | { folderId: number };
  /** The last day for it. */
  due?: string;
  /** Also sets the schedule. Null ends it. */
  everyMonths?: number | null;
};

/** After so many at once, the planner's old figures make a folder's progress take many seconds. */
const MANY = 500;

/** A group whose review is open keeps that one. */
async function open(tx: Reader, which: SQL, startedBy: number | null, dueAt: string): Promise<number> {
  const opened = await rows(
    tx,
    sql`insert into review (group_id, status, started_by, due_at)
        select g.id, 'open', ${startedBy}::int, ${instantOf(dueAt)} from grp g where ${which} order by g.id on conflict do nothing returning id`,
  );
  if (opened.length >= MANY) await tx.execute(sql`analyze (skip_locked) review`);
  if (opened.length > 0 && mailIsOn()) await enqueue(tx, FIND_NEWS, [{ key: "" }]);
  return opened.length;
}

/** So that a review with a distant day cannot stand in the way of one that a folder or a schedule asks for. */
async function bringForward(tx: Reader, which: SQL, dueAt: string): Promise<void> {
  await tx.execute(sql`update review v set due_at = ${instantOf(dueAt)} from grp g
    where g.id = v.group_id and v.status = 'open' and v.due_at > ${instantOf(dueAt)} and ${which}`);
}

/** It takes `admin` on the group or the folder. The change, if there is one, is that to the schedule. */
export async function startReviews(
  access: Access,
  { of, due, everyMonths }: Starting,
  run: RunOptions,
): Promise<Outcome & { started: number }> {
  const dueAt = dayToCome(access.settings, due, REVIEW_DAYS, "due");
  const { which, scheduling } = await scopeOf(access, of, everyMonths);
  let started = 0;
  const outcome = await submitIntents(access.actor, everyMonths === undefined ? [] : scheduling, {
    ...run,
    async beforeCommit(tx) {
      if ("folderId" in of) await bringForward(tx, which, dueAt);
      started = await open(tx, which, access.actor.personId, dueAt);
    },
  });
  return { ...outcome, started };
}

async function scopeOf(
  access: Access,
  of: Starting["of"],
  reviewMonths: Starting["everyMonths"],
): Promise<{ which: SQL; scheduling: Intent[] }> {
  const fields = { reviewMonths };
  if ("groupId" in of) {
    const { id, kind, hasFilter, displayName } = await findGroup(access, { id: of.groupId }, "admin");
    if (hasFilter) refuse("group.hasFilter", { group: displayName });
    if (kind === "entity") refuse("group.isEntity", { group: displayName });
    return { which: sql`g.id = ${id}`, scheduling: [{ type: "group.update", group: { id }, fields }] };
  }
  const { id, path, may } = await readFolder(access, { id: of.folderId });
  if (!may.admin) refuse("forbidden.folder", { folder: path, action: "start a review of" });
  if (id === ROOT_ID && reviewMonths)
    refuse(
      "input.invalid",
      { reason: "The top level has no schedule. Give one to each folder or group in it." },
      "everyMonths",
    );
  return {
    which: sql`${beneath(id)} and ${IS_WORTH_REVIEWING}`,
    scheduling: id === ROOT_ID ? [] : [{ type: "folder.update", folder: { id }, fields }],
  };
}

export async function startScheduled(tx: Reader): Promise<void> {
  const isScheduled = sql`(g.review_months is not null or g.folder_id = any(array(
    select id from folder where lineage && array(select id from folder where review_months is not null))))`;
  const dueAt = dayToCome(await readSettings(tx), undefined, REVIEW_DAYS, "due");
  const which = sql`case when ${isScheduled} then ${IS_WORTH_REVIEWING} and ${NEXT_START} <= now() end`;
  await bringForward(tx, which, dueAt);
  await open(tx, which, null, dueAt);
}

/** It removes nobody and confirms nobody. A schedule counts from its start all the same. */
export async function cancelReview(access: Access, id: number, dryRun = false): Promise<void> {
  requireWritable(access);
  await inTransaction(async (tx) => {
    const { mayCancel } = await holdOpen({ ...access, reader: tx }, id);
    if (!mayCancel) refuse("forbidden.cancelReview", {});
    if (dryRun) return;
    await tx.execute(sql`delete from review_decision where review_id = ${id}`);
    await tx.execute(
      sql`update review set status = 'cancelled', ended_by = ${access.actor.personId}, ended_at = now() where id = ${id}`,
    );
  });
}
