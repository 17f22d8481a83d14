import { sql } from "drizzle-orm";
import { check, foreignKey, index, integer, pgTable, text, uniqueIndex } from "drizzle-orm/pg-core";
import { oneOf } from "./columns";
import { folder } from "./folders";
import { group } from "./groups";
import { span } from "./spans";

const ON_GROUPS = ["admin", "update", "read", "view", "optin", "optout", "request", "attrRead", "attrUpdate", "share"];
const ON_FOLDERS = [
  "admin",
  "create",
  "read",
  "labkeyReader",
  "labkeyAuthor",
  "labkeyEditor",
  "labkeyEditorWithoutDelete",
  "labkeySubmitter",
  "stemView",
  "stemAttrRead",
  "stemAttrUpdate",
];

/** Named `access_grant` because `grant` is reserved in SQL. */
export const grant = pgTable(
  "access_grant",
  {
    id: integer().primaryKey().generatedByDefaultAsIdentity(),
    groupId: integer(),
    folderId: integer(),
    /** A person, a group, or 0 for everyone. */
    holderId: integer().notNull(),
    privilege: text().notNull(),
    ...span(),
  },
  (t) => [
    foreignKey({ name: "grant_group", columns: [t.groupId], foreignColumns: [group.id] }),
    foreignKey({ name: "grant_folder", columns: [t.folderId], foreignColumns: [folder.id] }),
    check("grant_one_target", sql`(${t.groupId} is null) <> (${t.folderId} is null)`),
    check("grant_group_privilege", sql`${t.groupId} is null or ${oneOf(t.privilege, ON_GROUPS)}`),
    check("grant_folder_privilege", sql`${t.folderId} is null or ${oneOf(t.privilege, ON_FOLDERS)}`),
    uniqueIndex("grant_on_group").on(t.groupId, t.holderId, t.privilege).where(sql`${t.removedBy} is null`),
    uniqueIndex("grant_on_folder").on(t.folderId, t.holderId, t.privilege).where(sql`${t.removedBy} is null`),
    index("grant_by_holder").on(t.holderId),
    index("grant_by_adding_change").on(t.addedBy),
    index("grant_by_removing_change").on(t.removedBy),
  ],
);
