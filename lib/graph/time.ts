import { type SQL, sql } from "drizzle-orm";
import { instantOf } from "@/db/sql";

/** An instant to ask about, in the past or the future. Undefined means now. */
export type At = string | undefined;

const clock = (at: At): SQL => (at ? instantOf(at) : sql`statement_timestamp()`);

/** The membership, composite or grant called `alias` was on record. */
export function onRecord(at?: At, alias = "m"): SQL {
  const row = sql.raw(alias);
  if (!at) return sql`${row}.removed_by is null`;
  return sql`(${row}.added_at <= ${clock(at)} and (${row}.removed_by is null or (${row}.removed_by is not null and ${row}.removed_at > ${clock(at)})))`;
}

/** The membership `m` has not ended, though it may not have started. */
export function notEnded(at?: At): SQL {
  return sql`(m.ends_at is null or m.ends_at > ${clock(at)})`;
}

/** The membership `m` was on record, and within its dates. */
export function inForce(at?: At): SQL {
  return sql`(${onRecord(at)} and (m.starts_at is null or m.starts_at <= ${clock(at)}) and ${notEnded(at)})`;
}

/** The person or group with this id was neither deactivated nor deleted. */
export function present(id: SQL, at?: At): SQL {
  const covers = at
    ? sql`a.since <= ${clock(at)} and (a.until is null or a.until > ${clock(at)})`
    : sql`a.until is null`;
  return sql`not exists (select from absence a where a.principal_id = ${id} and ${covers})`;
}

/** The `grp` row `g` existed. */
export function groupExisted(at?: At): SQL {
  return at ? sql`(g.created_at <= ${clock(at)} and ${present(sql`g.id`, at)})` : sql`not g.deleted`;
}
