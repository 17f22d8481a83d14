import { sql } from "drizzle-orm";
import { check, index, integer, pgTable, primaryKey, text, uniqueIndex } from "drizzle-orm/pg-core";
import { oneOf } from "./columns";

/** Every POSIX number that a person or a group has had. Files outlast their owners, so a row outlasts even an erasure. */
export const posixNumber = pgTable(
  "posix_number",
  {
    number: integer().notNull(),
    /** `shared` is a person's primary group that others may have too. */
    kind: text().notNull(),
    holderId: integer().notNull(),
    /** The change whose undo frees it. Only a number from a file has one. */
    broughtBy: integer(),
    /** Of one that Muster chose: the site's first number at the time. */
    countedFrom: integer(),
  },
  (t) => [
    primaryKey({ name: "posix_number_once", columns: [t.number, t.kind, t.holderId] }),
    check("posix_number_kind", oneOf(t.kind, ["uid", "gid", "shared"])),
    uniqueIndex("posix_number_one_holder").on(t.number, t.kind).where(sql`${t.kind} <> 'shared'`),
    index("posix_number_counted").on(t.countedFrom, t.number).where(sql`${t.countedFrom} is not null`),
    index("posix_number_brought").on(t.broughtBy).where(sql`${t.broughtBy} is not null`),
  ],
);
