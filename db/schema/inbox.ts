// What waits for someone's yes. None of it gives access: that takes a change.

import { sql } from "drizzle-orm";
import {
  boolean,
  check,
  foreignKey,
  index,
  integer,
  pgTable,
  primaryKey,
  text,
  unique,
  uniqueIndex,
} from "drizzle-orm/pg-core";
import { change } from "./changes";
import { folded, instant, oneOf } from "./columns";
import { group } from "./groups";
import { person } from "./people";

export const request = pgTable(
  "request",
  {
    id: integer().primaryKey().generatedByDefaultAsIdentity(),
    groupId: integer().notNull(),
    kind: text().notNull(),
    /** Null for a newcomer, who is only an address and a name until approved. */
    personId: integer(),
    email: text(),
    emailKey: folded(),
    firstName: text(),
    lastName: text(),
    reason: text().notNull(),
    byLink: boolean().notNull().default(false),
    /** `unproved` is a newcomer's until they open their mail. One that is `pending` after its end has lapsed. */
    status: text().notNull(),
    createdAt: instant().notNull().defaultNow(),
    expiresAt: instant().notNull(),
    decidedBy: integer(),
    decidedAt: instant(),
    answer: text(),
    changeId: integer(),
  },
  (t) => [
    foreignKey({ name: "request_group", columns: [t.groupId], foreignColumns: [group.id] }),
    foreignKey({ name: "request_person", columns: [t.personId], foreignColumns: [person.id] }),
    foreignKey({ name: "request_decided_by", columns: [t.decidedBy], foreignColumns: [person.id] }),
    foreignKey({ name: "request_change", columns: [t.changeId], foreignColumns: [change.id] }),
    check("request_kind", oneOf(t.kind, ["join", "renew", "leave"])),
    check(
      "request_status",
      oneOf(t.status, ["unproved", "pending", "approved", "declined", "withdrawn", "lapsed", "closed"]),
    ),
    check("request_one_asker", sql`(${t.personId} is null) <> (${t.emailKey} is null)`),
    uniqueIndex("request_pending").on(t.groupId, t.personId).where(sql`${t.status} = 'pending'`),
    uniqueIndex("request_pending_newcomer").on(t.groupId, t.emailKey).where(sql`${t.status} = 'pending'`),
    index("request_by_group").on(t.groupId),
    index("request_by_person").on(t.personId),
    index("request_by_change").on(t.changeId).where(sql`${t.changeId} is not null`),
  ],
);

/** The key is stored as it is, so that it can be shown again. It lets its holder ask, and no more. */
export const joinLink = pgTable(
  "join_link",
  {
    groupId: integer().primaryKey(),
    key: text().notNull(),
    expiresAt: instant(),
    /** Its maker was of those whom a site may let add new people. */
    byLeader: boolean().notNull(),
  },
  (t) => [
    foreignKey({ name: "join_link_group", columns: [t.groupId], foreignColumns: [group.id] }),
    unique("join_link_key").on(t.key),
  ],
);

export const review = pgTable(
  "review",
  {
    id: integer().primaryKey().generatedByDefaultAsIdentity(),
    groupId: integer().notNull(),
    status: text().notNull(),
    /** Null where a schedule started it. */
    startedBy: integer(),
    startedAt: instant().notNull().defaultNow(),
    dueAt: instant().notNull(),
    endedBy: integer(),
    endedAt: instant(),
    /** Null too where it removed nobody. */
    changeId: integer(),
  },
  (t) => [
    foreignKey({ name: "review_group", columns: [t.groupId], foreignColumns: [group.id] }),
    foreignKey({ name: "review_started_by", columns: [t.startedBy], foreignColumns: [person.id] }),
    foreignKey({ name: "review_ended_by", columns: [t.endedBy], foreignColumns: [person.id] }),
    foreignKey({ name: "review_change", columns: [t.changeId], foreignColumns: [change.id] }),
    check("review_status", oneOf(t.status, ["open", "completed", "cancelled"])),
    uniqueIndex("review_open").on(t.groupId).where(sql`${t.status} = 'open'`),
    index("review_by_group").on(t.groupId, t.id),
    index("review_by_change").on(t.changeId).where(sql`${t.changeId} is not null`),
  ],
);

export const reviewDecision = pgTable(
  "review_decision",
  {
    reviewId: integer().notNull(),
    memberId: integer().notNull(),
    /** The `added_by` of the membership that was judged. One that has been edited since is undecided again. */
    version: integer().notNull(),
    keep: boolean().notNull(),
    decidedBy: integer(),
    decidedAt: instant().notNull().defaultNow(),
  },
  (t) => [
    primaryKey({ name: "review_decision_once", columns: [t.reviewId, t.memberId] }),
    foreignKey({ name: "review_decision_review", columns: [t.reviewId], foreignColumns: [review.id] }),
    foreignKey({ name: "review_decision_by", columns: [t.decidedBy], foreignColumns: [person.id] }),
  ],
);

/** When someone's inbox was last looked through for news, and when that last led to a mail. */
export const inboxDigest = pgTable(
  "inbox_digest",
  { personId: integer().primaryKey(), checkedAt: instant().notNull(), sentAt: instant() },
  (t) => [foreignKey({ name: "inbox_digest_person", columns: [t.personId], foreignColumns: [person.id] })],
);
