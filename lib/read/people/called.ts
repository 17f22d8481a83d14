// Who a word means, for reads. `lib/write/draft/identify.ts` is the same for writes, which may say more than one word.
import { type SQL, sql } from "drizzle-orm";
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
