// The grants on folders, whole, for an API that reads and replaces them as one policy.
import { sql } from "drizzle-orm";
import { db, type Reader, type Transaction } from "@/db/connection";
import { ints, rows } from "@/db/sql";
import type { Access } from "@/lib/access/access";
import { folderRights } from "@/lib/access/policy";
import { mayOnFolder, mayOnGroup } from "@/lib/access/policy-sql";
import { timeOf } from "@/lib/graph/time";
import { ROOT_ID } from "@/lib/model/folder";
import type { Privilege } from "@/lib/model/grant";
import { refuse } from "@/lib/model/problems";
import { has } from "@/lib/model/rights";
import type { FolderRecord } from "@/lib/read/query/folders";
import { Locks } from "./store/locks";

export type GrantSheet = {
  id: number;
  uuid: string;
  /** When a grant on the folder was last given or taken. */
  changedAt: string;
  /** Without those to groups that the reader may not view. */
  grants: { holderId: number; privilege: Privilege }[];
  /** Empty except on the root. */
  sysadminIds: number[];
};

/** By folder, for those that the reader administers. */
export async function readGrantSheets(
  access: Access,
  folderIds: number[],
  reader: Reader = db(),
): Promise<Map<number, GrantSheet>> {
  const sheets = await rows<GrantSheet>(
    reader,
    sql`select f.id, f.uuid,
          coalesce((select max(${timeOf(sql`coalesce(removed_by, added_by)`)}) from access_grant where folder_id = f.id),
                   ${timeOf(sql`f.created_by`)}, 'epoch') as changed_at,
          (select coalesce(jsonb_agg(jsonb_build_object('holderId', a.holder_id, 'privilege', a.privilege) order by a.holder_id, a.privilege), '[]')
           from access_grant a left join grp g on g.id = a.holder_id
           where a.folder_id = f.id and a.removed_by is null and (g.id is null or ${mayOnGroup(access, "view")})) as grants,
          array(select id from person where f.id = ${ROOT_ID} and site_role = 'sysadmin' and not deleted order by id) as sysadmin_ids
        from folder f where f.id = any(${ints(folderIds)}) and ${mayOnFolder(access, "admin")}`,
  );
  return new Map(sheets.map((sheet) => [sheet.id, sheet]));
}

export const administers = (access: Access, place: FolderRecord): boolean =>
  has(folderRights(access, place.lineage), "admin");

export function requireAdministers(access: Access, place: FolderRecord): void {
  if (!administers(access, place)) refuse("forbidden.folder", { folder: place.path, action: "administer" });
}

/** For a change that is worked out from the sheet: no other can alter the folder's grants until it ends. */
export async function holdGrantSheet(access: Access, place: FolderRecord, tx: Transaction): Promise<GrantSheet> {
  await new Locks(tx, true).folders([place.id], "edit");
  const sheet = (await readGrantSheets(access, [place.id], tx)).get(place.id);
  return sheet ?? refuse("forbidden.folder", { folder: place.path, action: "administer" });
}
