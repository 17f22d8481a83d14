// What planning needs in order to tell who is who.
import { type SQL, sql } from "drizzle-orm";
import { ints, rows, texts } from "@/db/sql";
import { everyItem } from "@/lib/base/pacing";
import type { LoadCache } from "@/lib/write/draft/cache";
import type { Loader, Loading } from "./load-records";

/** `query` gives a `key` and an `id` for each person in a list. With `withRecords`, they are about to be read. */
async function loadPeopleLists<Key>(
  { tx, stored }: Loading,
  cache: LoadCache<Key, number[]>,
  query: (keys: Key[]) => Promise<SQL> | SQL,
  withRecords = true,
): Promise<boolean> {
  const keys = cache.takePending();
  if (keys.length === 0) return false;
  const found = await rows<{ key: Key; ids: number[] }>(
    tx,
    sql`select key, json_agg(id order by id) as ids from (${await query(keys)}) found group by 1`,
  );
  await everyItem(found, ({ key, ids }) => {
    cache.put(key, ids);
    if (withRecords) for (const id of ids) stored.people.byId.prefetch(id);
  });
  await everyItem(keys, (key) => cache.put(key, NOBODY));
  return true;
}

const NOBODY: number[] = [];

const loadSignsIn: Loader = async ({ tx, stored }) => {
  const ids = stored.signsIn.takePending();
  if (ids.length === 0) return false;
  const found = await rows<{ id: number }>(
    tx,
    sql`select coalesce(p.merged_into, p.id) as id from account a join person p on p.id = a.person_id
        where (p.id = any(${ints(ids)}) or p.merged_into = any(${ints(ids)}))
          and (a.password_hash is not null or a.signed_in_at is not null)
        union select coalesce(p.merged_into, p.id) from provider_tie t join person p on p.id = t.person_id
        where p.id = any(${ints(ids)}) or p.merged_into = any(${ints(ids)})
        union select person_id from token where person_id = any(${ints(ids)})`,
  );
  for (const { id } of found) stored.signsIn.put(id, true);
  for (const id of ids) stored.signsIn.put(id, false);
  return true;
};

const loadProvisioned: Loader = async ({ tx, stored }) => {
  const ids = stored.provisioned.takePending();
  if (ids.length === 0) return false;
  const found = await rows<{ id: number }>(
    tx,
    sql`select coalesce(p.merged_into, p.id) as id from person p
        where (p.id = any(${ints(ids)}) or p.merged_into = any(${ints(ids)}))
          and (exists (select from change c where c.id = p.created_by and c.door = 'scim')
            or exists (select from edit e join change c on c.id = e.change_id
                       where e.subject_id = p.id and e.subject = 'person' and c.door = 'scim'
                         and coalesce(e.after -> 'username', e.after -> 'externalId') is not null
                         and not exists (select from change undoing where undoing.undo_of = c.id)))`,
  );
  for (const { id } of found) stored.provisioned.put(id, true);
  for (const id of ids) stored.provisioned.put(id, false);
  return true;
};

const loadValuesHeld: Loader = async ({ tx, stored }) => {
  const ids = stored.valuesHeld.takePending();
  if (ids.length === 0) return false;
  const found = await rows<{ id: number; value: string; holders: number[] }>(
    tx,
    sql`select t.id, value, json_agg(p.id) as holders
        from attribute t join person p on p.attributes -> t.name is not null and not p.deleted,
          jsonb_array_elements_text('[]'::jsonb || (p.attributes -> t.name)) value
        where t.id = any(${ints(ids)}) group by 1, 2 order by 1, 2`,
  );
  for (const id of ids)
    stored.valuesHeld.put(
      id,
      found.filter((row) => row.id === id),
    );
  return true;
};

export const loadIdentities: Loader = async (loading) => {
  const { stored, locks } = loading;
  const loaded = [
    await loadPeopleLists(loading, stored.externalIds, async (asked) => {
      const ids = asked.filter((id) => !id.includes("\0"));
      await locks.externalIds(ids);
      return sql`select external_id as key, id from person where external_id = any(${texts(ids)}) and (not deleted or merged_into is not null)`;
    }),
    await loadPeopleLists(
      loading,
      stored.personUuids,
      (uuids) => sql`select uuid as key, id from person where uuid = any(${texts(uuids)}::uuid[])`,
    ),
    await loadPeopleLists(
      loading,
      stored.mergedFrom,
      (ids) => sql`select merged_into as key, id from person where merged_into = any(${ints(ids)})`,
    ),
    await loadPeopleLists(
      loading,
      stored.valueHolders,
      (ids) =>
        sql`select t.id as key, p.id from attribute t join person p on p.attributes -> t.name is not null and not p.deleted where t.id = any(${ints(ids)})`,
      false,
    ),
    await loadPeopleLists(
      loading,
      stored.deletedValueHolders,
      (ids) =>
        sql`select t.id as key, p.id from attribute t join person p on p.attributes -> t.name is not null and p.deleted where t.id = any(${ints(ids)})`,
      false,
    ),
    await loadValuesHeld(loading),
    await loadSignsIn(loading),
    await loadProvisioned(loading),
  ];
  return loaded.includes(true);
};
