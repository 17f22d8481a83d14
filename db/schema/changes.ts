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
  unique,
} from "drizzle-orm/pg-core";
import { instant, oneOf } from "./columns";
import { group } from "./groups";
import { person } from "./people";

export const change = pgTable(
  "change",
  {
    /** What its rows refer to it by. It is given before they are written, and is never shown. */
    id: integer().primaryKey().generatedByDefaultAsIdentity(),
    /** What people and scripts know it by. This and `at` are given as it commits, and so are in the order of commits. */
    number: integer(),
    at: instant().notNull(),
    /** A change with a higher id committed first. */
    overtaken: boolean().notNull().default(false),
    /** Whose rights were used. Null for the operator: the command line and first set-up. */
    actorId: integer(),
    /** Who signed in, when they acted as someone else. */
    callerId: integer(),
    door: text().notNull(),
    /** Where the change came from, such as the name of a file. */
    source: text(),
    /** The source whose run it is, which may have been deleted since. */
    sourceId: integer(),
    undoOf: integer(),
    /** It undid only one group's or one person's part of that change. */
    inPart: boolean().notNull().default(false),
    summary: jsonb().notNull(),
    /** The first person and the first folder that it touched, for History to name when there is only one. */
    personId: integer(),
    folderId: integer(),
    /** The actor was a PI, a lab's manager, a folder's admin or above. Those whom they appoint may search people. */
    byLeader: boolean().notNull().default(false),
    /** The people whom it offboarded, even if they were deactivated already. */
    offboarded: integer().array(),
  },
  (t) => [
    foreignKey({ name: "change_actor", columns: [t.actorId], foreignColumns: [person.id] }),
    foreignKey({ name: "change_caller", columns: [t.callerId], foreignColumns: [person.id] }),
    foreignKey({ name: "change_undo_of", columns: [t.undoOf], foreignColumns: [t.id] }),
    unique("change_number").on(t.number),
    index("change_by_time").on(t.at),
    index("change_overtaken").on(t.at, t.id).where(sql`${t.overtaken}`),
    index("change_offboarding").on(t.id).where(sql`${t.offboarded} is not null`),
    index("change_by_actor").on(t.actorId),
    index("change_by_source").on(t.source).where(sql`${t.source} is not null`),
    index("change_by_undone").on(t.undoOf).where(sql`${t.undoOf} is not null`),
  ],
);

/** What a change did to each group, counted, so that History can be filtered and worded without reading its rows. */
export const groupChange = pgTable(
  "group_change",
  {
    groupId: integer().notNull(),
    changeId: integer().notNull(),
    /** What happened to the group itself, if anything. */
    action: text(),
    added: integer().notNull(),
    changed: integer().notNull(),
    removed: integer().notNull(),
    /** One of the members that it touched, and whether any was a group. */
    memberId: integer(),
    nests: boolean().notNull(),
    /** The group's filter moved those members, and nobody did by hand. */
    byRule: boolean().notNull().default(false),
  },
  (t) => [
    primaryKey({ name: "group_change_once", columns: [t.groupId, t.changeId] }),
    foreignKey({ name: "group_change_group", columns: [t.groupId], foreignColumns: [group.id] }),
    foreignKey({ name: "group_change_change", columns: [t.changeId], foreignColumns: [change.id] }),
    check("group_change_action", oneOf(t.action, ["created", "edited", "deleted", "restored"])),
    index("group_change_by_change").on(t.changeId),
  ],
);

/** The fields of a person, group, folder or attribute that a change altered. A creation has no row here. */
export const edit = pgTable(
  "edit",
  {
    changeId: integer().notNull(),
    subject: text().notNull(),
    subjectId: integer().notNull(),
    before: jsonb().notNull(),
    after: jsonb().notNull(),
    /** Those of the fields that Muster filled in by itself, such as a POSIX number. Undo passes over them. */
    filled: text().array().notNull().default([]),
  },
  (t) => [
    primaryKey({ name: "edit_once", columns: [t.changeId, t.subject, t.subjectId] }),
    check("edit_subject", oneOf(t.subject, ["person", "group", "folder", "attribute"])),
    index("edit_by_subject").on(t.subjectId, t.subject, t.changeId),
  ],
);
