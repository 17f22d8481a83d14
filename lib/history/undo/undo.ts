import { sql } from "drizzle-orm";
import type { Reader } from "@/db/connection";
import { firstRow } from "@/db/sql";
import type { Access } from "@/lib/access/access";
import { changeIsVisible } from "@/lib/access/history-sql";
import { mayOnGroup } from "@/lib/access/policy-sql";
import type { Actor } from "@/lib/model/actor";
import { isForbidden, reason, refuse } from "@/lib/model/problems";
import { countEffects } from "@/lib/write/effects";
import { type ChangeRequest, type Outcome, refused, submit } from "@/lib/write/submit";
import { readPastChange } from "./read-change";
import { reverse } from "./reverse";

/** Undoes a change with a new one, made with the undoer's own rights. */
export async function undoChange(
  actor: Actor,
  changeId: number,
  options: Pick<ChangeRequest, "dryRun" | "expect"> = {},
): Promise<Outcome> {
  const outcome = await submit(actor, {
    ...options,
    undoOf: changeId,
    async items(tx, access) {
      const whose = await requireUndoable(tx, access, changeId);
      return reverse(await readPastChange(tx, changeId), whose);
    },
  });
  if (!outcome.plan) return outcome;
  // One plain answer, instead of a refusal for each row and a count of what the undoer may not see.
  if (outcome.problems.some(({ code }) => isForbidden(code)))
    return refused({ severity: "error", ...reason("forbidden.undo", {}) });
  const onlyConflicts = outcome.problems.length > 0 && countEffects(outcome.plan.effects) === 0;
  return onlyConflicts ? { ...outcome, status: "refused" } : outcome;
}

async function requireUndoable(tx: Reader, access: Access, id: number): Promise<{ own: boolean; wasUndo: boolean }> {
  const change = await firstRow<{ own: boolean; wasUndo: boolean; beyond: boolean }>(
    tx,
    sql`select c.actor_id is not distinct from ${access.actor.personId}::int as own, c.undo_of is not null as was_undo,
               exists (select from group_change gc join grp g on g.id = gc.group_id
                       where gc.change_id = c.id and not ${mayOnGroup(access, "read")}) as beyond
        from change c where c.id = ${id} and ${changeIsVisible(access)}`,
  );
  if (!change) return refuse("change.notFound", { id });
  if (change.beyond && !change.own) refuse("forbidden.undo", {});
  return { own: change.own, wasUndo: change.wasUndo };
}
