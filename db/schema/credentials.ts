import { sql } from "drizzle-orm";
import { boolean, check, foreignKey, index, integer, pgTable, text, unique } from "drizzle-orm/pg-core";
import { instant } from "./columns";
import { folder } from "./folders";
import { person } from "./people";

/** How a person signs in. Kept apart from `person`, so that no secret can reach history or an export. */
export const account = pgTable(
  "account",
  {
    personId: integer().primaryKey(),
    passwordHash: text(),
    oidcIssuer: text(),
    oidcSubject: text(),
    signedInAt: instant(),
  },
  (t) => [
    foreignKey({ name: "account_person", columns: [t.personId], foreignColumns: [person.id] }),
    unique("account_oidc_identity").on(t.oidcIssuer, t.oidcSubject),
  ],
);

/** A signed-in browser. Deleting the row signs it out at its next request. */
export const session = pgTable(
  "session",
  { hash: text().primaryKey(), personId: integer().notNull(), expiresAt: instant().notNull() },
  (t) => [
    foreignKey({ name: "session_person", columns: [t.personId], foreignColumns: [person.id] }),
    index("session_by_person").on(t.personId),
  ],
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

/** A single-use link that sets a password. The set-up link names nobody, since its person does not exist yet. */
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
