// Folders with their place in the tree, for APIs that address one or start from one.
import { type SQL, sql } from "drizzle-orm";
import { z } from "zod";
import { db } from "@/db/connection";
import { rows } from "@/db/sql";
import type { Access } from "@/lib/access/access";
import { folderIsVisible } from "@/lib/access/policy-sql";
import { refuse } from "@/lib/changes/problems";
import { FOLDER } from "@/lib/changes/store/columns";
import { type Folder, pathKey, ROOT_ID } from "./folder";

/** `lineage` runs from the root down to the folder itself. */
export type Place = Folder & { uuid: string; lineage: number[] };

function placesWhere(access: Access, condition: SQL): Promise<Place[]> {
  return rows<Place>(
    db(),
    sql`select ${FOLDER}, f.lineage from folder f where ${condition} and not f.deleted and ${folderIsVisible(access)} order by f.path_key`,
  );
}

export async function placeAt(access: Access, pathOrUuid: string): Promise<Place | undefined> {
  const [byPath] = await placesWhere(access, sql`f.path_key = ${pathKey(pathOrUuid)}`);
  if (byPath || !z.guid().safeParse(pathOrUuid).success) return byPath;
  return (await placesWhere(access, sql`f.uuid = ${pathOrUuid}`))[0];
}

/** Where an API without folders works: the token's folder, or else the root. */
export async function homePlace(access: Access): Promise<Place> {
  const id = access.actor.folderId ?? ROOT_ID;
  const [home] = await placesWhere(access, sql`f.id = ${id}`);
  return home ?? refuse("forbidden.folder", { folder: `#${id}`, action: "work in" });
}

/** Every folder beneath this one, at any depth. */
export function placesBeneath(access: Access, { id }: Place): Promise<Place[]> {
  return placesWhere(access, sql`f.lineage @> array[${id}::int] and f.id <> ${id}`);
}
