import { sql } from "drizzle-orm";
import {
  boolean,
  check,
  foreignKey,
  index,
  integer,
  jsonb,
  pgTable,
  primaryKey,
  text,
  uniqueIndex,
} from "drizzle-orm/pg-core";
import { instant, oneOf } from "./columns";
import { folder } from "./folders";

/** A saved import. */
export const source = pgTable(
  "source",
  {
    id: integer().primaryKey().generatedByDefaultAsIdentity(),
    name: text().notNull(),
    kind: text().notNull(),
    settings: jsonb().$type<Record<string, unknown>>().notNull(),
    /** Encrypted, under a key that is not in the database. */
    secret: text(),
    /** The path counts only while there is no live folder with the id, as before the first run. */
    folderId: integer(),
    folderPath: text().notNull(),
    /** To the importer's questions. */
    answers: jsonb().notNull(),
    /** Those that its runs have had, by which a new or a missing one is told. */
    columns: jsonb().$type<{ seen: string[]; used: string[] }>(),
    guards: jsonb().notNull(),
    skipInvalid: boolean().notNull(),
    deactivateAfterDays: integer(),
    schedule: text(),
    pausedBy: text().$type<"hand" | "undo" | "restore">(),
    /** When it is next to run. Its job on the queue only wakes it. */
    dueAt: instant(),
    /** Rises with each edit, so that a run which began before one writes nothing. */
    version: integer().notNull().default(0),
    /** What the last run came to. */
    state: text().$type<"new" | "ok" | "held" | "failed">().notNull().default("new"),
    /** What the same file would come to again, unless a change after `checkedTo` bears on it. */
    repeat: jsonb().$type<{ digest: string; checkedTo: number; answer: unknown }>(),
  },
  (t) => [
    foreignKey({ name: "source_folder", columns: [t.folderId], foreignColumns: [folder.id] }),
    check("source_paused_by", oneOf(t.pausedBy, ["hand", "undo", "restore"])),
    check("source_state", oneOf(t.state, ["new", "ok", "held", "failed"])),
  ],
);

export const sourceRun = pgTable(
  "source_run",
  {
    id: integer().primaryKey().generatedByDefaultAsIdentity(),
    sourceId: integer().notNull(),
    at: instant().notNull().defaultNow(),
    status: text().$type<"ok" | "held" | "failed">().notNull(),
    changeId: integer(),
    summary: jsonb().notNull(),
    /** The first few of its errors, or else of its warnings, in words. */
    notes: jsonb().$type<string[]>().notNull(),
  },
  (t) => [
    foreignKey({ name: "source_run_source", columns: [t.sourceId], foreignColumns: [source.id] }).onDelete("cascade"),
    check("source_run_status", oneOf(t.status, ["ok", "held", "failed"])),
    index("source_run_by_source").on(t.sourceId, t.id),
  ],
);

/**
 * A source lists a membership, and so keeps it. An open row always has its membership on record. A closed one is there
 * for undo to open again. There are no foreign keys, since they would be checked for every row of a run.
 */
export const listing = pgTable(
  "listing",
  {
    sourceId: integer().notNull(),
    groupId: integer().notNull(),
    memberId: integer().notNull(),
    /** The role that sources gave. It is `member` for someone who was appointed by hand. */
    role: text().notNull(),
    /** Null where the run made no change. */
    addedBy: integer(),
    removedBy: integer(),
  },
  (t) => [
    uniqueIndex("listing_current").on(t.groupId, t.memberId, t.sourceId).where(sql`${t.removedBy} is null`),
    index("listing_by_source").on(t.sourceId, t.groupId).where(sql`${t.removedBy} is null`),
    index("listing_by_adding_change").on(t.addedBy),
    index("listing_by_removing_change").on(t.removedBy).where(sql`${t.removedBy} is not null`),
  ],
);

/** Someone whom a source lists, or is counting the days for. */
export const listedPerson = pgTable(
  "listed_person",
  { personId: integer().notNull(), sourceId: integer().notNull(), missingSince: instant() },
  (t) => [
    primaryKey({ name: "listed_person_once", columns: [t.personId, t.sourceId] }),
    index("listed_person_by_source").on(t.sourceId, t.missingSince),
  ],
);
