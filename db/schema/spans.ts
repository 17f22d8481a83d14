import { integer } from "drizzle-orm/pg-core";
import { instant } from "./columns";

/**
 * A row that is closed instead of being overwritten. It is its own history: the two change ids say what a change
 * did, and the two instants say what was on record when. The ids carry no foreign key, because changes are never
 * deleted and the check would be paid for every row of an import.
 */
export const span = () => ({
  addedBy: integer().notNull(),
  addedAt: instant().notNull(),
  removedBy: integer(),
  removedAt: instant(),
});

/** A row that is edited in place (see `edit`) and never deleted, so that history can still name it. */
export const lifetime = () => ({
  createdBy: integer().notNull(),
  createdAt: instant().notNull(),
  changedBy: integer().notNull(),
  changedAt: instant().notNull(),
});
