import { type SQL, sql } from "drizzle-orm";
import { borrowing } from "@/db/schema/groups";
import { ints } from "@/db/sql";
import { IS_KEPT } from "@/lib/access/borrowing";
import { edgeKey } from "@/lib/graph/veil";
import type { Effects } from "@/lib/model/effects";
import type { Draft } from "@/lib/write/draft/draft";
import { insertAll } from "./bulk";
import type { OpenChange } from "./open-change";

/** For the uses of one group in another that this change makes or alters. Naming one that is there already is no new use. */
export async function writeBorrowings({ tx, real }: OpenChange, draft: Draft, effects: Effects): Promise<void> {
  if (draft.uses.size === 0) return;
  const written = new Set([
    ...effects.members.flatMap(({ groupId, memberId, after }) => (after?.isGroup ? [edgeKey(groupId, memberId)] : [])),
    ...effects.groups.flatMap(({ before, after: { id, composite } }) =>
      composite && (!before || "composite" in before)
        ? [edgeKey(id, composite.leftId), edgeKey(id, composite.rightId)]
        : [],
    ),
  ]);
  const uses = [...draft.uses].flatMap(([key, use]) => (written.has(key) ? [use] : []));
  if (uses.length === 0) return;
  await tx.execute(sql`
    delete from borrowing where (inner_id, outer_id) in (
      select * from unnest(${ints(uses.map(({ innerId }) => real(innerId)))}, ${ints(uses.map(({ outerId }) => real(outerId)))}))`);
  const made = uses.flatMap((use) => ("personId" in use && use.personId ? [{ ...use, personId: use.personId }] : []));
  await insertAll(tx, borrowing, made, ({ innerId, outerId, personId }) => ({
    innerId: real(innerId),
    outerId: real(outerId),
    personId,
  }));
  const moved = uses.flatMap((use) => ("movedFrom" in use ? [use] : []));
  const column = (name: "innerId" | "outerId" | "movedFrom"): SQL => ints(moved.map((use) => real(use[name])));
  if (moved.length > 0)
    await tx.execute(sql`
      insert into borrowing (inner_id, outer_id, person_id)
      select b.inner_id, moved.outer_id, b.person_id
      from unnest(${column("innerId")}, ${column("outerId")}, ${column("movedFrom")}) moved(inner_id, outer_id, moved_from)
      join borrowing b on b.inner_id = moved.inner_id and b.outer_id = moved.moved_from where not ${IS_KEPT}`);
}
