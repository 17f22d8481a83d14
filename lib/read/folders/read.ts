import { sql } from "drizzle-orm";
import { db } from "@/db/connection";
import { ints, rows } from "@/db/sql";
import type { Access } from "@/lib/access/access";
import { mayCreateIn } from "@/lib/access/policy";
import { folderIsVisible } from "@/lib/access/policy-sql";
import { type Folder, ROOT_ID } from "@/lib/model/folder";
import { KINDS, type Kind } from "@/lib/model/group";
import { refuse } from "@/lib/model/problems";
import { type FolderRef, refText } from "@/lib/model/refs";
import { has } from "@/lib/model/rights";
import { keysOf } from "@/lib/read/query/condition";
import { lookUpFolders } from "@/lib/read/query/folders";

export type Crumb = { id: number; displayName: string };

export type FolderView = Folder & {
  /** From the top-level folder down to this one. Empty for the root. */
  trail: Crumb[];
  may: { admin: boolean; createFolder: boolean; createKinds: Kind[] };
};

export async function readFolder(access: Access, ref: FolderRef): Promise<FolderView> {
  const [found] = (await lookUpFolders(access, keysOf(ref))).all;
  const { lineage, rights, ...folder } = found ?? refuse("folder.notFound", { folder: refText(ref) }, "folder");
  const createKinds = KINDS.filter((kind) => mayCreateIn(access, folder.id, rights, kind));
  return {
    ...folder,
    trail: await trailOf(lineage),
    may: { admin: has(rights, "admin"), createFolder: has(rights, "create"), createKinds },
  };
}

/** For the lineage of something that the reader may view. */
export function trailOf(lineage: number[]): Promise<Crumb[]> {
  return rows<Crumb>(
    db(),
    sql`select id, display_name from folder where id = any(${ints(lineage)}) and id <> ${ROOT_ID} order by cardinality(lineage)`,
  );
}

export type FolderNode = Crumb & { hasChildren: boolean };
export type FolderLevel = { folders: FolderNode[]; more: boolean };

const LEVEL_SIZE = 100;

/** One level of the tree, a hundred folders at a time. */
export async function listSubfolders(access: Access, parentId: number, offset = 0): Promise<FolderLevel> {
  const found = await rows<FolderNode>(
    db(),
    sql`select parent.*, exists (select from folder f where f.parent_id = parent.id and not f.deleted and ${folderIsVisible(access)}) as has_children
        from (select f.id, f.display_name from folder f where f.parent_id = ${parentId} and not f.deleted and ${folderIsVisible(access)}
              order by f.search, f.id limit ${LEVEL_SIZE + 1} offset ${offset}) parent`,
  );
  return { folders: found.slice(0, LEVEL_SIZE), more: found.length > LEVEL_SIZE };
}
