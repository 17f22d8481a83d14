import { sql } from "drizzle-orm";
import { db } from "@/db/connection";
import { ints, rows } from "@/db/sql";
import { mayOnGroup } from "@/lib/access/policy-sql";
import { listsBy } from "@/lib/base/maps";
import { holdsAt } from "@/lib/model/membership";
import { ADMINISTERS, FOLLOWS_RULE, LEADS } from "@/lib/read/groups/group-sql";
import type { Plan } from "./plan";

export type Unled = { id: number; name: string; isLab: boolean };

/** One who leads a group now: by a role, or else by the right to administer it. */
type Leader = Unled & { leaderId: number; byRole: boolean; isLasting: boolean };

/** The labs that the plan would leave without a PI, and the groups without a manager, of those that the actor may read. */
export async function leftUnled({ draft, effects }: Plan): Promise<Unled[]> {
  const leavers = new Set(
    effects.people.flatMap(({ before, after }) => (before && (after.deleted || !after.active) ? after.id : [])),
  );
  const roles = effects.members.filter(({ before, after }) =>
    [before, after].some((terms) => terms && terms.role !== "member"),
  );
  const rights = effects.grants.filter(({ grant }) => grant.on === "group" && grant.privilege === "admin");
  const touched = [
    ...roles.flatMap(({ groupId, before }) => (before ? groupId : [])),
    ...rights.map(({ grant }) => grant.targetId),
  ];
  if (leavers.size + touched.length === 0) return [];

  const leaders = await rows<Leader>(
    db(),
    sql`select g.id, g.display_name as name, g.kind = 'lab' as is_lab, leader.* from grp g, lateral (
          select m.member_id as leader_id, true as by_role, g.kind <> 'lab' or m.ends_at is null as is_lasting from membership m where ${LEADS}
          union all select r.holder_id, false, true from access_grant r where g.kind <> 'lab' and ${ADMINISTERS}) leader
        where g.id in (select unnest(${ints(touched)})
                       union select group_id from membership where member_id = any(${ints(leavers)}) and role <> 'member' and removed_by is null
                       union select group_id from access_grant where holder_id = any(${ints(leavers)}) and removed_by is null)
          and g.kind <> 'entity' and not ${FOLLOWS_RULE} and ${mayOnGroup(draft.access, "read")} order by g.kind <> 'lab', g.sort_key, g.id`,
  );
  const rolesIn = listsBy(roles, ({ groupId }) => groupId);
  const rightsOn = listsBy(rights, ({ grant }) => grant.targetId);
  const isAway = (id: number): boolean =>
    leavers.has(id) || (draft.people.edited.get(id) ?? draft.stored.people.byId.peek(id))?.active === false;
  return [...listsBy(leaders, ({ id }) => id)].flatMap(([id, now]) => {
    const [{ name, isLab }] = now as [Leader];
    const [newRoles = [], newRights = []] = [rolesIn.get(id), rightsOn.get(id)];
    const goes = ({ leaderId, byRole }: Leader): boolean =>
      leavers.has(leaderId) ||
      (byRole
        ? newRoles.some(({ memberId }) => memberId === leaderId)
        : newRights.some(({ grant }) => grant.holderId === leaderId));
    const isLed =
      now.some((leader) => leader.isLasting && !goes(leader)) ||
      (!isLab && newRights.some(({ held }) => held)) ||
      newRoles.some(
        ({ memberId, after }) =>
          after &&
          holdsAt(after, draft.now) &&
          !isAway(memberId) &&
          (isLab ? after.role === "pi" && !after.endsAt : after.role !== "member"),
      );
    const planned = draft.groups.edited.get(id);
    return isLed || !now.some(goes) || planned?.deleted || planned?.composite || planned?.filter
      ? []
      : { id, name, isLab };
  });
}
