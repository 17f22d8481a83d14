// Who holds which privilege, for many groups, folders or holders at once.
import { type SQL, sql } from "drizzle-orm";
import { db } from "@/db/connection";
import { allOf, firstRow, ints, rows, texts } from "@/db/sql";
import { type Access, loadAccess } from "@/lib/access/access";
import { veilFor } from "@/lib/access/borrowing";
import { folderRights, groupRights } from "@/lib/access/policy";
import { folderIsVisible, mayOnFolder, mayOnGroup } from "@/lib/access/policy-sql";
import { entry } from "@/lib/base/maps";
import { inForce, present } from "@/lib/graph/time";
import { GRANT } from "@/lib/model/columns";
import { EVERYONE, type Grant, isLabkeyRole, NO_RIGHT, type Privilege, SHARE, type Target } from "@/lib/model/grant";
import { refuse } from "@/lib/model/problems";
import { has } from "@/lib/model/rights";
import { listEffective } from "@/lib/read/members/effective";
import type { FolderRecord } from "@/lib/read/query/folders";
import type { GroupRecord } from "@/lib/read/query/groups";

/** `memberId` has the privilege because `holderId` does: themselves, a group that they are in, or everyone. */
export type HeldPrivilege = Grant & {
  memberId: number;
  /** False for what comes with a role. */
  granted: boolean;
};

type Question = { on?: Target; targetIds?: number[]; memberIds?: number[] };

/** Grants, and the `admin` of managers and PIs. The reader is told their own, and all on what they administer. */
export async function listPrivileges(access: Access, { on, targetIds, memberIds }: Question): Promise<HeldPrivilege[]> {
  const own = memberIds && (await listEffective(access, { memberIds }));
  const holderIds = memberIds && new Set([EVERYONE, ...memberIds, ...(own ?? []).map(({ groupId }) => groupId)]);
  const isOwn = !!memberIds?.every((id) => id === access.actor.personId);
  const exists = (table: SQL, visible: SQL): SQL =>
    sql`exists (select from ${table} where id = held.target_id and ${visible})`;
  const held = await rows<Omit<HeldPrivilege, "memberId">>(
    db(),
    sql`select * from (
          select ${GRANT}, true as granted from access_grant a where a.removed_by is null and a.privilege <> all(${texts(NO_RIGHT)})
          union all select 'group', m.group_id, m.member_id, 'admin', false from membership m
          where m.role <> 'member' and ${inForce()} and ${present(sql`m.member_id`)}) held
        where ${allOf([on && sql`"on" = ${on}`, targetIds && sql`target_id = any(${ints(targetIds)})`, holderIds && sql`holder_id = any(${ints(holderIds)})`])}
          and case "on" when 'group' then ${exists(sql`grp g`, mayOnGroup(access, isOwn ? "view" : "admin"))}
                        else ${exists(sql`folder f`, isOwn ? folderIsVisible(access) : mayOnFolder(access, "admin"))} end
        order by "on", target_id, holder_id, privilege`,
  );

  const reach = new Map<number, Set<number>>();
  const memberships =
    own ?? (await listEffective(access, { groupIds: [...new Set(held.map(({ holderId }) => holderId))] }));
  for (const { groupId, memberId } of memberships) entry(reach, groupId, () => new Set()).add(memberId);
  const asked = memberIds && new Set(memberIds);
  if (asked) reach.set(EVERYONE, asked);
  return held.flatMap((each) =>
    [...new Set([each.holderId, ...(reach.get(each.holderId) ?? [])])]
      .filter((id) => !asked || asked.has(id))
      .map((memberId) => ({ ...each, memberId })),
  );
}

/** Whether a person has the privilege by any means, such as a wider one or one on a folder above. */
export async function personHolds(
  access: Access,
  personId: number,
  target: GroupRecord | FolderRecord,
  privilege: Privilege,
): Promise<boolean> {
  requireToSeeHolders(access, target, personId);
  if (
    isLabkeyRole(privilege) ||
    privilege === SHARE ||
    !(await firstRow(db(), sql`select 1 where ${present(sql`${personId}::int`)}`))
  )
    return false;
  const theirs = await loadAccess(
    { personId, door: access.actor.door },
    db(),
    personId === access.actor.personId ? undefined : { asker: access, veil: await veilFor(access) },
  );
  return has(
    "kind" in target ? groupRights(theirs, target, target.lineage) : folderRights(theirs, target.lineage),
    privilege,
  );
}

/** Anyone may ask about themselves. */
export function requireToSeeHolders(access: Access, target: GroupRecord | FolderRecord, aboutId?: number): void {
  if (aboutId === access.actor.personId || has(target.rights, "admin")) return;
  if ("kind" in target) refuse("forbidden.group", { group: target.displayName, right: "admin" });
  refuse("forbidden.folder", { folder: target.path, action: "administer" });
}
