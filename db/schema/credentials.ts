import { sql } from "drizzle-orm";
import {
  bigint,
  boolean,
  check,
  foreignKey,
  index,
  integer,
  pgTable,
  primaryKey,
  text,
  unique,
} from "drizzle-orm/pg-core";
import { bytes, instant } from "./columns";
import { folder } from "./folders";
import { person } from "./people";

/** How a person signs in. Kept apart from `person`, so that no secret can reach history or an export. */
export const account = pgTable(
  "account",
  {
    personId: integer().primaryKey(),
    passwordHash: text(),
    signedInAt: instant(),
    /** What an authenticator app makes its codes from, and the last half-minute whose code was used. */
    codeSecret: text(),
    codeStep: integer(),
    /** Digests of those that are unused. */
    recoveryCodes: text().array().notNull().default([]),
  },
  (t) => [foreignKey({ name: "account_person", columns: [t.personId], foreignColumns: [person.id] })],
);

/** Who a person is at an identity provider. It stays with a record that is merged, so that an undo finds it there. */
export const providerTie = pgTable(
  "provider_tie",
  {
    issuer: text().notNull(),
    subject: text().notNull(),
    personId: integer().notNull(),
    /** Null for a tie from format version 1, which kept no date. */
    createdAt: instant().defaultNow(),
  },
  (t) => [
    primaryKey({ name: "provider_tie_subject", columns: [t.issuer, t.subject] }),
    unique("provider_tie_once").on(t.personId, t.issuer),
    foreignKey({ name: "provider_tie_person", columns: [t.personId], foreignColumns: [person.id] }),
  ],
);

export const passkey = pgTable(
  "passkey",
  {
    id: text().primaryKey(),
    personId: integer().notNull(),
    name: text().notNull(),
    publicKey: bytes().notNull(),
    counter: bigint({ mode: "number" }).notNull(),
    transports: text().array().notNull(),
    createdAt: instant().notNull().defaultNow(),
    usedAt: instant(),
  },
  (t) => [
    foreignKey({ name: "passkey_person", columns: [t.personId], foreignColumns: [person.id] }),
    index("passkey_by_person").on(t.personId),
  ],
);

/** A signed-in browser. Deleting the row signs it out at its next request. */
export const session = pgTable(
  "session",
  {
    hash: text().primaryKey(),
    personId: integer().notNull(),
    expiresAt: instant().notNull(),
    id: integer().notNull().generatedByDefaultAsIdentity(),
    /** How it signed in. Null for an API's cookie. */
    method: text(),
    browser: text(),
    address: text(),
    seenAt: instant(),
    /** When the person last showed in this browser who they are. */
    confirmedAt: instant(),
  },
  (t) => [
    foreignKey({ name: "session_person", columns: [t.personId], foreignColumns: [person.id] }),
    index("session_by_person").on(t.personId),
    unique("session_id").on(t.id),
  ],
);

/** One step of a sign-in, waiting for the next, which may come to any instance. */
export const challenge = pgTable("challenge", {
  hash: text().primaryKey(),
  personId: integer(),
  /** JSON. */
  data: text().notNull(),
  expiresAt: instant().notNull(),
});

/** The security log. `personId` is whom it is about, and `actorId` who did it. */
export const securityEvent = pgTable(
  "security_event",
  {
    id: integer().primaryKey().generatedByDefaultAsIdentity(),
    at: instant().notNull().defaultNow(),
    kind: text().notNull(),
    personId: integer(),
    actorId: integer(),
    detail: text().notNull(),
    browser: text(),
    address: text(),
    /** A refusal that is repeated is counted in one row. */
    times: integer().notNull().default(1),
  },
  (t) => [index("security_event_by_person").on(t.personId, t.id), index("security_event_by_time").on(t.at)],
);

export const token = pgTable(
  "token",
  {
    id: integer().primaryKey().generatedByDefaultAsIdentity(),
    hash: text().notNull(),
    personId: integer().notNull(),
    name: text().notNull(),
    readOnly: boolean().notNull().default(false),
    folderId: integer(),
    /** It may bind to LDAP even if it is read-only or for one folder. */
    forLdap: boolean().notNull().default(false),
    createdAt: instant().notNull().defaultNow(),
    expiresAt: instant(),
    usedAt: instant(),
  },
  (t) => [
    unique("token_hash").on(t.hash),
    foreignKey({ name: "token_person", columns: [t.personId], foreignColumns: [person.id] }),
    foreignKey({ name: "token_folder", columns: [t.folderId], foreignColumns: [folder.id] }),
    index("token_by_person").on(t.personId),
  ],
);

/** A single-use link that sets a password or signs in. The set-up link names nobody, since its person does not exist yet. */
export const link = pgTable(
  "link",
  { hash: text().primaryKey(), personId: integer(), purpose: text().notNull(), expiresAt: instant().notNull() },
  (t) => [
    foreignKey({ name: "link_person", columns: [t.personId], foreignColumns: [person.id] }),
    check("link_purpose", sql`(${t.purpose} = 'setup') = (${t.personId} is null)`),
  ],
);

/** Recent tries, per hashed login, counted in the database so that every instance sees them. */
export const throttle = pgTable("throttle", {
  key: text().primaryKey(),
  tries: integer().notNull(),
  resetsAt: instant().notNull(),
});
