// A membership's row is never edited: a change closes it, and opens another if the member stays.
import { sql } from "drizzle-orm";
import { membership } from "@/db/schema/memberships";
import { batches, ints } from "@/db/sql";
import type { MemberEffect } from "@/lib/model/effects";
import type { Membership } from "@/lib/model/fields/membership";
import type { Stored } from "@/lib/write/draft/stored";
import type { Plan } from "@/lib/write/plan";
import { insertAll } from "./bulk";
import { closed, type OpenChange } from "./open-change";

const BATCH = 50_000;

/** `onProgress` hears how many are written. */
export async function writeMemberships(
  change: OpenChange,
  { draft, effects }: Plan,
  onProgress?: (done: number) => void,
): Promise<void> {
  const { tx, changeId, real } = change;
  const closing = effects.members.filter(({ before }) => before);
  const whole = closedWhole(draft.stored, closing);
  if (whole.size > 0)
    await tx.execute(
      sql`update membership set ${closed(change)} where group_id = any(${ints(whole)}) and removed_by is null`,
    );
  let removed = closing.filter(({ groupId, after }) => !after && whole.has(groupId)).length;
  for (const batch of batches(
    closing.filter(({ groupId }) => !whole.has(groupId)),
    BATCH,
  )) {
    await tx.execute(sql`
      update membership m set ${closed(change)}
      from unnest(${ints(batch.map((one) => one.groupId))}, ${ints(batch.map((one) => one.memberId))}) r(group_id, member_id)
      where m.group_id = r.group_id and m.member_id = r.member_id and m.removed_by is null`);
    removed += batch.filter(({ after }) => !after).length;
    onProgress?.(removed);
  }
  await insertAll(
    tx,
    membership,
    effects.members.filter((effect): effect is MemberEffect & { after: Membership } => !!effect.after),
    ({ groupId, memberId, after: { isGroup, ...terms } }) => ({
      groupId: real(groupId),
      personId: isGroup ? null : real(memberId),
      memberGroupId: isGroup ? real(memberId) : null,
      addedBy: changeId,
      ...terms,
    }),
    (added) => onProgress?.(removed + added),
  );
}

/** The groups in which every row closes, so that none need be named. Their lists were read under their locks. */
function closedWhole(stored: Stored, closing: MemberEffect[]): Set<number> {
  const counts = new Map<number, number>();
  for (const { groupId } of closing) counts.set(groupId, (counts.get(groupId) ?? 0) + 1);
  return new Set([...counts.keys()].filter((id) => stored.membersOf.peek(id)?.length === counts.get(id)));
}
