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
  uniqueIndex,
  uuid,
} from "drizzle-orm/pg-core";
import { folded, oneOf } from "./columns";
import { lifetime, span } from "./spans";

export const person = pgTable(
  "person",
  {
    id: integer().primaryKey(),
    uuid: uuid().notNull(),
    email: text(),
    username: text(),
    firstName: text().notNull(),
    lastName: text().notNull(),
    displayName: text().notNull(),
    externalId: text(),
    siteRole: text().notNull(),
    active: boolean().notNull(),
    deleted: boolean().notNull(),
    /** What an API stores and reads back but Muster attaches no meaning to, keyed by the API. */
    extras: jsonb().notNull(),
    otherAddresses: text().array().notNull().default([]),
    otherUsernames: text().array().notNull().default([]),
    /** By the attribute's name. */
    attributes: jsonb().notNull().default({}),
    /** Of a deleted record: who it now leads to. That is never a record that was itself merged. */
    mergedInto: integer(),
    erased: boolean().notNull().default(false),
    uidNumber: integer(),
    gidNumber: integer(),
    homeDirectory: text(),
    loginShell: text(),
    sshKeys: text().array().notNull().default([]),
    /** The name, then the logins. */
    search: folded().notNull(),
    /** The order of lists: by the name as it is shown, and by the last name. */
    sortKey: folded().notNull(),
    lastNameKey: folded().notNull(),
    ...lifetime(),
  },
  (t) => [
    unique("person_uuid").on(t.uuid),
    check("person_has_login", sql`${t.email} is not null or ${t.username} is not null`),
    check("person_site_role", oneOf(t.siteRole, ["user", "pi", "admin", "sysadmin"])),
    index("person_by_name").on(t.search, t.id).where(sql`not ${t.deleted}`),
    index("person_in_order").on(t.sortKey, t.id).where(sql`not ${t.deleted}`),
    index("person_by_last_name").on(t.lastNameKey, t.id).where(sql`not ${t.deleted}`),
    index("person_by_change").on(t.createdBy),
    index("person_by_external_id").on(t.externalId).where(sql`${t.externalId} is not null`),
    index("person_by_provider_id")
      .on(sql`(${t.extras} #>> '{scimLink,externalId}')`)
      .where(sql`${t.extras} #>> '{scimLink,externalId}' is not null`),
    index("person_by_site_role").on(t.siteRole).where(sql`${t.siteRole} <> 'user'`),
    index("person_merged").on(t.mergedInto).where(sql`${t.mergedInto} is not null`),
    index("person_by_home").on(t.homeDirectory).where(sql`${t.homeDirectory} is not null`),
    index("person_inactive").on(t.id).where(sql`not ${t.active}`),
  ],
);

/**
 * The one namespace that emails and usernames share. A deleted person has no rows here. An other address has its
 * holder in a column of its own, so that whatever signs people in or mails them cannot find one by oversight.
 */
export const login = pgTable("login", { key: folded().primaryKey(), personId: integer(), otherOf: integer() }, (t) => [
  foreignKey({ name: "login_person", columns: [t.personId], foreignColumns: [person.id] }),
  check("login_one_holder", sql`(${t.personId} is null) <> (${t.otherOf} is null)`),
]);

/** Something that the site records about people, such as their department. The values are on `person`. */
export const attribute = pgTable(
  "attribute",
  {
    /** From the sequence of people and groups. */
    id: integer().primaryKey(),
    uuid: uuid().notNull(),
    name: text().notNull(),
    nameKey: folded().notNull(),
    displayName: text().notNull(),
    type: text().notNull(),
    choices: text().array().notNull(),
    seenBy: text().notNull(),
    editedBy: text().notNull(),
    deleted: boolean().notNull(),
    ...lifetime(),
  },
  (t) => [
    check("attribute_type", oneOf(t.type, ["text", "number", "date", "list"])),
    check("attribute_seen_by", oneOf(t.seenBy, ["admins", "leaders", "everyone"])),
    check("attribute_edited_by", oneOf(t.editedBy, ["sysadmins", "admins", "self"])),
    uniqueIndex("attribute_name").on(t.nameKey).where(sql`not ${t.deleted}`),
  ],
);

/** Two people who look alike, and whom a sysadmin has said are different. */
export const dismissedPair = pgTable(
  "dismissed_pair",
  { firstId: integer().notNull(), secondId: integer().notNull() },
  (t) => [
    primaryKey({ name: "dismissed_pair_once", columns: [t.firstId, t.secondId] }),
    check("dismissed_pair_order", sql`${t.firstId} < ${t.secondId}`),
  ],
);

/** The spans in which a person was deactivated or deleted, or a group deleted. Most have none. */
export const absence = pgTable(
  "absence",
  {
    principalId: integer().notNull(),
    ...span(),
  },
  (t) => [index("absence_by_principal").on(t.principalId)],
);
