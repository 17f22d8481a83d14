// What each target should hold, and how far it has got. Whatever has a `due_at` has yet to be done there, and keeps that
// until the far side has answered, so a lost answer or a kill only has it done again.

import { sql } from "drizzle-orm";
import {
  bigint,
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
  uuid,
} from "drizzle-orm/pg-core";
import { instant, oneOf } from "./columns";
import { folder } from "./folders";

export const target = pgTable(
  "target",
  {
    id: integer().primaryKey().generatedByDefaultAsIdentity(),
    name: text().notNull(),
    kind: text().notNull(),
    settings: jsonb().$type<Record<string, unknown>>().notNull(),
    /** Encrypted, under a key that is not in the database. */
    secret: text(),
    /** It mirrors all that is beneath this folder, and these groups. */
    folderId: integer(),
    groupIds: integer().array().notNull(),
    /** The groups that may take over a namesake there. */
    adoptIds: integer().array().notNull(),
    naming: text().$type<"path" | "displayName">().notNull(),
    guards: jsonb().notNull(),
    pausedBy: text().$type<"hand" | "restore" | "gone">(),
    /** Rises with each edit, at which a run stops. */
    version: integer().notNull().default(0),
    /** Rises with each edit that leads to another system, whose ids are not the same. */
    place: integer().notNull().default(0),
  },
  (t) => [
    foreignKey({ name: "target_folder", columns: [t.folderId], foreignColumns: [folder.id] }),
    check("target_naming", oneOf(t.naming, ["path", "displayName"])),
    check("target_paused_by", oneOf(t.pausedBy, ["hand", "restore", "gone"])),
  ],
);

/** Apart from the settings, so that a run and an edit do not wait for each other. */
export const targetProgress = pgTable(
  "target_progress",
  {
    targetId: integer().primaryKey(),
    /** The target's, as of the last time that it was worked out what should be there. */
    version: integer(),
    place: integer().notNull().default(0),
    /** The last change and the instant for which that was done, and the next start or end date after it. */
    checkedTo: integer(),
    checkedAt: instant(),
    nextDate: instant(),
    /** Null asks for a comparison in full. */
    comparedAt: instant(),
    /** Of the far side as a whole. */
    error: text(),
    failingSince: instant(),
    /** It has asked to be left alone until then. */
    notBefore: instant(),
    succeededAt: instant(),
    /** What needs a sysadmin, since when, and whether they have been mailed. */
    trouble: text().$type<"held" | "failed">(),
    troubledSince: instant(),
    isTold: boolean().notNull().default(false),
  },
  (t) => [
    foreignKey({ name: "target_progress_target", columns: [t.targetId], foreignColumns: [target.id] }).onDelete(
      "cascade",
    ),
  ],
);

const retried = () => ({ dueAt: instant(), tries: integer().notNull().default(0), error: text() });

/** A group at a target. */
export const mirror = pgTable(
  "mirror",
  {
    targetId: integer().notNull(),
    groupId: integer().notNull(),
    /** False once it is deleted, or no longer the target's. It is then emptied there, and left. */
    isWanted: boolean().notNull(),
    name: text().notNull(),
    /** Its group number, where the target writes POSIX groups. */
    number: bigint({ mode: "number" }),
    remoteId: text(),
    /** Null where that is not known, or its number has changed. */
    remoteName: text(),
    isAdopted: boolean().notNull().default(false),
    /** The name under which it was last being made, should the answer have been lost. */
    creating: text(),
    isNamesake: boolean().notNull().default(false),
    /** Some who are due to be added may be there already. */
    isUnsure: boolean().notNull().default(false),
    /** The members there whom Muster never put there, while their removal waits for a yes. */
    strangers: text().array(),
    comparedAt: instant(),
    ...retried(),
  },
  (t) => [
    primaryKey({ name: "mirror_once", columns: [t.targetId, t.groupId] }),
    foreignKey({ name: "mirror_target", columns: [t.targetId], foreignColumns: [target.id] }).onDelete("cascade"),
    uniqueIndex("mirror_remote").on(t.targetId, t.remoteId).where(sql`${t.remoteId} is not null`),
    index("mirror_by_group").on(t.groupId),
    index("mirror_due").on(t.targetId, t.tries).where(sql`${t.dueAt} is not null`),
  ],
);

/** Someone who should be in a group there, or has yet to be taken out. There may be millions, so it has no foreign keys. */
export const mirroredMember = pgTable(
  "mirrored_member",
  {
    targetId: integer().notNull(),
    groupId: integer().notNull(),
    personId: integer().notNull(),
    isWanted: boolean().notNull(),
    ...retried(),
  },
  (t) => [
    primaryKey({ name: "mirrored_member_once", columns: [t.targetId, t.groupId, t.personId] }),
    index("mirrored_member_by_person").on(t.personId, t.targetId),
    index("mirrored_member_next")
      .on(t.targetId, t.isWanted, t.tries, t.dueAt.desc().nullsFirst())
      .where(sql`${t.dueAt} is not null`),
    index("mirrored_member_due")
      .on(t.targetId, t.groupId, t.isWanted, t.tries, t.dueAt.desc().nullsFirst())
      .where(sql`${t.dueAt} is not null`),
  ],
);

/** A person at a target. */
export const remoteAccount = pgTable(
  "remote_account",
  {
    targetId: integer().notNull(),
    personId: integer().notNull(),
    remoteId: text(),
    /** Muster made it, and so edits and deactivates it. */
    isMade: boolean().notNull().default(false),
    /** The logins under which it was last being made, should the answer have been lost. */
    creating: jsonb().$type<{ email: string | null; username: string | null }>(),
    /** A digest of what it was last given. Null where that is not known. */
    sent: text(),
    /** It was looked for, and the target makes none. */
    isAbsent: boolean().notNull().default(false),
    /** When it last came to be in no group there, and was deactivated if it is Muster's. */
    letGoAt: instant(),
    /** The row goes as soon as nothing more is owed to the far side. */
    isErased: boolean().notNull().default(false),
    ...retried(),
  },
  (t) => [
    primaryKey({ name: "remote_account_once", columns: [t.personId, t.targetId] }),
    uniqueIndex("remote_account_remote").on(t.targetId, t.remoteId),
    index("remote_account_erased").on(t.targetId).where(sql`${t.isErased}`),
    index("remote_account_due").on(t.targetId, t.tries).where(sql`${t.dueAt} is not null`),
  ],
);

/** One event of a webhook, stored before it is first sent. */
export const delivery = pgTable(
  "delivery",
  {
    id: bigint({ mode: "number" }).primaryKey().generatedByDefaultAsIdentity(),
    targetId: integer().notNull(),
    /** 0 for a test. */
    groupId: integer().notNull(),
    /** The receiver knows a group only by this, so it is what events are in order for. Empty for a test. */
    path: text().notNull(),
    messageId: uuid().notNull().defaultRandom(),
    type: text().notNull(),
    at: instant().notNull().defaultNow(),
    data: jsonb().notNull(),
    personIds: integer().array().notNull(),
    /** The status of the last answer, if there was one. */
    status: integer(),
    deliveredAt: instant(),
    ...retried(),
  },
  (t) => [
    foreignKey({ name: "delivery_target", columns: [t.targetId], foreignColumns: [target.id] }).onDelete("cascade"),
    index("delivery_by_target").on(t.targetId, t.id),
    index("delivery_in_order").on(t.targetId, t.path, t.id).where(sql`${t.dueAt} is not null`),
    index("delivery_next").on(t.targetId, t.tries, t.id.desc().nullsFirst()).where(sql`${t.dueAt} is not null`),
    index("delivery_due").on(t.targetId, t.groupId, t.id).where(sql`${t.dueAt} is not null`),
  ],
);
