// What someone is called, for `person p`. `person.ts` says the same for one who is loaded.
import { sql } from "drizzle-orm";

export const LOGIN = sql`coalesce(p.email, p.username)`;
export const USERNAME = sql`coalesce(p.username, p.email)`;
export const FULL_NAME = sql`nullif(trim(p.first_name || ' ' || p.last_name), '')`;
export const NAME = sql`coalesce(nullif(p.display_name, ''), ${FULL_NAME}, ${LOGIN})`;

/** Deleted, and neither merged nor erased. */
export const ERASABLE = sql`(p.deleted and p.merged_into is null and not p.erased)`;
