import { sql } from "drizzle-orm";
import {
  boolean,
  check,
  foreignKey,
  index,
  integer,
  pgTable,
  text,
  unique,
  uniqueIndex,
  uuid,
} from "drizzle-orm/pg-core";
import { folded } from "./columns";
import { lifetime } from "./spans";

export const folder = pgTable(
  "folder",
  {
    id: integer().primaryKey(),
    uuid: uuid().notNull(),
    parentId: integer(),
    name: text().notNull(),
    displayName: text().notNull(),
    description: text().notNull(),
    reviewMonths: integer(),
    path: text().notNull(),
    pathKey: folded().notNull(),
    /** The ids from the root down to this folder, itself included: what a grant is inherited along. */
    lineage: integer().array().notNull(),
    deleted: boolean().notNull(),
    search: folded().notNull(),
    ...lifetime(),
  },
  (t) => [
    unique("folder_uuid").on(t.uuid),
    foreignKey({ name: "folder_parent", columns: [t.parentId], foreignColumns: [t.id] }),
    check("folder_one_root", sql`(${t.parentId} is null) = (${t.id} = 1)`),
    check("folder_name_has_no_colon", sql`position(':' in ${t.name}) = 0`),
    uniqueIndex("folder_path").on(t.pathKey).where(sql`not ${t.deleted}`),
    index("folder_by_parent").on(t.parentId),
    index("folder_by_lineage").using("gin", t.lineage),
  ],
);
