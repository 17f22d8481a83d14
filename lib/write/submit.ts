import { sql } from "drizzle-orm";
import { longDb, type Transaction } from "@/db/connection";
import { gateNamed } from "@/db/gate";
import { type Access, loadAccess } from "@/lib/access/access";
import { log } from "@/lib/base/log";
import type { Actor } from "@/lib/model/actor";
import type { Intent, Item } from "@/lib/model/intents/intent";
import { asWarning, type Problem, type Reason, Refusal, reasonOf, refuse } from "@/lib/model/problems";
import { emptySummary, type Summary } from "@/lib/model/summary";
import { Stored } from "./draft/stored";
import { countEffects, fingerprint } from "./effects";
import { makePlan, type Plan } from "./plan";
import { writeListings } from "./store/listings";
import type { Locks } from "./store/locks";
import { commit } from "./store/open-change";
import { writeChange } from "./store/write";
import { summarise } from "./tally";
import { LARGE_CHANGE, takeTurn } from "./turns";
import { visibleEffects } from "./visible";

export type Progress = { stage: "planning" | "writing"; done: number; total: number };

/** A change that is about to commit. It has no number yet, only the id that its rows refer to it by. */
export type Written = { rowId: number | null } & Pick<Outcome, "subjects" | "summary" | "problems">;

export type ChangeRequest = {
  /** A function is called inside the transaction, and again if that is retried. It may refuse. */
  items: Item[] | ((tx: Transaction, access: Access) => Promise<Item[]>);
  /** About how many items the function will give. It spares a large change being read twice. */
  size?: number;
  /** Plan only. */
  dryRun?: boolean;
  /** Apply the good items even though others have errors. */
  skipInvalid?: boolean;
  /** The fingerprint of a preview. If the effects are no longer those, nothing is applied. */
  expect?: string;
  source?: string;
  /** The number of the change that this one undoes, and whether only in part. It is asked once the items are known. */
  undoes?: () => { number: number; inPart: boolean };
  onProgress?: (progress: Progress) => void;
  /** Warnings about the plan as a whole, which come before its problems. */
  notes?: (plan: Plan, tx: Transaction) => Promise<Reason[]>;
  /** Likewise, but an error among them stops the plan, even where bad items are skipped. */
  objections?: (plan: Plan, tx: Transaction) => Promise<Problem[]>;
  /** Writes something that is no part of the directory, such as a password, in the change's transaction. */
  beforeCommit?: (tx: Transaction, written: Written) => Promise<void>;
};

export type Outcome = {
  /** `previewed` is a dry run that nothing would stop. `stale` is a preview that no longer holds. */
  status: "applied" | "previewed" | "refused" | "stale";
  /** The number of the change. Null unless something was written. */
  changeId: number | null;
  /** When it committed. */
  at?: string;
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

/** The one way to change the directory. A refusal comes back as problems; only a bug or an outage throws. */
export async function submit(actor: Actor, request: ChangeRequest): Promise<Outcome> {
  const { dryRun, items } = request;
  const attempt = (large: boolean): Promise<Outcome | undefined> =>
    takeTurn({ dryRun, large }, (tx, locks) => run(tx, locks, actor, request, large));
  try {
    if (actor.readOnly) refuse("forbidden.readOnly", {});
    const isLarge = (request.size ?? (typeof items === "function" ? 0 : countIntents(items))) > LARGE_CHANGE;
    const outcome = (isLarge ? undefined : await attempt(false)) ?? (await attempt(true));
    if (!outcome) throw new Error("A large change was given no outcome.");
    if (outcome.changeId) afterCommit(actor, outcome);
    return outcome;
  } catch (error) {
    const reason = reasonOf(error);
    if (!reason) throw error;
    return refused({ severity: "error", ...reason });
  }
}

/** A row of a file is one item, however many intents it has. Only a few items can be very long. */
const countIntents = (items: Item[]): number =>
  items.length > 100 ? items.length : items.reduce((sum, { intents }) => sum + intents.length, 0);

/** For a door whose request is a few intents that stand or fall together. */
export function submitIntents(
  actor: Actor,
  intents: Intent[],
  options: Omit<ChangeRequest, "items"> = {},
): Promise<Outcome> {
  return submit(actor, { ...options, items: [{ intents }] });
}

/** Throws the error that stopped the request, in a dialect's own form where `translate` has one. */
export function requireApplied<Given extends Outcome>(
  outcome: Given,
  translate?: (why: Reason) => Error | undefined,
): Given {
  const stop = outcome.status === "refused" && outcome.problems.find(({ severity }) => severity === "error");
  if (stop) throw translate?.(stop) ?? new Refusal(stop);
  return outcome;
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

/** Gives nothing for a change that turns out to be large, and must be run again as one. */
async function run(
  tx: Transaction,
  locks: Locks,
  actor: Actor,
  request: ChangeRequest,
  large: boolean,
): Promise<Outcome | undefined> {
  const access = await loadAccess(actor, tx);
  const items = typeof request.items === "function" ? await request.items(tx, access) : request.items;
  if (!large && countIntents(items) > LARGE_CHANGE) return undefined;
  const progress = (stage: Progress["stage"], total: number) => (done: number) =>
    request.onProgress?.({ stage, done, total });

  const plan = await makePlan({ tx, stored: new Stored(), locks, access }, items, progress("planning", items.length));
  const summary = summarise(visibleEffects(plan), plan.draft.now);
  const objections = (await request.objections?.(plan, tx)) ?? [];
  const notes = objections.concat(((await request.notes?.(plan, tx)) ?? []).map(asWarning));
  const problems = notes.length > 0 ? notes.concat(plan.problems) : plan.problems;
  const outcome = { changeId: null, summary, problems, subjects: plan.subjects, plan };

  if (request.expect !== undefined && request.expect !== (await fingerprint(plan.effects)))
    return { ...outcome, status: "stale" };
  if (
    objections.some(({ severity }) => severity === "error") ||
    plan.problems.some((problem) => stops(problem, request))
  )
    return { ...outcome, status: "refused" };
  if (request.dryRun) return { ...outcome, status: "previewed" };

  const note = { summary, source: request.source, undoes: request.undoes?.() };
  const change =
    countEffects(plan.effects) > 0
      ? await writeChange(tx, plan, note, progress("writing", plan.effects.members.length))
      : undefined;
  await writeListings(tx, plan, change, note.undoes);
  const subjects = change ? plan.subjects.map(change.real) : plan.subjects;
  await request.beforeCommit?.(tx, { rowId: change?.changeId ?? null, subjects, summary, problems });
  const committed = change && (await commit(change));
  return {
    ...outcome,
    subjects,
    changeId: committed?.number ?? null,
    at: committed?.at,
    storedId: change?.real,
    status: "applied",
  };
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
    gateNamed("vacuum", 1, 60_000)
      .through(async () =>
        longDb().execute(
          sql`vacuum (analyze, skip_locked) person, login, grp, folder, membership, group_change, absence, listing, listed_person`,
        ),
      )
      .catch(() => {});
}
