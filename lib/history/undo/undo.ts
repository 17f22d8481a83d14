import { isDeepStrictEqual } from "node:util";
import { sql } from "drizzle-orm";
import type { Reader } from "@/db/connection";
import { db, inSnapshot } from "@/db/connection";
import { firstRow, ints, rows } from "@/db/sql";
import type { Access } from "@/lib/access/access";
import { loadAccess } from "@/lib/access/access";
import { changeIsVisible, IS_SIDE_EFFECT } from "@/lib/access/history-sql";
import { mayOnGroup } from "@/lib/access/policy-sql";
import type { Actor } from "@/lib/model/actor";
import type { Effects } from "@/lib/model/effects";
import type { Membership } from "@/lib/model/fields/membership";
import { isForbidden, reason, refuse } from "@/lib/model/problems";
import type { Summary } from "@/lib/model/summary";
import { sizeOf } from "@/lib/model/summary";
import { Stored } from "@/lib/write/draft/stored";
import { countEffects } from "@/lib/write/effects";
import type { Plan } from "@/lib/write/plan";
import { makePlans } from "@/lib/write/plan";
import { Locks, LostRace } from "@/lib/write/store/locks";
import type { ChangeRequest, Outcome } from "@/lib/write/submit";
import { refused, submit } from "@/lib/write/submit";
import { LARGE_CHANGE } from "@/lib/write/turns";
import { type Part, partOf, type Reach } from "./part";
import { readPastChanges } from "./read-change";
import { reverse } from "./reverse";
import { requireNotByRule } from "./rules";
import type { Since } from "./since";
import { readSince } from "./since";

/** Undoes the change with this number, or a part of it, by a new one, made with the undoer's own rights. */
export async function undoChange(
  actor: Actor,
  number: number,
  { part = {}, ...options }: Pick<ChangeRequest, "dryRun" | "expect"> & { part?: Part } = {},
): Promise<Outcome> {
  const stored = await firstRow<{ summary: Summary }>(db(), sql`select summary from change where number = ${number}`);
  let read: { id: number; since: Since; inPart: boolean } | undefined;
  const outcome = await submit(actor, {
    ...options,
    undoes: () => ({ number, inPart: !!read?.inPart }),
    size: stored && sizeOf(stored.summary),
    async items(tx, access) {
      const [change] = await undoable(tx, access, [number], part);
      if (!change) return refuse("change.notFound", { id: number });
      const [past] = change.isBeyond ? [] : await readPastChanges(tx, [change.id]);
      if (!past) return refuse("forbidden.undo", {});
      const chosen = partOf(past, part, await reachOf(tx, access, change, part)) ?? refuse("undo.whole", {});
      await requireNotByRule(tx, access, chosen, part);
      read = { id: change.id, since: past.since, inPart: chosen !== past };
      return reverse(chosen, change.whose);
    },
    // What had happened since was read before any lock was held.
    async beforeCommit(tx, { rowId }) {
      if (read && rowId && !isDeepStrictEqual((await readSince(tx, [read.id], rowId)).get(read.id), read.since))
        throw new LostRace();
    },
  });
  if (!outcome.plan) return outcome;
  // One plain answer, instead of a refusal for each row and a count of what the undoer may not see.
  if (outcome.problems.some(({ code }) => isForbidden(code)))
    return refused({ severity: "error", ...reason("forbidden.undo", {}) });
  const onlyConflicts = outcome.problems.length > 0 && countEffects(outcome.plan.effects) === 0;
  return onlyConflicts ? { ...outcome, status: "refused" } : outcome;
}

/** Those of these changes whose undo would do something now, for this actor. Each is planned, and so it must be small. */
export async function undoableNow(access: Access, numbers: number[], part: Part = {}): Promise<Set<number>> {
  if (numbers.length === 0 || access.actor.readOnly) return new Set();
  return inSnapshot(async (tx) => {
    const changes = (await undoable(tx, access, numbers, part)).filter(({ isBeyond }) => !isBeyond);
    const pasts =
      changes.length > 0
        ? await readPastChanges(
            tx,
            changes.map(({ id }) => id),
          )
        : [];
    const reaches = await Promise.all(changes.map((change) => reachOf(tx, access, change, part)));
    const plans = await makePlans(
      { tx, stored: new Stored(), locks: new Locks(tx, false), access },
      changes.map(({ whose }, index) => {
        const chosen = pasts[index] && partOf(pasts[index], part, reaches[index] ?? new Set());
        return chosen ? reverse(chosen, whose) : [];
      }),
    );
    const works = ({ effects, problems }: Plan): boolean =>
      countEffects(effects) > 0 && !problems.some(({ code, severity }) => severity === "error" || isForbidden(code));
    return new Set(changes.flatMap(({ number }, index) => (plans[index] && works(plans[index]) ? [number] : [])));
  });
}

type Undoable = { id: number; number: number; isBeyond: boolean; whose: { own: boolean; wasUndo: boolean } };

async function reachOf(
  tx: Reader,
  access: Access,
  { id, whose }: Undoable,
  { groupId, memberId }: Part,
): Promise<Reach> {
  if (whose.own || access.sysadmin || (!groupId && !memberId)) return "all";
  const found = await rows<{ id: number }>(
    tx,
    sql`select g.id from group_change gc join grp g on g.id = gc.group_id where gc.change_id = ${id} and ${mayOnGroup(access, "read")}`,
  );
  return new Set(found.map((group) => group.id));
}

/** Those that the actor can see. The whole of one `isBeyond` them if it is someone else's, and touched a group that they may not read. So is any of a source's run, but for a sysadmin. */
function undoable(tx: Reader, access: Access, numbers: number[], { groupId, memberId }: Part): Promise<Undoable[]> {
  const own = sql`c.actor_id is not distinct from ${access.actor.personId}::int`;
  return rows<Undoable>(
    tx,
    sql`select c.id, c.number, jsonb_build_object('own', ${own}, 'wasUndo', c.undo_of is not null) as whose,
               (c.source_id is not null and ${!access.sysadmin}) or ${!groupId && !memberId} and not ${own} and exists (select from group_change gc join grp g on g.id = gc.group_id
                                      where gc.change_id = c.id and not ${IS_SIDE_EFFECT} and not ${mayOnGroup(access, "read")}) as is_beyond
        from change c where c.number = any(${ints(numbers)}) and ${changeIsVisible(access)}`,
  );
}

/** Whether to offer Undo for a change that the actor has just made, and that may have cost them the right to. */
export async function mayUndoOwn(actor: Actor, { changeId, summary, plan }: Outcome): Promise<boolean> {
  if (!changeId) return false;
  if (sizeOf(summary) > LARGE_CHANGE || (plan && onlyMovesOthers(plan.effects, actor))) return true;
  return (await undoableNow(await loadAccess(actor), [changeId])).has(changeId);
}

/** The usual change: other people, with no role, joined or left. It costs no right, and its reverse takes the same one. */
function onlyMovesOthers(effects: Effects, { personId }: Actor): boolean {
  const isPlain = (terms: Membership | null): boolean => !terms || (!terms.isGroup && terms.role === "member");
  return (
    countEffects(effects) === effects.members.length &&
    effects.members.every(({ memberId, before, after }) => memberId !== personId && isPlain(before) && isPlain(after))
  );
}
