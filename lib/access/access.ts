import type { SQL } from "drizzle-orm";
import { sql } from "drizzle-orm";
import { db, type Reader } from "@/db/connection";
import { firstRow, ints, rows, texts } from "@/db/sql";
import { loadGraphAbove } from "@/lib/graph/load-graph";
import { inForce } from "@/lib/graph/time";
import type { Veil } from "@/lib/graph/veil";
import type { Actor } from "@/lib/model/actor";
import { ROOT_ID } from "@/lib/model/folder";
import { EVERYONE, type FolderPrivilege, type GroupPrivilege, NO_RIGHT } from "@/lib/model/grant";
import type { Role } from "@/lib/model/membership";
import type { SiteRole } from "@/lib/model/person";
import { refuse } from "@/lib/model/problems";
import { ROLE_GROUP_KEYS } from "@/lib/model/recorded-roles";
import { ALL_RIGHTS, FROM_FOLDER_GRANT, FROM_GROUP_GRANT, FROM_ROLE, type Rights } from "@/lib/model/rights";
import { readSettings, type Settings } from "@/lib/model/settings";
import { mayOnGroup } from "./policy-sql";

/** What one actor may do at one moment. It is loaded for every request, so a lost right is lost at once. */
export type Access = {
  actor: Actor;
  siteRole: SiteRole;
  /** May do everything. False for a sysadmin's token that is limited to a folder. */
  sysadmin: boolean;
  /** Rights held on groups themselves; those inherited from folders are not repeated here. */
  groups: Map<number, Rights>;
  folders: Map<number, Rights>;
  managesLab: boolean;
  /** A leader has put them in charge of some group's members. */
  appointed: boolean;
  /** They, or a group of theirs, were granted `read` somewhere. Being a member does not count, nor a grant to everyone. */
  grantedRead: boolean;
  settings: Settings;
};

type SeenBy = { asker: Access; veil: Veil | undefined };

/** With `seenBy`, it is as much of their access as someone else may know of. */
export async function loadAccess(actor: Actor, reader: Reader = db(), seenBy?: SeenBy): Promise<Access> {
  const [settings, siteRole] = await Promise.all([readSettings(reader), siteRoleOf(reader, actor)]);
  const access: Access = {
    actor,
    siteRole,
    sysadmin: false,
    groups: new Map(),
    folders: new Map(),
    managesLab: false,
    appointed: false,
    grantedRead: false,
    settings,
  };
  if (siteRole === "sysadmin") {
    access.sysadmin = !actor.folderId;
    access.folders.set(ROOT_ID, ALL_RIGHTS);
  } else if (actor.personId !== null) await addHeldRights(reader, access, actor.personId, seenBy);
  if (actor.folderId) await confine(reader, access, actor.folderId);
  return access;
}

async function siteRoleOf(reader: Reader, { personId }: Actor): Promise<SiteRole> {
  if (personId === null) return "sysadmin";
  const person = await firstRow<{ siteRole: SiteRole }>(
    reader,
    sql`select site_role from person where id = ${personId} and active and not deleted`,
  );
  return person?.siteRole ?? refuse("actor.inactive", {});
}

/** Someone who made themselves a manager was not appointed, whatever they were at the time, and an undo appoints nobody. */
const byLeader = (changeId: SQL, personId: number | null): SQL =>
  sql`exists (select from change c where c.id = ${changeId} and c.by_leader and c.undo_of is null and c.actor_id is distinct from ${personId})`;

/** The person's id, and those of the records that were merged into theirs. */
export const recordsOf = (personId: number): SQL =>
  sql`array(select ${personId}::int union all select id from person where merged_into = ${personId})`;

/** Who has a right through a group tells who is in it, which is not for someone who gave that right and can no longer read it. */
export const holderIsKnown = (asker: Access): SQL =>
  sql`(not exists (select from grp g where g.id = a.holder_id and not ${mayOnGroup(asker, "read")}) or ${byLeader(sql`a.added_by`, asker.actor.personId)})`;

const ROLE_GROUP_IDS = sql`array(select id from grp where path_key = any(${texts(ROLE_GROUP_KEYS)}) and not deleted
  union all select group_id from former_path where path_key = any(${texts(ROLE_GROUP_KEYS)}))`;

type HeldGrant =
  | { groupId: number; folderId: null; privilege: GroupPrivilege }
  | { groupId: null; folderId: number; privilege: FolderPrivilege };

async function addHeldRights(reader: Reader, access: Access, personId: number, seenBy?: SeenBy): Promise<void> {
  const memberOf = (await loadGraphAbove(reader, [personId], undefined, seenBy?.veil)).groupsOf(personId);
  const [special, grants] = await Promise.all([
    rows<{ groupId: number; role: Role; isLab: boolean; appointed: boolean }>(
      reader,
      sql`select m.group_id, m.role, g.kind = 'lab' as is_lab,
                 exists (select from membership ever where ever.member_id = any(${recordsOf(personId)}) and ever.group_id = m.group_id
                         and ever.role <> 'member' and ${byLeader(sql`ever.added_by`, personId)}) as appointed
          from membership m join grp g on g.id = m.group_id
          where m.member_id = ${personId} and (m.role <> 'member' or m.group_id = any(${ROLE_GROUP_IDS})) and ${inForce()}`,
    ),
    rows<HeldGrant & { holderId: number; appointed: boolean }>(
      reader,
      sql`select group_id, folder_id, holder_id, privilege, privilege in ('admin', 'update') and exists (
                   select from access_grant ever where (ever.group_id, ever.privilege) = (a.group_id, a.privilege)
              and ever.holder_id = any(case when a.holder_id = ${personId} then ${recordsOf(personId)} else array[a.holder_id] end)
                     and ${byLeader(sql`ever.added_by`, personId)}) as appointed
          from access_grant a
          where holder_id = any(${ints([EVERYONE, personId, ...memberOf])}) and removed_by is null
            and privilege <> all(${texts(NO_RIGHT)}) and ${seenBy ? holderIsKnown(seenBy.asker) : sql`true`}`,
    ),
  ]);
  const roles = special.filter(({ role }) => role !== "member");
  // A recorded role allows nothing, not even to see who else has it.
  const recorded = special.flatMap(({ groupId, role }) => (role === "member" ? groupId : []));
  for (const groupId of memberOf) if (!recorded.includes(groupId)) add(access.groups, groupId, FROM_ROLE.member);
  for (const { groupId, role } of roles) add(access.groups, groupId, FROM_ROLE[role]);
  for (const grant of grants) {
    if (grant.groupId !== null) add(access.groups, grant.groupId, FROM_GROUP_GRANT[grant.privilege]);
    else add(access.folders, grant.folderId, FROM_FOLDER_GRANT[grant.privilege]);
  }
  access.grantedRead = grants.some(({ privilege, holderId }) => privilege === "read" && holderId !== EVERYONE);
  access.managesLab = roles.some((held) => held.isLab);
  access.appointed = [...roles, ...grants].some(({ appointed }) => appointed);
}

/** Drops every right outside a token's folder, so that no later check needs to know about the limit. */
async function confine(reader: Reader, access: Access, folderId: number): Promise<void> {
  const [groups, folders] = await Promise.all([
    rows<{ id: number }>(
      reader,
      sql`select g.id from grp g join folder f on f.id = g.folder_id
          where g.id = any(${ints(access.groups.keys())}) and ${folderId} = any(f.lineage)`,
    ),
    rows<{ id: number; landsOn: number }>(
      reader,
      sql`select f.id, case when f.id = any(home.lineage) then home.id else f.id end as lands_on
          from folder f join folder home on home.id = ${folderId}
          where f.id = any(${ints(access.folders.keys())}) and (f.id = any(home.lineage) or home.id = any(f.lineage))`,
    ),
  ]);
  const wide = { groups: access.groups, folders: access.folders };
  access.groups = new Map();
  access.folders = new Map();
  for (const { id } of groups) add(access.groups, id, wide.groups.get(id) ?? 0);
  for (const { id, landsOn } of folders) add(access.folders, landsOn, wide.folders.get(id) ?? 0);
}

function add(held: Map<number, Rights>, id: number, rights: Rights): void {
  held.set(id, (held.get(id) ?? 0) | rights);
}
