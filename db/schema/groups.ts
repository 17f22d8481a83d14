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
import { folded, instant, oneOf } from "./columns";
import { folder } from "./folders";
import { person } from "./people";
import { lifetime, span } from "./spans";

/** Named `grp` because `group` is reserved in SQL. */
export const group = pgTable(
  "grp",
  {
    id: integer().primaryKey(),
    uuid: uuid().notNull(),
    folderId: integer().notNull(),
    name: text().notNull(),
    displayName: text().notNull(),
    /** The name was made from the display name, and is made again when that changes. */
    nameFollows: boolean().notNull(),
    path: text().notNull(),
    pathKey: folded().notNull(),
    kind: text().notNull(),
    description: text().notNull(),
    externalId: text(),
    membershipMonths: integer(),
    reviewMonths: integer(),
    /** In SCIM's syntax. Its direct members are then the active people whom that passes. */
    filter: text(),
    posixName: text(),
    gidNumber: integer(),
    types: jsonb().notNull(),
    attributes: jsonb().notNull(),
    /** As on a person. */
    extras: jsonb().notNull(),
    deleted: boolean().notNull(),
    /** The display name, then the path. */
    search: folded().notNull(),
    /** The same, for the order of lists. */
    sortKey: folded().notNull(),
    /** A change to the direct members counts as a change to the group. */
    ...lifetime(),
  },
  (t) => [
    unique("group_uuid").on(t.uuid),
    foreignKey({ name: "group_folder", columns: [t.folderId], foreignColumns: [folder.id] }),
    check("group_kind", oneOf(t.kind, ["group", "lab", "role", "entity"])),
    check("group_name_has_no_colon", sql`position(':' in ${t.name}) = 0`),
    uniqueIndex("group_path").on(t.pathKey).where(sql`not ${t.deleted}`),
    index("group_by_external_id").on(t.externalId).where(sql`${t.externalId} is not null`),
    uniqueIndex("group_posix_name").on(t.posixName).where(sql`${t.posixName} is not null and not ${t.deleted}`),
    index("group_with_filter").on(t.id).where(sql`${t.filter} is not null and not ${t.deleted}`),
    index("group_by_folder").on(t.folderId),
    index("group_by_name").on(t.search, t.id),
    index("group_in_order").on(t.sortKey, t.id),
  ],
);

/** Paths that still lead to a group after it was renamed or moved. */
export const formerPath = pgTable(
  "former_path",
  { pathKey: folded().primaryKey(), path: text().notNull(), groupId: integer().notNull() },
  (t) => [
    foreignKey({ name: "former_path_group", columns: [t.groupId], foreignColumns: [group.id] }),
    index("former_path_by_group").on(t.groupId),
  ],
);

export const composite = pgTable(
  "composite",
  {
    groupId: integer().notNull(),
    operator: text().notNull(),
    leftId: integer().notNull(),
    rightId: integer().notNull(),
    ...span(),
  },
  (t) => [
    primaryKey({ name: "composite_version", columns: [t.groupId, t.addedBy] }),
    foreignKey({ name: "composite_group", columns: [t.groupId], foreignColumns: [group.id] }),
    foreignKey({ name: "composite_left", columns: [t.leftId], foreignColumns: [group.id] }),
    foreignKey({ name: "composite_right", columns: [t.rightId], foreignColumns: [group.id] }),
    check("composite_operator", oneOf(t.operator, ["union", "intersection", "complement"])),
    check(
      "composite_three_groups",
      sql`${t.leftId} <> ${t.rightId} and ${t.groupId} not in (${t.leftId}, ${t.rightId})`,
    ),
    uniqueIndex("composite_current").on(t.groupId).where(sql`${t.removedBy} is null`),
    index("composite_by_left").on(t.leftId),
    index("composite_by_right").on(t.rightId),
  ],
);

/** Each version of a group's own start and end. A group with neither has no current row. */
export const groupDates = pgTable(
  "group_dates",
  {
    groupId: integer().notNull(),
    starts: instant(),
    /** The first instant at which it has no members. */
    ends: instant(),
    /** Dates that were stored before Muster obeyed them count only from this, the instant of the upgrade. */
    notBefore: instant(),
    ...span(),
  },
  (t) => [
    primaryKey({ name: "group_dates_version", columns: [t.groupId, t.addedBy] }),
    foreignKey({ name: "group_dates_group", columns: [t.groupId], foreignColumns: [group.id] }),
    uniqueIndex("group_dates_current").on(t.groupId).where(sql`${t.removedBy} is null`),
  ],
);

/**
 * Who last made one group a member or a factor of another without administering it. The row outlasts that use, since
 * the past can be asked about too.
 */
export const borrowing = pgTable(
  "borrowing",
  { innerId: integer().notNull(), outerId: integer().notNull(), personId: integer().notNull() },
  (t) => [
    primaryKey({ name: "borrowing_once", columns: [t.innerId, t.outerId] }),
    foreignKey({ name: "borrowing_inner", columns: [t.innerId], foreignColumns: [group.id] }),
    foreignKey({ name: "borrowing_outer", columns: [t.outerId], foreignColumns: [group.id] }),
    foreignKey({ name: "borrowing_person", columns: [t.personId], foreignColumns: [person.id] }),
  ],
);
