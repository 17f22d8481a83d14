// The rows of a recorded change, as queries that History pages through and that undo reads whole.
import { type SQL, sql } from "drizzle-orm";
import { GRANT, termsJson } from "@/lib/model/columns";
import type { MemberEffect } from "@/lib/model/effects";
import type { Membership } from "@/lib/model/fields/membership";
import { membershipOf } from "@/lib/model/fields/membership";
import type { Grant } from "@/lib/model/grant";

export type Subject = "person" | "group" | "folder";

/** `before` and `after` are null for a creation. */
export type RecordedEdit = {
  subject: Subject;
  id: number;
  before: Record<string, unknown> | null;
  after: Record<string, unknown> | null;
};

export function recordedEdits(changeId: number | SQL): SQL {
  return sql`
    select subject, subject_id as id, before, after from edit where change_id = ${changeId}
    union all select 'folder', id, null, null from folder where created_by = ${changeId}
    union all select 'person', id, null, null from person where created_by = ${changeId}
    union all select 'group', group_id, null, null from group_change where change_id = ${changeId} and action = 'created'`;
}

export type RecordedMember = {
  groupId: number;
  memberId: number;
  before: Partial<Membership> | null;
  after: Partial<Membership> | null;
};

/** A `RecordedMember`, and `is_group`. */
export function recordedMembers(changeId: number | SQL): SQL {
  return sql`
    select group_id, member_id, coalesce(o.member_group_id, n.member_group_id) is not null as is_group,
           ${termsJson("o")} as before, ${termsJson("n")} as after
    from (select * from membership where removed_by = ${changeId}) o
    full join (select * from membership where added_by = ${changeId}) n using (group_id, member_id)`;
}

export function memberEffectOf({ groupId, memberId, before, after }: RecordedMember): MemberEffect {
  return { groupId, memberId, before: before && membershipOf(before), after: after && membershipOf(after) };
}

export type RecordedGrant = Grant & { held: boolean };

export function recordedGrants(changeId: number | SQL): SQL {
  return sql`select ${GRANT}, a.added_by = ${changeId} as held from access_grant a where ${changeId} in (a.added_by, a.removed_by)`;
}

/** The number of the change that undid this one, unless it has been done again since. */
export function undoneBy(changeId: SQL): SQL {
  return sql`(with recursive undoing as (
      select u.id, u.number, true as undoes from change u where u.undo_of = ${changeId}
      union all select u.id, u.number, not undoing.undoes from undoing join change u on u.undo_of = undoing.id)
    select case when undoes then number end from undoing order by number desc limit 1)`;
}

/** What people know the change with this id by. */
export const numberOf = (changeId: SQL): SQL =>
  sql`(select known.number from change known where known.id = ${changeId})`;
