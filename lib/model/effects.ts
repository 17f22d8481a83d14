// What a change does, whether it is planned or on record.

import type { Membership } from "./fields/membership";
import type { Folder } from "./folder";
import type { Grant } from "./grant";
import type { Group } from "./group";
import { hasEnded } from "./membership";
import type { Person } from "./person";

/** `before` holds only the fields that changed, and is null for a creation. */
export type RecordEffect<Row> = { before: Partial<Row> | null; after: Row };
export type MemberEffect = { groupId: number; memberId: number; before: Membership | null; after: Membership | null };
export type GrantEffect = { grant: Grant; held: boolean };

export type Effects = {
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

/** Reviving an ended membership starts a new one, so it counts as an addition. */
export function memberAction({ before, after }: Pick<MemberEffect, "before" | "after">, now: string): MemberAction {
  if (!after) return "removed";
  return !before || (hasEnded(before, now) && !hasEnded(after, now)) ? "added" : "changed";
}
