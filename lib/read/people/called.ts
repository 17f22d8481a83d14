// Who a word means, for reads. `lib/write/draft/identify.ts` is the same for writes, which may say more than one word.
import { type SQL, sql } from "drizzle-orm";
import { db } from "@/db/connection";
import { onlyRow, rows } from "@/db/sql";
import { keyOf } from "@/lib/base/normalize";
import { type At, madeBy } from "@/lib/graph/time";
import { PERSON } from "@/lib/model/columns";
import { loginKeys, ownKeys, type Person } from "@/lib/model/person";
import { UUID } from "@/lib/model/refs";

/**
 * The id of whoever has this uuid, or else this login, as their own or as an other one. With `opaque`, failing those,
 * of the one person with this external id. `key` is the word's `keyOf`. A merged record's ids lead to the survivor.
 */
export function personCalled(word: SQL, key: SQL, opaque = false): SQL {
  const holder = sql`person record join person holder on holder.id = coalesce(record.merged_into, record.id) and not holder.deleted`;
  return sql`coalesce(
    (select holder.id from ${holder} where record.uuid = case when ${key} ~ ${UUID.source} then (${key})::uuid end),
    (select coalesce(person_id, other_of) from login where login.key = ${key}),
    (select min(holder.id) from ${holder} where ${opaque} and record.external_id = ${word} having count(distinct holder.id) = 1))`;
}

/**
 * The record that stood for someone at an instant, since a merge moves memberships and leaves their past where it was.
 * `name` is the id, uuid or login that leads to this person now.
 */
export async function recordAt(personId: number, name: number | string, at: At): Promise<number> {
  if (!at) return personId;
  const id = typeof name === "number" ? name : ((await mergedRecordCalled(personId, keyOf(name))) ?? personId);
  const { recordId } = await onlyRow<{ recordId: number }>(
    db(),
    sql`select coalesce(
          (select coalesce((e.before ->> 'mergedInto')::int, p.id) from edit e
           where e.subject_id = p.id and e.subject = 'person' and e.before -> 'mergedInto' is not null and not ${madeBy(sql`e.change_id`, at)}
           order by e.change_id limit 1),
          p.merged_into, p.id) as record_id from person p where p.id = ${id}`,
  );
  return recordId;
}

async function mergedRecordCalled(survivorId: number, key: string): Promise<number | undefined> {
  const records = await rows<Person>(
    db(),
    sql`select ${PERSON} from person p where merged_into = ${survivorId} order by id`,
  );
  const found =
    records.find((record) => record.uuid === key || ownKeys(record).includes(key)) ??
    records.find((record) => loginKeys({ ...record, deleted: false }).includes(key));
  return found?.id;
}
