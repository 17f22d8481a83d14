import { type SQL, sql } from "drizzle-orm";
import { allOf, rows } from "@/db/sql";
import { mayOnFolder, mayOnGroup } from "@/lib/access/policy-sql";
import { EVERYONE, type Privilege } from "@/lib/model/grant";
import type { Stretch } from "@/lib/read/members/after";
import { LOGIN } from "@/lib/read/people/person-sql";
import { type ReadContext, readerOf } from "@/lib/read/query/context";

/** A grant as Muster's JSON names it. */
export type NamedGrant = {
  group: string | null;
  folder: string | null;
  person: string | null;
  holderGroup: string | null;
  everyone: true | null;
  privilege: Privilege;
};

/** The select list of a `NamedGrant`, from `GRANT_WITH_NAMES`. */
export const NAMED_GRANT = sql`g.path as "group", f.path as folder, ${LOGIN} as person, holder.path as holder_group,
  nullif(a.holder_id = ${EVERYONE}, false) as everyone, a.privilege`;

export const GRANT_WITH_NAMES = sql`access_grant a left join grp g on g.id = a.group_id left join folder f on f.id = a.folder_id
  left join person p on p.id = a.holder_id left join grp holder on holder.id = a.holder_id`;

/** It is on something that the reader administers, and its holder is no group that they may not view. */
export const grantIsSeen = (context: ReadContext): SQL =>
  sql`(holder.id is null or ${mayOnGroup(context, "view", "holder")})
    and case when g.id is null then ${mayOnFolder(context, "admin")} else ${mayOnGroup(context, "admin")} end`;

export function grantsAfter(
  context: ReadContext,
  { groupId, folderId, holderId }: { groupId?: number; folderId?: number; holderId?: number },
  { after, limit }: Stretch,
): Promise<(NamedGrant & { id: number })[]> {
  const narrowed = allOf([
    groupId && sql`a.group_id = ${groupId}`,
    folderId && sql`a.folder_id = ${folderId}`,
    holderId && sql`a.holder_id = ${holderId}`,
  ]);
  return rows(
    readerOf(context),
    sql`select a.id, ${NAMED_GRANT} from ${GRANT_WITH_NAMES}
        where a.id > ${after} and a.removed_by is null and ${narrowed} and ${grantIsSeen(context)} order by a.id limit ${limit}`,
  );
}
