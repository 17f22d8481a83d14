// The rows of a recorded change, as queries that History pages through and that undo reads whole.
import { type SQL, sql } from "drizzle-orm";
import { ints } from "@/db/sql";
import { GRANT, termsJson } from "@/lib/model/columns";
import type { MemberEffect } from "@/lib/model/effects";
import type { Membership } from "@/lib/model/fields/membership";
import { membershipOf } from "@/lib/model/fields/membership";
import type { Grant } from "@/lib/model/grant";

export type Subject = "person" | "group" | "folder" | "attribute";

/** `before` and `after` are null for a creation. */
export type RecordedEdit = {
  subject: Subject;
  id: number;
  before: Record<string, unknown> | null;
  after: Record<string, unknown> | null;
};

/**
 * The id of one change, or of several; each row has its `change_id`. Ids that are constants let the planner know how
 * large the changes are. Otherwise it expects the average, which one large import makes worth a scan of everything.
 */
type Changes = number | SQL | number[];

const oneOf = (changes: Changes): SQL => (Array.isArray(changes) ? sql`any(${ints(changes)})` : sql`${changes}`);

/** What Muster filled in by itself is nobody's doing, and is left out unless `withFilled` asks for it. */
export function recordedEdits(changes: Changes, { withFilled = false } = {}): SQL {
  const asked = oneOf(changes);
  const edits = withFilled
    ? sql`before, after, change_id from edit where true`
    : sql`before - filled as before, after - filled as after, change_id from edit where (filled = '{}' or after - filled <> '{}')`;
  return sql`
    select subject, subject_id as id, ${edits} and change_id = ${asked}
    union all select 'folder', id, null, null, created_by from folder where created_by = ${asked}
    union all select 'attribute', id, null, null, created_by from attribute where created_by = ${asked}
    union all select 'person', id, null, null, created_by from person where created_by = ${asked}
    union all select 'group', group_id, null, null, change_id from group_change where change_id = ${asked} and action = 'created'`;
}

export type RecordedMember = {
  groupId: number;
  memberId: number;
  before: Partial<Membership> | null;
  after: Partial<Membership> | null;
};

/** A `RecordedMember`, and `is_group`. */
export function recordedMembers(changes: Changes): SQL {
  return sql`
    select change_id, group_id, member_id, coalesce(o.member_group_id, n.member_group_id) is not null as is_group,
           ${termsJson("o")} as before, ${termsJson("n")} as after
    from (select *, removed_by as change_id from membership where removed_by = ${oneOf(changes)}) o
    full join (select *, added_by as change_id from membership where added_by = ${oneOf(changes)}) n
    using (group_id, member_id, change_id)`;
}

export function memberEffectOf({ groupId, memberId, before, after }: RecordedMember): MemberEffect {
  return { groupId, memberId, before: before && membershipOf(before), after: after && membershipOf(after) };
}

export type RecordedGrant = Grant & { held: boolean };

export function recordedGrants(changes: Changes): SQL {
  return sql`select ${GRANT}, true as held, a.added_by as change_id from access_grant a where a.added_by = ${oneOf(changes)}
    union all select ${GRANT}, false, a.removed_by from access_grant a where a.removed_by = ${oneOf(changes)}`;
}

/** The number of the change that undid the whole of this one, unless it has been done again since. */
export function undoneBy(changeId: SQL): SQL {
  return sql`(with recursive undoing as (
      select u.id, u.number, true as undoes from change u where u.undo_of = ${changeId} and not u.in_part
      union all select u.id, u.number, not undoing.undoes from undoing join change u on u.undo_of = undoing.id and not u.in_part)
    select case when undoes then number end from undoing order by number desc limit 1)`;
}

/** What people know the change with this id by. */
export const numberOf = (changeId: SQL): SQL =>
  sql`(select known.number from change known where known.id = ${changeId})`;
