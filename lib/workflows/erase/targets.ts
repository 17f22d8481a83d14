// An erased person at the targets. The id that one knows them by is kept only for as long as it has yet to let go of them.

import { type SQL, sql } from "drizzle-orm";
import type { Reader } from "@/db/connection";
import { firstRow, ints, rows } from "@/db/sql";

/** Something is still to be sent about the account `a`. */
const IS_OWED = sql`(a.due_at is not null
  or exists (select from mirrored_member m where (m.person_id, m.target_id) = (a.person_id, a.target_id))
  or exists (select from delivery d where d.target_id = a.target_id and d.due_at is not null and a.person_id = any(d.person_ids)))`;

export async function targetsHolding(reader: Reader, personIds: number[]): Promise<string[]> {
  const found = await rows<{ name: string }>(
    reader,
    sql`select name from target where id in (
          select target_id from remote_account a where person_id = any(${ints(personIds)}) and remote_id is not null and ${IS_OWED}) order by id`,
  );
  return found.map(({ name }) => name);
}

export async function eraseAtTargets(tx: Reader, personIds: number[]): Promise<void> {
  await tx.execute(
    sql`update remote_account set is_erased = true, creating = null where person_id = any(${ints(personIds)})`,
  );
  await forgetErased(tx);
}

/** An event that is still to be delivered keeps their uuid, and one that has been loses them. */
export async function forgetErased(tx: Reader): Promise<void> {
  if (!(await firstRow(tx, sql`select 1 from remote_account where is_erased limit 1`))) return;
  const cleaned = (side: string): SQL => sql`${side}::text, (
    select coalesce(jsonb_agg(case when entry ->> 'uuid' = any(e.uuids) then entry || '{"email": null, "username": null}' else entry end), '[]')
    from jsonb_array_elements(d.data -> ${side}::text) entry where d.due_at is not null or entry ->> 'uuid' <> all(e.uuids))`;
  await tx.execute(sql`
    update delivery d set data = d.data || jsonb_build_object(${cleaned("added")}, ${cleaned("removed")}),
      person_ids = case when d.due_at is null then array(select id from unnest(d.person_ids) id where id <> all(e.ids)) else d.person_ids end
    from (select target_id, array_agg(person_id) as ids, array_agg(remote_id) as uuids from remote_account
          where is_erased and remote_id is not null group by 1) e
    where d.target_id = e.target_id and d.person_ids && e.ids`);
  await tx.execute(sql`delete from remote_account a where is_erased and not ${IS_OWED}`);
}
