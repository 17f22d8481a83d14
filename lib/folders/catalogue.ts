// Folders in sets, for an API that names many at once or searches with a filter.
import { type SQL, sql } from "drizzle-orm";
import { db } from "@/db/connection";
import { ints, rows, texts } from "@/db/sql";
import type { Access } from "@/lib/access/access";
import { folderRights } from "@/lib/access/policy";
import { folderIsVisible } from "@/lib/access/policy-sql";
import type { Rights } from "@/lib/access/rights";
import { FOLDER } from "@/lib/changes/store/columns";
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
import { type Folder, pathKey } from "./folder";

export type FolderEntry = Folder & { uuid: string; displayPath: string; lineage: number[]; rights: Rights };

export type FolderTest =
  { ids: number[] } | { nameLike: string } | { descriptionLike: string } | { parentId: number; deep: boolean };

async function select(access: Access, which: SQL, window: SQL = sql``): Promise<FolderEntry[]> {
  const found = await rows<Omit<FolderEntry, "rights">>(
    db(),
    sql`select ${FOLDER}, f.lineage, ${DISPLAY_PATH} as display_path from folder f
        where (${which}) and not f.deleted and ${folderIsVisible(access)} ${window}`,
  );
  return found.map((folder) => ({ ...folder, rights: folderRights(access, folder.lineage) }));
}

export async function lookUpFolders(
  access: Access,
  { ids = [], paths = [], uuids = [] }: Keys,
): Promise<Catalogue<FolderEntry>> {
  const found = await select(
    access,
    sql`f.id = any(${ints(ids)}) or f.path_key = any(${texts(paths.map(pathKey))}) or f.uuid = any(${texts(uuids)}::uuid[])`,
  );
  return catalogueOf(
    found.map((entry) => ({ entry, pathKeys: [pathKey(entry.path)] })),
    pathKey,
  );
}

export function searchFolders(access: Access, filter: Filter<FolderTest>, window: Window): Promise<FolderEntry[]> {
  return select(access, filterSql(filter, testSql), windowSql(window, "f"));
}

function testSql(test: FolderTest): SQL {
  if ("ids" in test) return sql`f.id = any(${ints(test.ids)})`;
  if ("nameLike" in test) return sql`f.parent_id is not null and ${containsFolded(sql`f.search`, test.nameLike)}`;
  if ("descriptionLike" in test) return contains(sql`f.description`, test.descriptionLike);
  return test.deep
    ? sql`f.lineage @> ${ints([test.parentId])} and f.id <> ${test.parentId}`
    : sql`f.parent_id is not null and f.parent_id = ${test.parentId}`;
}
