import { sql } from "drizzle-orm";
import { ints, texts } from "@/db/sql";
import type { Access } from "@/lib/access/access";
import type { Page } from "@/lib/base/page";
import { pageOf } from "@/lib/base/page-sql";
import { inForce } from "@/lib/graph/time";
import { ROOT_ID } from "@/lib/model/folder";
import { LABKEY_ROLES, type Privilege, STEM_PRIVILEGES, type Target } from "@/lib/model/grant";
import { refuse } from "@/lib/model/problems";
import { readFolder } from "@/lib/read/folders/read";
import { findGroup } from "@/lib/read/groups/read";
import type { Named } from "@/lib/read/search/named";
import { loadNames } from "@/lib/read/search/names";

/** Where a right comes from. Only a `grant` can be taken away here. */
type Origin = "grant" | "pi" | "manager" | "folder" | "sysadmin";

export type Holding = {
  holderId: number;
  holder: Named;
  privilege: Privilege;
  origin: Origin /** For an inherited right. */;
  folder: Named | null;
};

/** Who can do what on a group or a folder, and why. For its admins. */
export async function listHoldings(access: Access, on: Target, id: number, page: number): Promise<Page<Holding>> {
  const inherited =
    on === "group" ? (await findGroup(access, { id }, "admin")).lineage : await foldersAbove(access, id);
  const from = sql`from (
    select 0 as rank, m.member_id as holder_id, 'admin' as privilege, m.role as origin, null::int as folder_id
    from membership m join person p on p.id = m.person_id and p.active where ${on === "group"} and m.group_id = ${id} and m.role <> 'member' and ${inForce()}
    union all select 1, holder_id, privilege, 'grant', null from access_grant where ${sql.raw(on)}_id = ${id} and removed_by is null
    union all select 2, holder_id, privilege, 'folder', folder_id from access_grant
      where folder_id = any(${ints(inherited)}) and removed_by is null and (${on === "folder"} or privilege <> all(${texts(["create", ...STEM_PRIVILEGES])}))
        and privilege <> all(${texts(LABKEY_ROLES)})
    union all select 3, id, 'admin', 'sysadmin', null from person where site_role = 'sysadmin' and active and not deleted) held`;
  const found = await pageOf<Omit<Holding, "holder" | "folder"> & { folderId: number | null }>(
    from,
    page,
    (window) =>
      sql`select holder_id, privilege, origin, folder_id ${from} order by rank, origin desc, holder_id, privilege ${window}`,
  );
  const names = await loadNames(
    access,
    found.rows.map(({ holderId }) => holderId),
    found.rows.flatMap(({ folderId }) => folderId ?? []),
  );
  const rows = found.rows.map(({ folderId, ...row }) => ({
    ...row,
    holder: names.member(row.holderId),
    folder: folderId ? names.folder(folderId) : null,
  }));
  return { ...found, rows };
}

async function foldersAbove(access: Access, id: number): Promise<number[]> {
  const folder = await readFolder(access, { id });
  if (!folder.may.admin) refuse("forbidden.folder", { folder: folder.path, action: "administer" });
  return [ROOT_ID, ...folder.trail.map((crumb) => crumb.id)].filter((above) => above !== id);
}
