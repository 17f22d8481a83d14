import { EVERYONE, type Grant, isLabkeyRole, isStemPrivilege, privilegesFor, SHARE } from "@/lib/model/grant";
import type { IntentOf } from "@/lib/model/intents/intent";
import { refuse } from "@/lib/model/problems";
import type { Draft } from "@/lib/write/draft/draft";
import { holdFolder, requireGroup, requireLead, requireMember, requirePickable } from "@/lib/write/draft/resolve";

type GrantIntent = IntentOf<"grant.give" | "grant.take">;

export function giveGrant(draft: Draft, intent: GrantIntent): number {
  const { target, what } = targetOf(draft, intent);
  const isShare = intent.privilege === SHARE && what !== "folder" && intent.holder !== "everyone";
  if (
    !isShare &&
    (isLabkeyRole(intent.privilege) || isStemPrivilege(intent.privilege)
      ? what !== "folder"
      : !privilegesFor(what).includes(intent.privilege))
  )
    refuse(
      "grant.invalid",
      { privilege: intent.privilege, target: what === "entity" ? "a service identity" : `a ${what}` },
      "privilege",
    );
  // It would be a manager's place by another name, and one that outlasts their removal.
  if (what === "lab" && intent.privilege === "admin")
    requireLead(draft, draft.groups.known(target.targetId), "let others administer it", "privilege");
  const holderId =
    intent.holder === "everyone"
      ? EVERYONE
      : requirePickable(draft, intent.holder, requireMember(draft, intent.holder, "read")).id;
  draft.grants.set({ ...target, holderId, privilege: intent.privilege }, true);
  return target.targetId;
}

export function takeGrant(draft: Draft, intent: GrantIntent): number {
  const { holder, privilege } = intent;
  const { target } = targetOf(draft, intent);
  // By id the holder is not looked up: an admin may take a right even from a group that they cannot see.
  const holderId =
    holder === "everyone" ? EVERYONE : "id" in holder ? holder.id : requireMember(draft, holder, "view").id;
  draft.grants.set({ ...target, holderId, privilege }, false);
  return target.targetId;
}

function targetOf(
  draft: Draft,
  { on }: GrantIntent,
): { target: Pick<Grant, "on" | "targetId">; what: Parameters<typeof privilegesFor>[0] } {
  if ("folder" in on) return { target: { on: "folder", targetId: holdFolder(draft, on.folder).id }, what: "folder" };
  const group = requireGroup(draft, on.group, "admin");
  return { target: { on: "group", targetId: group.id }, what: group.kind };
}
