// When a target runs: on the queue, after each change and date and each night, or because someone asks.

import { eq, isNull, sql } from "drizzle-orm";
import { db, inTransaction } from "@/db/connection";
import { target as table, targetProgress } from "@/db/schema/targets";
import { firstRow } from "@/db/sql";
import type { Access } from "@/lib/access/access";
import { requireWritable } from "@/lib/access/policy";
import { type Answer, answerOf } from "@/lib/files/http/answer";
import type { Job, JobKind } from "@/lib/jobs/queue";
import { inPlaceOf } from "@/lib/jobs/worker";
import { type Problem, refuse } from "@/lib/model/problems";
import { readSettings } from "@/lib/model/settings";
import { isHold } from "@/lib/model/source";
import type { Summary } from "@/lib/model/summary";
import type { Approval } from "./compare";
import { type Ending, runEngine } from "./engine";
import { previewOf } from "./preview";
import { problemsOf } from "./problems";
import { nightAfter, recordPush } from "./record";
import { loadTarget, PUSH_JOB, requireTarget, retryNow, selectTargets, type Target, wakeTarget } from "./store";
import { workOut } from "./work-out";

async function push(target: Target, job: Job, request: { inFull?: boolean; approval?: Approval }): Promise<Ending> {
  const mayGoOn = async (): Promise<boolean> =>
    !!(await firstRow(
      db(),
      sql`select 1 from target t, job j where (t.id, t.version) = (${target.id}, ${target.version}) and (j.id, j.lease) = (${job.id}, ${job.lease})`,
    ));
  const ending = await runEngine(target, { ...request, mayGoOn });
  await recordPush(target, ending);
  return ending;
}

export const TARGET_PUSH: JobKind = {
  name: PUSH_JOB,
  label: "Keeping targets in step",
  // One that is slow must hold up no other.
  atOnce: 64,
  async atStart() {
    for (const { id } of await selectTargets(isNull(table.pausedBy))) {
      await retryNow(id);
      await wakeTarget(db(), id);
    }
  },
  async run(job) {
    const target = await loadTarget(Number(job.key));
    const [progress] = await db()
      .select()
      .from(targetProgress)
      .where(eq(targetProgress.targetId, Number(job.key)));
    if (!target || !progress || target.pausedBy) return "skipped";
    const [now, { comparedAt, notBefore }] = [new Date().toISOString(), progress];
    if (notBefore && notBefore > now) {
      await workOut(target);
      await recordPush(target, undefined);
    } else
      await push(target, job, {
        inFull: !comparedAt || nightAfter(comparedAt, (await readSettings(db())).timeZone) <= now,
      });
    return undefined;
  },
};

/** One that was paused by hand only stops acting by itself. */
async function runnableTarget(access: Access, id: number): Promise<Target> {
  const target = await requireTarget(access, id);
  requireWritable(access);
  return target.pausedBy && target.pausedBy !== "hand" ? refuse("target.paused", { target: target.name }) : target;
}

/** `isRefused` is true of a dry run too, if the real one would be held or could not reach the far side. */
export type RunAnswer = Answer & { held: boolean; isRefused: boolean };

const MOST_PROBLEMS = 1000;

function answerFor(status: "applied" | "previewed", summary: Summary, problems: Problem[]): RunAnswer {
  const held = problems.some(({ code, severity }) => isHold(code) && severity === "error");
  const isRefused = held || problems.some(({ code }) => /^(connection|secret)\./.test(code));
  return {
    ...answerOf({ status: isRefused ? "refused" : status, changeId: null, summary, problems }),
    held,
    isRefused,
  };
}

/** Tries again all that is waiting, compares in full, and resolves when that is done. */
export async function runTarget(
  access: Access,
  id: number,
  { dryRun = false, force = false } = {},
): Promise<RunAnswer> {
  if (dryRun) {
    const { summary, problems } = await previewOf(await requireTarget(access, id), force);
    return answerFor("previewed", summary, problems);
  }
  await runnableTarget(access, id);
  return inPlaceOf(TARGET_PUSH, String(id), async (job) => {
    const target = await runnableTarget(access, id);
    await retryNow(id);
    const { summary } = await push(target, job, { inFull: true, approval: force ? "all" : undefined });
    return answerFor("applied", summary, await problemsOf(target, MOST_PROBLEMS));
  });
}

/** The same, left to the queue. */
export async function runTargetSoon(access: Access, id: number): Promise<void> {
  await runnableTarget(access, id);
  await retryNow(id);
  await inTransaction(async (tx) => {
    await tx.update(targetProgress).set({ comparedAt: null, notBefore: null }).where(eq(targetProgress.targetId, id));
    await wakeTarget(tx, id);
  });
}

/** Removes from the group there the members whose removal was held, and none who have come since. */
export async function removeStrangers(access: Access, id: number, groupId: number): Promise<void> {
  await runnableTarget(access, id);
  await inPlaceOf(TARGET_PUSH, String(id), async (job) => {
    await db().execute(sql`update mirror set compared_at = null where target_id = ${id} and group_id = ${groupId}`);
    const { failure } = await push(await runnableTarget(access, id), job, { approval: { groupId } });
    if (failure) refuse("connection.failed", { reason: failure.message });
  });
}
