import { integer, jsonb, pgTable, primaryKey, text } from "drizzle-orm/pg-core";
import { instant } from "./columns";

/** Only the settings that differ from their defaults need a row. */
export const setting = pgTable("setting", { name: text().primaryKey(), value: jsonb().notNull() });

/** Generated at first start, and kept here so that every instance on the database shares them. */
export const secret = pgTable("secret", { name: text().primaryKey(), value: text().notNull() });

/** A manager has been told that this membership ends then. */
export const endingNotice = pgTable(
  "ending_notice",
  {
    managerId: integer().notNull(),
    groupId: integer().notNull(),
    memberId: integer().notNull(),
    endsAt: instant().notNull(),
  },
  (t) => [primaryKey({ name: "ending_notice_once", columns: [t.managerId, t.groupId, t.memberId, t.endsAt] })],
);
