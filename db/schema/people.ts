import { sql } from "drizzle-orm";
import { boolean, check, foreignKey, index, integer, jsonb, pgTable, text, unique, uuid } from "drizzle-orm/pg-core";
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
    /** The name, then the logins: both the search text and the sort order. */
    search: folded().notNull(),
    ...lifetime(),
  },
  (t) => [
    unique("person_uuid").on(t.uuid),
    check("person_has_login", sql`${t.email} is not null or ${t.username} is not null`),
    check("person_site_role", oneOf(t.siteRole, ["user", "pi", "admin", "sysadmin"])),
    index("person_by_name").on(t.search, t.id).where(sql`not ${t.deleted}`),
    index("person_by_change").on(t.createdBy),
    index("person_by_external_id").on(t.externalId).where(sql`${t.externalId} is not null`),
    index("person_by_site_role").on(t.siteRole).where(sql`${t.siteRole} <> 'user'`),
    index("person_inactive").on(t.id).where(sql`not ${t.active}`),
  ],
);

/** The one namespace that emails and usernames share. A deleted person has no rows here. */
export const login = pgTable("login", { key: folded().primaryKey(), personId: integer().notNull() }, (t) => [
  foreignKey({ name: "login_person", columns: [t.personId], foreignColumns: [person.id] }),
]);

/** The spans in which a person was deactivated or deleted, or a group deleted. Most have none. */
export const absence = pgTable(
  "absence",
  {
    principalId: integer().notNull(),
    ...span(),
  },
  (t) => [index("absence_by_principal").on(t.principalId)],
);
