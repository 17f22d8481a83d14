import { edgeKey } from "@/lib/graph/veil";
import { type Group, MAX_DEPTH } from "@/lib/model/group";
import { refuse } from "@/lib/model/problems";
import type { Draft } from "@/lib/write/draft/draft";
import { visibleName } from "@/lib/write/draft/resolve";

/** Puts `child` directly beneath `parent`, as a member or a factor, unless that closes a loop or nests too deep. */
export function nest(draft: Draft, parent: Group, child: Group, field: string): void {
  draft.edges.prefetch(parent.id, child.id);
  const loop = wayUp(draft, parent.id, child.id);
  if (loop)
    refuse(
      "group.cycle",
      { loop: draft.groups.knownAll([parent.id, ...loop]).map((group) => visibleName(draft, group)) },
      field,
    );

  const steps =
    longestWay(parent.id, (id) => draft.edges.above(id)) + 1 + longestWay(child.id, (id) => draft.edges.below(id));
  if (steps > MAX_DEPTH) refuse("group.tooDeep", { group: child.displayName }, field);
  draft.edges.set(parent.id, child.id, true);
}

/** The shortest chain from `top` down to `bottom`, both included, if there is one. */
function wayUp(draft: Draft, bottom: number, top: number): number[] | undefined {
  const cameFrom = new Map<number, number | undefined>([[bottom, undefined]]);
  for (const id of cameFrom.keys())
    for (const parent of draft.edges.above(id)) if (!cameFrom.has(parent)) cameFrom.set(parent, id);
  if (!cameFrom.has(top)) return undefined;
  const chain: number[] = [];
  for (let id: number | undefined = top; id !== undefined; id = cameFrom.get(id)) chain.push(id);
  return chain;
}

function longestWay(start: number, next: (id: number) => number[], known = new Map<number, number>()): number {
  let steps = known.get(start);
  if (steps === undefined) {
    steps = next(start).reduce((most, id) => Math.max(most, 1 + longestWay(id, next, known)), 0);
    known.set(start, steps);
  }
  return steps;
}

/** For every operation by which the actor chooses to put `inner` in `outer`. */
export function noteUse(draft: Draft, outer: Group, inner: Group): void {
  const personId = draft.may("admin", inner) ? null : draft.access.actor.personId;
  draft.journal.set(draft.uses, edgeKey(outer.id, inner.id), { outerId: outer.id, innerId: inner.id, personId });
}

/** A use that is moved from one group to another stays as borrowed as it was, however many times that happens. */
export function noteMovedUse(draft: Draft, from: Group, to: Group, innerId: number): void {
  const earlier = draft.uses.get(edgeKey(from.id, innerId)) ?? { innerId, movedFrom: from.id };
  draft.journal.set(draft.uses, edgeKey(to.id, innerId), { ...earlier, outerId: to.id });
}

/** An undo leaves a use as it was, unless it takes the undoer's own right to read the group to put it back. */
export function noteRestoredUse(draft: Draft, outer: Group, inner: Group): void {
  if (!draft.groups.before(outer.id)?.deleted && !draft.may("admin", inner)) noteUse(draft, outer, inner);
}
