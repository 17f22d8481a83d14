import { sql } from "drizzle-orm";
import { inSnapshot } from "@/db/connection";
import { ints, rows } from "@/db/sql";
import type { Access } from "@/lib/access/access";
import { listsBy } from "@/lib/base/maps";
import type { Summary } from "@/lib/model/summary";
import { sizeOf } from "@/lib/model/summary";
import { type Line, wording } from "@/lib/write/describe";
import { entryOf, firstRows, type StoredEntry } from "./rows";

/** The most rows that a change may have for History's list to spell them out. */
const FEW = 3;

/** By change, the rows of the small ones, less the creations, which their sentences name anyway. */
export async function particularsOf(
  access: Access,
  changes: { id: number; at: string; summary: Summary }[],
  about?: number,
): Promise<Map<number, Line[]>> {
  const small = changes.filter(({ summary }) => sizeOf(summary) <= FEW);
  if (small.length === 0) return new Map();
  const found = await inSnapshot(async (tx) => {
    // The planner expects each change to be of the average size, which one large import makes worth a scan of everything.
    await tx.execute(sql`set local enable_seqscan = off`);
    return rows<{ id: number; entry: StoredEntry }>(
      tx,
      sql`select small.id, r.entry from unnest(${ints(small.map(({ id }) => id))}) small(id),
            lateral (${firstRows(access, sql`small.id`, { about, brief: true }, FEW)}) r
          order by rank, place`,
    );
  });
  const entries = found
    .map(({ id, entry }) => ({ id, entry: entryOf(entry) }))
    .filter(({ entry }) => !("subject" in entry) || entry.before || entry.subject === "attribute");
  const lineOf = await wording(
    access,
    entries.map(({ entry }) => entry),
  );
  const byChange = listsBy(entries, ({ id }) => id);
  return new Map(small.map(({ id, at }) => [id, (byChange.get(id) ?? []).map(({ entry }) => lineOf(entry, at))]));
}
