// The last step in planning: each group that follows a filter is left with exactly the people whom it passes.
import { isDeepStrictEqual } from "node:util";
import { everyItem } from "@/lib/base/pacing";
import { PLAIN_MEMBERSHIP, sameTerms } from "@/lib/model/fields/membership";
import { everyoneAlike } from "@/lib/read/rules/everyone";
import type { Draft } from "./draft/draft";
import { loadPending } from "./store/load";
import type { Loading } from "./store/load-records";
import { type GroupRule, loadRules } from "./store/load-rules";

/** It asks for no right: the rule acts, whoever edited the person. */
export async function followRules(loading: Loading, draft: Draft): Promise<void> {
  const fresh = [...draft.rulesSet].flatMap(([groupId, rule]) =>
    draft.groups.get(groupId)?.filter ? { groupId, ...rule } : [],
  );
  if (fresh.length > 0) {
    await loading.locks.rules();
    await fill(loading, draft, fresh);
  }
  if (draft.people.edited.size === 0) return;
  const standing = (await loadRules(loading)).filter(({ groupId }) => !draft.rulesSet.has(groupId));
  if (standing.length > 0) await move(loading, draft, standing);
}

/** For rules that the change sets, which are asked of everyone. */
async function fill(loading: Loading, draft: Draft, rules: GroupRule[]): Promise<void> {
  const { edited } = draft.people;
  const lists = rules.map((rule) => ({ ...rule, passing: [] as number[] }));
  await everyoneAlike(loading.tx, rules, (details, ids) => {
    for (const { passes, passing } of lists)
      if (passes(details)) for (const id of ids) if (!edited.has(id)) passing.push(id);
  });
  await everyItem(edited.values(), (person) => {
    for (const { passes, passing } of lists) if (passes(person)) passing.push(person.id);
  });
  for (const { groupId, passing } of lists) {
    // In order, so that the plan has the same fingerprint again.
    const wanted = new Set(Int32Array.from(passing).sort());
    await everyItem(draft.memberships.membersOf(groupId), ({ memberId }) => {
      if (!wanted.has(memberId)) settle(draft, groupId, memberId, false);
    });
    await everyItem(wanted, (personId) => settle(draft, groupId, personId, true));
  }
}

type Move = { groupId: number; personId: number; isIn: boolean };

/**
 * For rules that stand, which are asked of the edited people alone. What is stored agrees with each rule already, so only
 * the groups whose verdict has changed are read and locked.
 */
async function move(loading: Loading, draft: Draft, rules: GroupRule[]): Promise<void> {
  const moves = await redactionMoves(loading, draft, rules);
  const watched = rules.map((rule) => ({ ...rule, named: draft.memberships.named.get(rule.groupId) }));
  await everyItem(draft.people.edited.values(), (person) => {
    const before = draft.people.before(person.id);
    const were = before && rules.map(({ passes }) => passes(before));
    for (const [place, { groupId, passes, named }] of watched.entries()) {
      const isIn = passes(person);
      // An operation may have moved them meanwhile, as a merge does.
      if (isIn !== !!were?.[place] || named?.has(person.id)) moves.push({ groupId, personId: person.id, isIn });
    }
  });
  await everyItem(moves, ({ groupId, personId }) => {
    draft.groups.prefetch(groupId);
    draft.stored.memberships.prefetch(groupId, personId);
  });
  await loadPending(loading);
  await everyItem(moves, ({ groupId, personId, isIn }) => {
    // This change, or one that it waited for, may have ended the rule.
    if (draft.groups.get(groupId)?.filter) settle(draft, groupId, personId, isIn);
  });
}

/** An erasure takes a name out of other people's attributes without editing those people. */
async function redactionMoves(loading: Loading, { redact }: Draft, rules: GroupRule[]): Promise<Move[]> {
  const moves: Move[] = [];
  const asking = rules.filter(({ attributes }) => attributes.length > 0);
  if (!redact || asking.length === 0) return moves;
  await loading.locks.rules();
  await everyoneAlike(loading.tx, asking, (before, ids) => {
    const after = { ...before, attributes: redact(before.attributes) };
    if (isDeepStrictEqual(before, after)) return;
    for (const { groupId, passes } of asking)
      if (passes(before) !== passes(after))
        for (const personId of ids) moves.push({ groupId, personId, isIn: passes(after) });
  });
  return moves.sort((a, b) => a.groupId - b.groupId || a.personId - b.personId);
}

/** A pair that is already right is left unnamed, so that it does not count as "unchanged". */
function settle(draft: Draft, groupId: number, personId: number, isIn: boolean): void {
  const terms = isIn ? PLAIN_MEMBERSHIP : null;
  if (sameTerms(draft.memberships.get(groupId, personId), terms)) return;
  draft.memberships.set(groupId, personId, terms);
  draft.journal.commit();
}

/** Whether all that the plan does to this group's members is a rule's doing, which undo leaves to the rule. */
export function isByRule({ groups }: Draft, groupId: number): boolean {
  const before = groups.before(groupId);
  return !!groups.known(groupId).filter && (!before || !!before.filter);
}
