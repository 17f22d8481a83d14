// One run of a source: read it whole, plan, and then apply, hold or fail.

import { eq } from "drizzle-orm";
import { db, inTransaction } from "@/db/connection";
import { source as table } from "@/db/schema/sources";
import type { Access } from "@/lib/access/access";
import { answerOf, type ImportAnswer, importAnswerOf } from "@/lib/files/http/answer";
import type { Imported } from "@/lib/files/import/import";
import type { ImportOptions } from "@/lib/files/import/options";
import { readingOf } from "@/lib/files/import/reading";
import { storePlan } from "@/lib/files/import/uploads/outcome";
import { inTurn } from "@/lib/files/turns";
import type { JobKind } from "@/lib/jobs/queue";
import { inPlaceOf } from "@/lib/jobs/worker";
import { isQuestion } from "@/lib/model/file-problems";
import type { Problem } from "@/lib/model/problems";
import { resultOf } from "@/lib/model/result";
import { refused } from "@/lib/write/submit";
import { knownColumns, lastingAnswers, withAnswers } from "./answers";
import { importAsSource, optionsFor } from "./import";
import type { SourceFile } from "./kind";
import { keepForReview, readSource } from "./plan";
import { recordRun } from "./record";
import { repeatAfter, repeatedAnswer, startOf } from "./repeat";
import { discardPlan, loadSource, RUN_JOB, runnableSource, type Source, setAlarm } from "./store";

/** `answers` are remembered if the run applies, but for those about one row. */
export type RunRequest = { dryRun?: boolean; force?: boolean; skipInvalid?: boolean; answers?: ImportOptions };

/** `isRefused` is true of a dry run too, if the real one would be. */
export type RunAnswer = ImportAnswer & { held: boolean; isRefused: boolean };

/** Nobody is kept waiting by the queue, so a run can wait long for a large import to end. */
const PATIENCE_MS = 30 * 60_000;

async function runSource(source: Source, request: RunRequest = {}): Promise<RunAnswer> {
  const read = await resultOf(() => readSource(source));
  if (read.ok) return inTurn(() => runWith(source, read.value, request), PATIENCE_MS);
  const failed = refused({ severity: "error", ...read.reason });
  if (!request.dryRun) await inTransaction((tx) => recordRun(tx, source, "failed", { ...failed, rowId: null }));
  return { ...answerOf(failed), reading: readingOf({ columns: [] }), held: false, isRefused: true };
}

export async function runWith(source: Source, file: SourceFile, request: RunRequest): Promise<RunAnswer> {
  const { dryRun, force, skipInvalid, answers: given = {} } = request;
  const start = await startOf(file);
  const isPlain = !dryRun && Object.values(given).every((answer) => answer === undefined);
  const repeated = isPlain && (await repeatedAnswer(source, start));
  if (repeated) {
    const written = { ...repeated, problems: repeated.problems as Problem[], rowId: null };
    await inTransaction((tx) =>
      recordRun(tx, source, "ok", written, { repeat: source.repeat && { ...source.repeat, ...start } }),
    );
    return { ...repeated, held: false, isRefused: false };
  }

  const answers = withAnswers(source.answers, given);
  const imported = await importAsSource(source, file, force ? { ...answers, force } : answers, {
    dryRun,
    skipInvalid,
    isApproved: force,
    async beforeCommit(tx, written, about) {
      await recordRun(tx, source, "ok", written, {
        answers: lastingAnswers(answers, about),
        columns: knownColumns(source.columns, about),
        repeat: force || given.people ? null : repeatAfter(start, written, about),
      });
      await discardPlan(tx, source.id);
    },
  });
  const isRefused = imported.status === "refused";
  const stop = imported.plan ? undefined : imported.problems.find(({ severity }) => severity === "error");
  const held = isRefused && (!stop || isQuestion(stop.code));
  if (isRefused && !dryRun && stop?.code !== "source.edited")
    await recordTrouble(source, file, answers, imported, held);
  return { ...importAnswerOf(imported), held, isRefused };
}

async function recordTrouble(
  source: Source,
  file: SourceFile,
  answers: ImportOptions,
  imported: Imported,
  held: boolean,
): Promise<void> {
  const options = optionsFor(source, answers);
  const problems = imported.problems.filter(({ severity }) => severity === "error");
  const id = await keepForReview(source, file, options, (tx) =>
    recordRun(tx, source, held ? "held" : "failed", { rowId: null, summary: imported.summary, problems }),
  );
  await storePlan({ id, run: 0 }, imported, options, false);
}

export const SOURCE_RUN: JobKind = {
  name: RUN_JOB,
  label: "Running sources",
  async run({ key }) {
    const source = await loadSource(Number(key));
    if (!source?.dueAt) return "skipped";
    if (Date.parse(source.dueAt) > Date.now()) await setAlarm(db(), source);
    // Its one refusal is that the source was edited, which has set the alarm again.
    else await resultOf(() => runSource(source));
    return undefined;
  },
};

/** Runs it in its turn, and resolves when that is done. */
export async function runNow(access: Access, id: number, request: RunRequest = {}): Promise<RunAnswer> {
  const source = await runnableSource(access, id, request.dryRun);
  if (request.dryRun) return runSource(source, request);
  return inPlaceOf(SOURCE_RUN, String(id), async () => runSource(await runnableSource(access, id), request));
}

/** Leaves it to the queue. */
export async function runSoon(access: Access, id: number): Promise<void> {
  await runnableSource(access, id);
  await inTransaction(async (tx) => {
    const dueAt = new Date().toISOString();
    await tx.update(table).set({ dueAt }).where(eq(table.id, id));
    await setAlarm(tx, { id, dueAt });
  });
}
