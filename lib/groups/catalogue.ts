// Groups in sets, for an API that names many at once or searches with a filter.
import { type SQL, sql } from "drizzle-orm";
import { db } from "@/db/connection";
import { ints, rows, texts } from "@/db/sql";
import type { Access } from "@/lib/access/access";
import { groupRights } from "@/lib/access/policy";
import { mayOnGroup } from "@/lib/access/policy-sql";
import { has, type Rights } from "@/lib/access/rights";
import { GROUP } from "@/lib/changes/store/columns";
import { joinPath, pathKey } from "@/lib/folders/folder";
import {
  type Catalogue,
  catalogueOf,
  contains,
  containsFolded,
  DISPLAY_PATH,
  type Filter,
  filterSql,
  type Keys,
  type Window,
  windowSql,
} from "@/lib/lists/catalogue";
import { type Group, groupKeys, type Kind } from "./group";

/** A group as the reader may see it: what their rights do not cover is blank. */
export type GroupEntry = Group & {
  uuid: string;
  displayPath: string;
  /** That of its folder. */
  lineage: number[];
  rights: Rights;
  isFactor: boolean;
  createdAt: string;
  changedAt: string;
  /** A username, or else an address. Null for the operator. */
  creator: string | null;
  changer: string | null;
};

export type GroupTest =
  | { ids: number[] }
  | { nameLike: string }
  | { folderId: number; deep: boolean }
  | { kinds: Kind[] }
  | { type: string }
  | { field: "path" | "name" | "displayName" | "description"; value: string; exact: boolean }
  /** Without a name, any attribute will do. */
  | { attribute: string | undefined; value: string; exact: boolean };

type Row = Omit<GroupEntry, "rights">;

const author = (changeId: SQL): SQL =>
  sql`(select coalesce(p.username, p.email) from change c join person p on p.id = c.actor_id where c.id = ${changeId})`;

function select(access: Access, which: SQL, window: SQL = sql``): Promise<Row[]> {
  return rows<Row>(
    db(),
    sql`select ${GROUP}, f.lineage, ${DISPLAY_PATH} as display_path, g.created_at, g.changed_at,
               ${author(sql`g.created_by`)} as creator, ${author(sql`g.changed_by`)} as changer,
               exists (select from composite c join grp owner on owner.id = c.group_id
                       where (c.left_id = g.id or c.right_id = g.id) and c.removed_by is null and ${mayOnGroup(access, "read", "owner")}) as is_factor
        from grp g join folder f on f.id = g.folder_id
        where ${which} and not g.deleted and ${mayOnGroup(access, "view")} ${window}`,
  );
}

function entryOf(access: Access, row: Row): GroupEntry {
  const rights = groupRights(access, row, row.lineage);
  return {
    ...row,
    rights,
    displayPath: joinPath(row.displayPath, row.displayName),
    ...(!has(rights, "read") && { composite: null, creator: null, changer: null }),
    ...(!has(rights, "attrRead") && { types: [], attributes: {} }),
    ...(!has(rights, "admin") && { formerPaths: [] }),
  };
}

/** A path may be a former one. */
export async function lookUpGroups(
  access: Access,
  { ids = [], paths = [], uuids = [] }: Keys,
): Promise<Catalogue<GroupEntry>> {
  const keys = texts(paths.map(pathKey));
  const found = await select(
    access,
    sql`g.id = any(array(select unnest(${ints(ids)})
          union all select id from grp where path_key = any(${keys}) and not deleted
          union all select group_id from former_path where path_key = any(${keys})
          union all select id from grp where uuid = any(${texts(uuids)}::uuid[])))`,
  );
  return catalogueOf(
    found.map((row) => ({ entry: entryOf(access, row), pathKeys: groupKeys(row) })),
    pathKey,
  );
}

export async function searchGroups(access: Access, filter: Filter<GroupTest>, window: Window): Promise<GroupEntry[]> {
  const which = filterSql(filter, (test) => testSql(access, test));
  return (await select(access, which, windowSql(window, "g"))).map((row) => entryOf(access, row));
}

const COLUMNS = {
  path: sql`g.path`,
  name: sql`g.name`,
  displayName: sql`g.display_name`,
  description: sql`g.description`,
};

function testSql(access: Access, test: GroupTest): SQL {
  if ("ids" in test) return sql`g.id = any(${ints(test.ids)})`;
  if ("nameLike" in test) return containsFolded(sql`g.search`, test.nameLike);
  if ("folderId" in test) return test.deep ? sql`f.lineage @> ${ints([test.folderId])}` : sql`f.id = ${test.folderId}`;
  if ("kinds" in test) return sql`g.kind = any(${texts(test.kinds)})`;
  const readable = mayOnGroup(access, "attrRead");
  if ("type" in test) return sql`${readable} and jsonb_exists(g.types, ${test.type})`;
  const matches = (column: SQL): SQL => (test.exact ? sql`${column} = ${test.value}` : contains(column, test.value));
  if ("field" in test) return matches(COLUMNS[test.field]);
  const named = test.attribute === undefined ? sql`true` : sql`a.key = ${test.attribute}`;
  return sql`${readable} and exists (select from jsonb_each_text(g.attributes) a where ${named} and ${matches(sql`a.value`)})`;
}
