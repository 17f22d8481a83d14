import { loadAccess } from "@/lib/access/access";
import { everyItem, isDue, mapItems, pause } from "@/lib/base/pacing";
import type { Effects } from "@/lib/model/effects";
import type { AnyIntent, Item } from "@/lib/model/intents/intent";
import { MOST_FAULTS, type Problem, type Reason, reasonOf, refuse } from "@/lib/model/problems";
import { NOT_LOADED } from "./draft/cache";
import { Draft } from "./draft/draft";
import { requireGroup } from "./draft/resolve";
import { diff } from "./effects";
import { followRules } from "./follow-rules";
import { brokenLabRules } from "./operations/groups/check-labs";
import { makeCreatorsAdmins } from "./operations/groups/create";
import { operate } from "./operations/operate";
import { strangersLeftOut } from "./operations/people/ensure";
import { prefetchAll } from "./prefetch";
import { loadPending } from "./store/load";
import type { Loading } from "./store/load-records";

/** What would happen if the items without errors were applied, and what is wrong with the others. */
export type Plan = {
  draft: Draft;
  effects: Effects;
  problems: Problem[];
  /** For each item, the id of what its last intent acted on, or 0 if it was refused. */
  subjects: Int32Array;
};

type Pass = { draft: Draft; refused: Map<number, Reason>; subjects: Int32Array; complete: boolean };

/**
 * Plans in passes, each from a fresh draft. A pass is repeated when it asked for something not yet loaded, and when
 * its end state breaks a rule that only the whole can show, in which case the items to blame are set aside.
 */
export async function makePlan(loading: Loading, items: Item[], onProgress?: (done: number) => void): Promise<Plan> {
  const [plan] = await makePlans(loading, [items], { onProgress, last: (draft) => followRules(loading, draft) });
  if (!plan) throw new Error("A request was given no plan.");
  return plan;
}

/** `last` is given each finished draft, before it is compared with what is stored. */
type Steps = { onProgress?: (done: number) => void; last?: (draft: Draft) => Promise<void> };

/**
 * Plans several requests, each as if it were the only one, with one load for what all of them lack. On its own it leaves
 * out whom rules would move, which never decides whether a request is refused or does nothing.
 */
export async function makePlans(loading: Loading, requests: Item[][], steps: Steps = {}): Promise<Plan[]> {
  const now = new Date().toISOString();
  const states = requests.map((items): Planning => ({ items, setAside: new Map() }));
  await prefetchAll(loading, requests.length > 1 ? requests.flat() : (requests[0] ?? []));
  while (states.some(({ plan }) => !plan)) {
    const { actor } = loading.access;
    // Loading may have waited for another change, which may have taken a right away.
    if (loading.locks.enabled && actor.personId !== null) loading.access = await loadAccess(actor, loading.tx);
    let progressed = false;
    for (const state of states)
      if (!state.plan && (await advance(state, new Draft(loading.stored, loading.access, now), steps)))
        progressed = true;
    // The next pass would be the same as this one, and so on for ever, with every lock held.
    if (!progressed && !(await loadPending(loading)))
      throw new Error(
        "Planning made no progress: a pass neither finished, set an item aside nor asked for anything new.",
      );
  }
  return states.flatMap(({ plan }) => plan ?? []);
}

type Planning = { items: Item[]; setAside: Map<number, Reason>; plan?: Plan };

/** Runs one pass. Says whether that finished the plan or set more items aside. */
async function advance(state: Planning, draft: Draft, { onProgress, last }: Steps): Promise<boolean> {
  const { items, setAside } = state;
  const pass = await runPass(draft, items, setAside, onProgress);
  const blamed = pass.complete ? finish(draft) : undefined;
  if (blamed?.size === 0) {
    await last?.(draft);
    state.plan = {
      draft,
      effects: await diff(draft),
      problems: await problemsOf(pass, items),
      subjects: pass.subjects,
    };
  }
  const before = setAside.size;
  for (const [item, reason] of blamed ?? []) setAside.set(item, reason);
  return !!state.plan || setAside.size > before;
}

async function runPass(
  draft: Draft,
  items: Item[],
  setAside: Map<number, Reason>,
  onProgress?: (done: number) => void,
): Promise<Pass> {
  const pass: Pass = { draft, refused: new Map(), subjects: new Int32Array(items.length), complete: true };
  let faults = 0;
  for (const [index, item] of items.entries()) {
    let reason = item.fault ?? setAside.get(index);
    if (!reason) {
      draft.item = index;
      const { intents } = item;
      let next = 0;
      try {
        let subject = 0;
        for (const intent of intents) {
          // One item may be a whole group with all its members.
          if (++next % 64 === 0 && isDue()) await pause();
          subject = operate(draft, intent);
        }
        pass.subjects[index] = subject;
        draft.journal.commit();
      } catch (error) {
        reason = await abandon(draft, error, intents.slice(next));
        if (!reason) pass.complete = false;
      }
    }
    if (reason) {
      pass.refused.set(index, reason);
      if (!item.tolerate?.(reason.code)) draft.rejections++;
      for (const intent of item.intents) if (intent.type === "member.add") draft.rejectedGroups.refs.add(intent.group);
    }

    if (reason && !item.tolerate) faults++;
    const example = faults + draft.warnings.length > MOST_FAULTS && (reason ?? draft.warnings.at(-1)?.reason);
    if (example && pass.complete) refuse("request.tooManyProblems", { limit: MOST_FAULTS, example: example.message });
    if (index % 8 === 7 && isDue()) {
      onProgress?.(index);
      await pause();
    }
  }
  return pass;
}

/** Takes back the item's edits, and returns why it was refused, or nothing if it only lacked something. */
async function abandon(draft: Draft, error: unknown, rest: AnyIntent[]): Promise<Reason | undefined> {
  const cause = reasonOf(error)?.code === "forbidden.newPerson" ? (barredFrom(draft, rest) ?? error) : error;
  if (cause === NOT_LOADED) await prefetchFor(draft, rest);
  draft.journal.rollBack();
  if (cause !== NOT_LOADED && !reasonOf(cause)) throw cause;
  return reasonOf(cause);
}

/** Someone who may not touch a group is told that first, and so the same whether or not the person exists. */
function barredFrom(draft: Draft, intents: AnyIntent[]): unknown {
  try {
    for (const intent of intents) if ("member" in intent) requireGroup(draft, intent.group, "update");
    return undefined;
  } catch (error) {
    return error;
  }
}

/** Runs the rest of an abandoned item only for what it asks for, which would otherwise take a pass for each intent. */
function prefetchFor(draft: Draft, intents: AnyIntent[]): Promise<void> {
  return everyItem(intents, (intent) => {
    try {
      operate(draft, intent);
    } catch {
      // The draft is incomplete here, so a failure means nothing. A real one comes back in the last pass.
    }
  });
}

/** The items to blame for a broken rule, or undefined when more must be loaded to tell. */
function finish(draft: Draft): Map<number, Reason> | undefined {
  try {
    makeCreatorsAdmins(draft);
    return new Map([...strangersLeftOut(draft), ...brokenLabRules(draft)]);
  } catch (error) {
    if (error === NOT_LOADED) return undefined;
    throw error;
  }
}

async function problemsOf({ draft, refused }: Pass, items: Item[]): Promise<Problem[]> {
  const problem = (item: number, reason: Reason, severity: Problem["severity"]): Problem => ({
    severity,
    ...reason,
    item,
    row: items[item]?.row,
  });
  return [
    ...(await mapItems(refused, ([item, reason]) =>
      problem(item, reason, items[item]?.tolerate?.(reason.code) ? "warning" : "error"),
    )),
    ...(await mapItems(draft.warnings, ({ item, reason }) => problem(item, reason, "warning"))),
  ].sort((a, b) => (a.item ?? 0) - (b.item ?? 0));
}
