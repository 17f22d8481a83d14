import { sql } from "drizzle-orm";

/** `loginOf` and `nameOf`, for `person p`. */
export const LOGIN = sql`coalesce(p.email, p.username)`;
export const NAME = sql`coalesce(nullif(p.display_name, ''), nullif(trim(p.first_name || ' ' || p.last_name), ''), ${LOGIN})`;
