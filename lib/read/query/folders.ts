import { sql } from "drizzle-orm";
import { ints } from "@/db/sql";
import { folderRights } from "@/lib/access/policy";
import { folderIsVisible } from "@/lib/access/policy-sql";
import { FOLDER } from "@/lib/model/columns";
import { type Folder, folderKeys } from "@/lib/model/folder";
import { refuse } from "@/lib/model/problems";
import type { Rights } from "@/lib/model/rights";
import type { Scope } from "./compile";
import { BY_PATH, type Keys, type Search } from "./condition";
import type { ReadContext } from "./context";
import { homeOf } from "./group-labels";
import { commonTo, hasAnyKey, isIdIn, placedIn } from "./scope";
import { type Found, indexed, runSearch } from "./search";

export type FolderRecord = Folder & {
  uuid: string;
  displayPath: string;
  /** From the root down to the folder itself. */
  lineage: number[];
  /** The reader's. */
  rights: Rights;
};

function folderScope(context: ReadContext): Scope {
  const { columns, probes } = commonTo("f");
  return {
    access: context,
    columns: { ...columns, ...placedIn("f"), folderId: sql`f.parent_id::text` },
    probes: { ...probes, folderId: isIdIn(sql`f.parent_id`) },
    keyed: (keys) => hasAnyKey("f", keys),
    beneath: (ids) => sql`f.lineage && ${ints(ids)} and f.id <> all(${ints(ids)})`,
  };
}

/** Among those that the reader may see. By path, unless the search says otherwise. */
export async function searchFolders(context: ReadContext, search: Search): Promise<FolderRecord[]> {
  const scope = folderScope(context);
  const source = {
    table: sql`folder f`,
    id: sql`f.id`,
    allowed: sql`not f.deleted and ${folderIsVisible(context)}`,
    select: sql`${FOLDER}, f.lineage, ${scope.columns.displayPath} as display_path`,
    scope,
  };
  const { rows } = await runSearch<Omit<FolderRecord, "rights">>(context, source, { order: BY_PATH, ...search });
  return rows.map((folder) => ({ ...folder, rights: folderRights(context, folder.lineage) }));
}

export async function lookUpFolders(context: ReadContext, keys: Keys): Promise<Found<FolderRecord>> {
  return indexed(await searchFolders(context, { where: { keys } }), folderKeys);
}

/** Where an API without folders works. */
export async function homeFolder(context: ReadContext): Promise<FolderRecord> {
  const id = homeOf(context);
  const home = (await lookUpFolders(context, { ids: [id] })).byId(id);
  return home ?? refuse("forbidden.folder", { folder: `#${id}`, action: "work in" });
}
