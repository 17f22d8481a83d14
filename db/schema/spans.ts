import { integer } from "drizzle-orm/pg-core";

// Rows hold the ids of changes and no instants, because a change learns its instant only as it commits. The ids carry
// no foreign key, because changes are never deleted and the check would be paid for every row of an import.

/** A row that is closed instead of being overwritten, and so is its own history. */
export const span = () => ({ addedBy: integer().notNull(), removedBy: integer() });

/** A row that is edited in place (see `edit`) and never deleted, so that history can still name it. */
export const lifetime = () => ({ createdBy: integer().notNull(), changedBy: integer().notNull() });
