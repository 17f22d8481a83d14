// What someone is called, for `person p`. `person.ts` says the same for one who is loaded.
import { type SQL, sql } from "drizzle-orm";
import { FAMILY_FIRST } from "@/lib/model/person";

export const LOGIN = sql`coalesce(p.email, p.username)`;
export const USERNAME = sql`coalesce(p.username, p.email)`;
export const FULL_NAME =
  sql.raw(`case when p.last_name || ' ' || p.first_name ~ E'${FAMILY_FIRST.replaceAll("\\", "\\\\")}' then p.last_name || p.first_name
  else nullif(trim(p.first_name || ' ' || p.last_name), '') end`);
export const NAME = sql`coalesce(nullif(p.display_name, ''), ${FULL_NAME}, ${LOGIN})`;
export const nameOfPerson = (id: SQL): SQL => sql`(select ${NAME} from person p where p.id = ${id})`;

/** Deleted, and neither merged nor erased. */
export const ERASABLE = sql`(p.deleted and p.merged_into is null and not p.erased)`;
