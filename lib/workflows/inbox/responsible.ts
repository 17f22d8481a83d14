// Many may decide something: every sysadmin, for one. It waits only on the nearest of them.

import { type SQL, sql } from "drizzle-orm";
import type { Reader } from "@/db/connection";
import { ints, rows } from "@/db/sql";
import type { Access } from "@/lib/access/access";
import { mayOnGroup } from "@/lib/access/policy-sql";
import { HAS_MAILBOX } from "@/lib/auth/link-mail";
import { effectiveMembersSql } from "@/lib/graph/members-sql";
import { inForce, present } from "@/lib/graph/time";
import { EVERYONE } from "@/lib/model/grant";

/**
 * Something about the `grp` row `g` that needs a yes. `takesLead` holds where a PI is needed and a manager will not
 * do, `takesRead` where the members must be seen as well as edited, `askerId` is who cannot give it, and where
 * `isEscalated` holds it also waits on the next above.
 */
export type Matter = { takesLead: SQL; takesRead: boolean; askerId: SQL; isEscalated: SQL };

export const mayDecide = (access: Access, { takesLead }: Pick<Matter, "takesLead">): SQL =>
  sql`(${mayOnGroup(access, "update")} and (not ${takesLead}
        or case when g.kind = 'lab' then ${mayOnGroup(access, "lead")} else ${mayOnGroup(access, "admin")} end))`;

/** The holder of the grant `r` is an active person other than the asker, or a group that has one as a direct member. */
const holderIsThere = (askerId: SQL): SQL =>
  sql`(exists (select from person h where h.id = r.holder_id and h.id <> ${askerId} and h.active and not h.deleted)
       or exists (select from membership m join person h on h.id = m.person_id
                  where m.group_id = r.holder_id and h.id <> ${askerId} and h.active and ${inForce()}))`;

/** The holder of the grant `r` plainly sees the members of `g`. Where they do in some other way, those above are asked too. */
const HOLDER_READS = sql`(exists (select from access_grant seeing where seeing.group_id = g.id and seeing.privilege = 'read'
                                    and seeing.holder_id in (r.holder_id, ${EVERYONE}) and seeing.removed_by is null)
  or exists (select from membership m where m.group_id = g.id and m.member_id = r.holder_id and ${inForce()}))`;

/** `which` narrows the people, by the id that it is given. */
function inChargeOfGroup({ takesLead, takesRead, askerId }: Matter, which: (id: SQL) => SQL = () => sql`true`): SQL {
  return sql`(exists (select from membership m where m.group_id = g.id and m.role <> 'member' and ${inForce()} and ${which(sql`m.member_id`)}
                        and m.member_id <> ${askerId} and ${present(sql`m.member_id`)} and (m.role = 'pi' or g.kind <> 'lab' or not ${takesLead}))
    or exists (select from access_grant r where r.group_id = g.id and r.removed_by is null and ${which(sql`r.holder_id`)} and ${holderIsThere(askerId)}
                 and case r.privilege when 'admin' then g.kind <> 'lab' or not ${takesLead}
                                      when 'update' then not ${takesLead} and ${takesRead ? HOLDER_READS : sql`true`} end))`;
}

const inChargeOfFolder = ({ askerId }: Matter, which: SQL): SQL =>
  sql`exists (select from folder f join access_grant r on r.folder_id = any(f.lineage)
              where f.id = g.folder_id and r.privilege = 'admin' and r.removed_by is null and ${which} and ${holderIsThere(askerId)})`;

/** It waits on the group's own managers; failing them, on the admins of the folders above; failing those, on the sysadmins. */
export function waitsOn(access: Access, matter: Matter): SQL {
  const me = access.actor.personId ?? 0;
  const goesUp = sql`(${matter.isEscalated} or not ${inChargeOfGroup(matter)})`;
  // A sysadmin's access does not say what else they are.
  const isMe = (id: SQL): SQL =>
    sql`${id} = any(array(select ${me}::int union all select m.group_id from membership m where m.member_id = ${me} and ${inForce()}))`;
  const isTheirs =
    access.siteRole === "sysadmin"
      ? sql`(${inChargeOfGroup(matter, isMe)}
             or ((${inChargeOfFolder(matter, isMe(sql`r.holder_id`))} or not ${inChargeOfFolder(matter, sql`true`)}) and ${goesUp}))`
      : sql`(${mayDecide({ ...access, folders: new Map() }, matter)} or ${goesUp})`;
  return sql`(not g.deleted and ${matter.askerId} <> ${me} and ${mayDecide(access, matter)} and ${isTheirs})`;
}

/**
 * People with a mailbox, among whom are all on whom something about these groups could wait. `waitsOn` has the last
 * word, as each mail is written, so that nobody hears of what is no longer theirs.
 */
export async function possiblyResponsible(reader: Reader, groupIds: number[]): Promise<number[]> {
  if (groupIds.length === 0) return [];
  const groups = ints(groupIds);
  const holders = await rows<{ id: number; isGroup: boolean }>(
    reader,
    sql`select id, exists (select from grp where grp.id = held.id) as is_group from (
          select m.member_id as id from membership m where m.group_id = any(${groups}) and m.role <> 'member' and ${inForce()}
          union select holder_id from access_grant where removed_by is null and privilege in ('admin', 'update') and (group_id = any(${groups})
            or folder_id in (select unnest(f.lineage) from grp g join folder f on f.id = g.folder_id where g.id = any(${groups})))) held`,
  );
  const holding = holders.flatMap(({ id, isGroup }) => (isGroup ? id : []));
  const found = await rows<{ id: number }>(
    reader,
    sql`select p.id from person p where ${HAS_MAILBOX} and p.id in (
          select unnest(${ints(holders.map(({ id }) => id))}) union select id from person where site_role = 'sysadmin'
          union select person_id from (${await effectiveMembersSql(reader, holding)}) e)`,
  );
  return found.map(({ id }) => id);
}
