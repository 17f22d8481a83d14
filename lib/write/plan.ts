import { type Access, loadAccess } from "@/lib/access/access";
import { everyItem } from "@/lib/base/pacing";
import type { Effects } from "@/lib/model/effects";
import type { AnyIntent, Item } from "@/lib/model/intents/intent";
import { type Problem, type Reason, reasonOf } from "@/lib/model/problems";
import { NOT_LOADED } from "./draft/cache";
import { Draft } from "./draft/draft";
import { diff } from "./effects";
import { brokenLabRules } from "./operations/groups/check-labs";
import { makeCreatorsAdmins } from "./operations/groups/create";
import { operate } from "./operations/operate";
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
export async function makePlan(
  loading: Loading,
  initial: Access,
  items: Item[],
  onProgress?: (done: number) => void,
): Promise<Plan> {
  const now = new Date().toISOString();
  const setAside = new Map<number, Reason>();
  await prefetchAll(loading, items);
  for (;;) {
    // Loading may have waited for another change, which may have taken a right away.
    const access = initial.actor.personId === null ? initial : await loadAccess(initial.actor, loading.tx);
    const pass = await runPass(new Draft(loading.stored, access, now), items, setAside, onProgress);
    const blamed = pass.complete ? finish(pass.draft) : undefined;
    if (blamed?.size === 0)
      return {
        draft: pass.draft,
        effects: await diff(pass.draft),
        problems: problemsOf(pass, items),
        subjects: pass.subjects,
      };
    const before = setAside.size;
    for (const [item, reason] of blamed ?? []) setAside.set(item, reason);
    // The next pass would be the same as this one, and so on for ever, with every lock held.
    if (blamed ? setAside.size === before : !(await loadPending(loading)))
      throw new Error(
        `Planning made no progress: a pass ${blamed ? "blamed only items that were already set aside" : "lacked something, and asked for nothing new"}.`,
      );
  }
}

async function runPass(
  draft: Draft,
  items: Item[],
  setAside: Map<number, Reason>,
  onProgress?: (done: number) => void,
): Promise<Pass> {
  const pass: Pass = { draft, refused: new Map(), subjects: new Int32Array(items.length), complete: true };
  const planItem = (item: Item, index: number): Reason | undefined => {
    draft.item = index;
    const { intents } = item;
    let next = 0;
    try {
      let subject = 0;
      for (const intent of intents) {
        next++;
        subject = operate(draft, intent);
      }
      pass.subjects[index] = subject;
      draft.journal.commit();
      return undefined;
    } catch (error) {
      if (error === NOT_LOADED) prefetchFor(draft, intents.slice(next));
      draft.journal.rollBack();
      if (error === NOT_LOADED) pass.complete = false;
      else if (!reasonOf(error)) throw error;
      return reasonOf(error);
    }
  };
  await everyItem(
    items,
    (item, index) => {
      const reason = item.fault ?? setAside.get(index) ?? planItem(item, index);
      if (!reason) return;
      pass.refused.set(index, reason);
      for (const intent of item.intents) if (intent.type === "member.add") draft.rejectedGroups.refs.add(intent.group);
    },
    onProgress,
  );
  return pass;
}

/** Runs the rest of an abandoned item only for what it asks for, which would otherwise take a pass for each intent. */
function prefetchFor(draft: Draft, intents: AnyIntent[]): void {
  for (const intent of intents) {
    try {
      operate(draft, intent);
    } catch {
      // The draft is incomplete here, so a failure means nothing. A real one comes back in the last pass.
    }
  }
}

/** The items to blame for a broken rule, or undefined when more must be loaded to tell. */
function finish(draft: Draft): Map<number, Reason> | undefined {
  try {
    makeCreatorsAdmins(draft);
    return brokenLabRules(draft);
  } catch (error) {
    if (error === NOT_LOADED) return undefined;
    throw error;
  }
}

function problemsOf({ draft, refused }: Pass, items: Item[]): Problem[] {
  const problem = (item: number, reason: Reason, severity: Problem["severity"]): Problem => ({
    severity,
    ...reason,
    item,
    row: items[item]?.row,
  });
  return [
    ...Array.from(refused, ([item, reason]) =>
      problem(item, reason, items[item]?.tolerate?.(reason.code) ? "warning" : "error"),
    ),
    ...draft.warnings.map(({ item, reason }) => problem(item, reason, "warning")),
  ].sort((a, b) => (a.item ?? 0) - (b.item ?? 0));
}
