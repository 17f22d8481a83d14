import type { Effects, MemberEffect } from "@/lib/model/effects";
import { membershipOf } from "@/lib/model/fields/membership";
import type { Plan } from "./plan";

/** The effects that the actor may be told of. Deleting a group also cuts it from groups that they cannot see. */
export function visibleEffects({ draft, effects }: Plan): Effects {
  if (draft.access.sysadmin) return effects;
  const sees = (id: number): boolean => draft.may("view", draft.groups.known(id));
  // Whom a rule takes says something of their attributes, so it is for those who may see the members.
  const seesMove = (id: number): boolean => !draft.groups.known(id).filter || draft.may("read", draft.groups.known(id));
  return {
    ...effects,
    groups: effects.groups.filter(({ after }) => sees(after.id)),
    members: effects.members
      .filter(
        ({ groupId, memberId, before, after }) =>
          sees(groupId) && seesMove(groupId) && (!(after ?? before)?.isGroup || sees(memberId)),
      )
      .map((effect) =>
        effect.before?.reason && !draft.may("read", draft.groups.known(effect.groupId))
          ? withoutReasons(effect)
          : effect,
      ),
    grants: effects.grants.filter(({ grant: { on, targetId } }) => {
      if (on === "group") return sees(targetId);
      const folder = draft.folders.known(targetId);
      return folder.deleted || draft.rightsOnFolder(folder) !== 0;
    }),
  };
}

/** A reason is for those who may see the members, which editing them does not include. */
const withoutReasons = ({ before, after, ...pair }: MemberEffect): MemberEffect => ({
  ...pair,
  before: before && membershipOf({ ...before, reason: null }),
  after: after && membershipOf({ ...after, reason: null }),
});
