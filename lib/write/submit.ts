import { setTimeout as sleep } from "node:timers/promises";
import { sql } from "drizzle-orm";
import { db, inSnapshot, inTransaction, type Transaction } from "@/db/connection";
import { errorCode } from "@/db/errors";
import { type Access, loadAccess } from "@/lib/access/access";
import { log } from "@/lib/base/log";
import type { Actor } from "@/lib/model/actor";
import type { Intent, Item } from "@/lib/model/intents/intent";
import { type Problem, reasonOf, refuse } from "@/lib/model/problems";
import { emptySummary, type Summary } from "@/lib/model/summary";
import { Stored } from "./draft/stored";
import { countEffects, fingerprint } from "./effects";
import { makePlan, type Plan } from "./plan";
import { Locks, StructureBusy } from "./store/locks";
import { writeChange } from "./store/write";
import { summarise } from "./tally";
import { visibleEffects } from "./visible";

export type Progress = { stage: "planning" | "writing"; done: number; total: number };

export type ChangeRequest = {
  /** A function is called inside the transaction, and again if that is retried. It may refuse. */
  items: Item[] | ((tx: Transaction, access: Access) => Promise<Item[]>);
  /** Plan only. */
  dryRun?: boolean;
  /** Apply the good items even though others have errors. */
  skipInvalid?: boolean;
  /** The fingerprint of a preview. If the effects are no longer those, nothing is applied. */
  expect?: string;
  source?: string;
  undoOf?: number;
  onProgress?: (progress: Progress) => void;
  /** Writes something that is no part of the directory, such as a password, in the change's transaction. */
  beforeCommit?: (tx: Transaction, applied: Pick<Outcome, "changeId" | "subjects">) => Promise<void>;
};

export type Outcome = {
  /** `previewed` is a dry run that nothing would stop. `stale` is a preview that no longer holds. */
  status: "applied" | "previewed" | "refused" | "stale";
  /** Null unless something was written. */
  changeId: number | null;
  /** What was done, or else what the items without errors would do. */
  summary: Summary;
  problems: Problem[];
  /** For each item, the id of what its last intent acted on: 0 if refused, negative if planned but not applied. */
  subjects: Int32Array;
  /** Present once something is written: turns an id from the plan, where new things are negative, into the stored one. */
  storedId?: (plannedId: number) => number;
  /** Missing when the request was refused as a whole. */
  plan?: Plan;
};

const ATTEMPTS = 12;

/** Another change got there first: a name was taken, or the two waited for each other. Planning again settles it. */
const RACES = new Set(["23505", "40P01", "40001"]);

/** The one way to change the directory. A refusal comes back as problems; only a bug or an outage throws. */
export async function submit(actor: Actor, request: ChangeRequest): Promise<Outcome> {
  for (let attempt = 1; ; attempt++) {
    try {
      if (actor.readOnly) refuse("forbidden.readOnly", {});
      if (request.dryRun) return await inSnapshot((tx) => run(tx, new Locks(tx, false), actor, request));
      const outcome = await inTransaction(async (tx) => {
        const locks = new Locks(tx, true);
        // Those that have raced once take turns.
        if (attempt > 1) await locks.waitForStructure();
        return run(tx, locks, actor, request);
      });
      if (outcome.changeId) afterCommit(actor, outcome);
      return outcome;
    } catch (error) {
      const reason = reasonOf(error);
      if (reason) return refused({ severity: "error", ...reason });
      if (attempt === ATTEMPTS || !(error instanceof StructureBusy || RACES.has(errorCode(error) ?? ""))) throw error;
      await sleep(Math.random() * 10 * attempt);
    }
  }
}

/** For a door whose request is a few intents that stand or fall together. */
export function submitIntents(
  actor: Actor,
  intents: Intent[],
  options: Omit<ChangeRequest, "items"> = {},
): Promise<Outcome> {
  return submit(actor, { ...options, items: [{ intents }] });
}

export function refused(problem: Problem): Outcome {
  return {
    status: "refused",
    changeId: null,
    summary: emptySummary(),
    problems: [problem],
    subjects: new Int32Array(),
  };
}

async function run(tx: Transaction, locks: Locks, actor: Actor, request: ChangeRequest): Promise<Outcome> {
  const access = await loadAccess(actor, tx);
  const items = typeof request.items === "function" ? await request.items(tx, access) : request.items;
  const progress = (stage: Progress["stage"], total: number) => (done: number) =>
    request.onProgress?.({ stage, done, total });

  const plan = await makePlan({ tx, stored: new Stored(), locks }, access, items, progress("planning", items.length));
  const summary = summarise(visibleEffects(plan), plan.draft.now);
  const outcome = { changeId: null, summary, problems: plan.problems, subjects: plan.subjects, plan };

  if (request.expect !== undefined && request.expect !== (await fingerprint(plan.effects)))
    return { ...outcome, status: "stale" };
  if (plan.problems.some((problem) => stops(problem, request))) return { ...outcome, status: "refused" };
  if (request.dryRun) return { ...outcome, status: "previewed" };

  const note = { summary, source: request.source, undoOf: request.undoOf };
  const change =
    countEffects(plan.effects) > 0
      ? await writeChange(tx, plan, note, progress("writing", plan.effects.members.length))
      : undefined;
  const applied = {
    changeId: change?.changeId ?? null,
    subjects: change ? plan.subjects.map(change.real) : plan.subjects,
  };
  await request.beforeCommit?.(tx, applied);
  return { ...outcome, ...applied, storedId: change?.real, status: "applied" };
}

/** A removal that needs confirming is never skipped in silence. */
function stops({ severity, code }: Problem, { skipInvalid }: ChangeRequest): boolean {
  return severity === "error" && (!skipInvalid || code === "replace.needsForce");
}

function afterCommit(actor: Actor, { changeId, summary, plan }: Outcome): void {
  const counts = Object.fromEntries(Object.entries(summary).filter(([, count]) => count > 0));
  log("change", { id: changeId, actor: actor.personId, door: actor.door, ...counts });
  // The next page would otherwise be planned from old statistics, and could not count from an index alone. Autovacuum covers a failure.
  if (plan && countEffects(plan.effects) > 5000)
    db()
      .execute(sql`vacuum (analyze, skip_locked) person, login, grp, folder, membership, group_change, absence`)
      .catch(() => {});
}
