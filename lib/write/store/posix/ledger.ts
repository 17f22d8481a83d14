// The record of every number ever held. It is written only under the lock for numbering.
import { sql } from "drizzle-orm";
import { posixNumber } from "@/db/schema/posix";
import { ints, onlyRow, rows } from "@/db/sql";
import { type Claim, isFitPosixNumber } from "@/lib/model/posix";
import type { PlannedClaim } from "@/lib/write/draft/posix";
import { insertAll } from "@/lib/write/store/bulk";
import type { OpenChange } from "@/lib/write/store/open-change";

/** An undo has a number to record only where an earlier one freed it, so it too can be undone without a trace. */
export async function recordClaims(change: OpenChange, claims: PlannedClaim[], isUndo: boolean): Promise<void> {
  const { tx, changeId, real } = change;
  const row = ({ number, kind, holderId, fromFile }: PlannedClaim) => ({
    number,
    kind,
    holderId: real(holderId),
    broughtBy: fromFile || isUndo ? changeId : null,
  });
  const shared = claims.filter(({ kind }) => kind === "shared").map(row);
  // A number that another change has just taken meets the unique index here.
  await insertAll(
    tx,
    posixNumber,
    claims.filter(({ kind }) => kind !== "shared"),
    row,
  );
  if (shared.length > 0)
    await tx.execute(sql`
      insert into posix_number (number, kind, holder_id, brought_by)
      select number, 'shared', holder_id, nullif(brought_by, 0)
      from unnest(${ints(shared.map((each) => each.number))}, ${ints(shared.map((each) => each.holderId))},
                  ${ints(shared.map((each) => each.broughtBy ?? 0))}) r(number, holder_id, brought_by)
      on conflict do nothing`);
}

/** Frees what the change with this number brought from a file, and its undo has now taken from these holders. */
export async function freeBrought({ tx }: OpenChange, undone: number, holderIds: number[]): Promise<void> {
  await tx.execute(sql`
    delete from posix_number n
    where brought_by = (select id from change where number = ${undone}) and holder_id = any(${ints(holderIds)})
      and not exists (select from grp where id = n.holder_id and not deleted and gid_number = n.number)
      and not exists (select from person where id = n.holder_id and not deleted
                      and n.number = case n.kind when 'uid' then uid_number else gid_number end)`);
}

/** The next numbers of the site's one sequence, passing over those that anyone has had in any way. */
export async function freshNumbers({ tx }: OpenChange, first: number, count: number): Promise<number[]> {
  if (count === 0) return [];
  let { next } = await onlyRow<{ next: number }>(
    tx,
    sql`select coalesce(max(number) + 1, ${first}) as next from posix_number where counted_from = ${first}`,
  );
  const fresh: number[] = [];
  for (let span = count + 100; fresh.length < count; span *= 2) {
    const found = await rows<{ number: number }>(
      tx,
      sql`select distinct number from posix_number where number >= ${next} and number < ${next + span}`,
    );
    const taken = new Set(found.map(({ number }) => number));
    for (const end = next + span; next < end && fresh.length < count; next++)
      if (!taken.has(next) && isFitPosixNumber(next)) fresh.push(next);
  }
  return fresh;
}

export type Chosen = Claim & { countedFrom: number | null; broughtBy: number | null };

export const recordChosen = ({ tx }: OpenChange, chosen: Chosen[]): Promise<void> =>
  insertAll(tx, posixNumber, chosen, (row) => row);
