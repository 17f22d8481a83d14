import { sql } from "drizzle-orm";
import { bigint, foreignKey, index, integer, jsonb, pgTable, text, unique } from "drizzle-orm/pg-core";
import { instant } from "./columns";
import { person } from "./people";

/** Everything that is timed or retried. A row goes when its job is done. */
export const job = pgTable(
  "job",
  {
    id: bigint({ mode: "number" }).primaryKey().generatedByDefaultAsIdentity(),
    kind: text().notNull(),
    /** Two jobs of one kind with the same key are one job. */
    key: text(),
    /** Ids, never a secret: it is in every backup. */
    payload: jsonb().notNull(),
    /** Whom it is about, and who asked for it. */
    personId: integer(),
    requestedBy: integer(),
    createdAt: instant().notNull().defaultNow(),
    /** When it is next due; while it runs, when its lease ends. Null once it has failed for good. */
    runAt: instant(),
    /** It was woken while it ran, and is due again then. */
    againAt: instant(),
    /** It is due too as soon as there is a change with a higher number. */
    afterChange: integer(),
    /** Held by the run that has it. A run that has lost this may write nothing. */
    lease: text(),
    attempts: integer().notNull().default(0),
    error: text(),
  },
  (t) => [
    unique("job_once").on(t.kind, t.key),
    foreignKey({ name: "job_person", columns: [t.personId], foreignColumns: [person.id] }),
    foreignKey({ name: "job_requested_by", columns: [t.requestedBy], foreignColumns: [person.id] }),
    index("job_due").on(t.runAt),
    index("job_following").on(t.kind).where(sql`${t.afterChange} is not null`),
    index("job_troubled").on(t.requestedBy).where(sql`${t.error} is not null`),
  ],
);
