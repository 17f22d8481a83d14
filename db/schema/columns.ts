import { type SQL, sql } from "drizzle-orm";
import { type AnyPgColumn, customType, pgSequence, timestamp } from "drizzle-orm/pg-core";

/** People, groups and attributes draw from one sequence, so an id alone says who or what is meant. */
export const principalIds = pgSequence("principal_id", { maxValue: 2147483647 });

/** Id 1 is the root. */
export const folderIds = pgSequence("folder_id", { startWith: 2, maxValue: 2147483647 });

/** Read and written as an ISO 8601 string in UTC, to the millisecond. */
export const instant = () => timestamp({ withTimezone: true, precision: 3, mode: "string" });

/** Text that Muster has already folded, compared by its bytes so that no result depends on the server's locale. */
export const folded = customType<{ data: string }>({ dataType: () => 'text COLLATE "C"' });

export const bytes = customType<{ data: Buffer }>({ dataType: () => "bytea" });

export function oneOf(column: AnyPgColumn, words: readonly string[]): SQL {
  return sql`${column} in (${sql.raw(words.map((word) => `'${word}'`).join(", "))})`;
}
