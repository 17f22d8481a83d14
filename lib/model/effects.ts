// What a change does, whether it is planned or on record.

import type { Attribute } from "./attribute";
import type { Membership } from "./fields/membership";
import type { Folder } from "./folder";
import type { Grant } from "./grant";
import type { Group } from "./group";
import { hasEnded, ROLES } from "./membership";
import type { Person } from "./person";

/** `before` holds only the fields that changed, and is null for a creation. */
export type RecordEffect<Row> = { before: Partial<Row> | null; after: Row };
export type MemberEffect = { groupId: number; memberId: number; before: Membership | null; after: Membership | null };
export type GrantEffect = { grant: Grant; held: boolean };

export type Effects = {
  attributes: RecordEffect<Attribute>[];
  folders: RecordEffect<Folder>[];
  people: RecordEffect<Person>[];
  groups: RecordEffect<Group>[];
  /** Those of one group are together. */
  members: MemberEffect[];
  grants: GrantEffect[];
  /** Memberships that the request named and that already were as it asked. */
  unchanged: number;
};

export type RecordAction = "created" | "edited" | "deleted" | "restored";
export type MemberAction = "added" | "changed" | "removed";

export function recordAction({ before }: { before: { deleted?: boolean } | null }): RecordAction {
  if (!before) return "created";
  if (before.deleted === undefined) return "edited";
  return before.deleted ? "restored" : "deleted";
}

/** A merge or an erasure is more than the deletion or the edit that its fields make it. */
export function personAction(effect: {
  before: Partial<Person> | null;
  after: Partial<Person> | null;
}): RecordAction | "merged" | "erased" {
  const action = recordAction(effect);
  if (effect.before?.erased === false) return "erased";
  return action === "deleted" && effect.after?.mergedInto ? "merged" : action;
}

/** Reviving an ended membership starts a new one, so it counts as an addition. */
export function memberAction({ before, after }: Pick<MemberEffect, "before" | "after">, now: string): MemberAction {
  if (!after) return "removed";
  return !before || (hasEnded(before, now) && !hasEnded(after, now)) ? "added" : "changed";
}

/** The member is left with less time in the group, or none. */
export function cutsTime({ before, after }: Pick<MemberEffect, "before" | "after">): boolean {
  if (!before || !after) return !!before;
  const endsSooner = after.endsAt !== null && (before.endsAt === null || after.endsAt < before.endsAt);
  return endsSooner || (after.startsAt ?? "") > (before.startsAt ?? "");
}

/** Likewise, or with a lower role. */
export const cutsAccess = ({ before, after }: Pick<MemberEffect, "before" | "after">): boolean =>
  cutsTime({ before, after }) || (!!before && !!after && ROLES.indexOf(after.role) < ROLES.indexOf(before.role));
