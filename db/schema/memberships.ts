import { sql } from "drizzle-orm";
import { check, index, integer, pgTable, primaryKey, text, uniqueIndex } from "drizzle-orm/pg-core";
import { instant, oneOf } from "./columns";
import { span } from "./spans";

/**
 * Direct memberships, past and present. Effective membership is computed from these and never stored. The trigger
 * `check_memberships` does the work of foreign keys to `person` and `grp`, once for a statement instead of for each row.
 */
export const membership = pgTable(
  "membership",
  {
    groupId: integer().notNull(),
    personId: integer(),
    memberGroupId: integer(),
    memberId: integer().notNull().generatedAlwaysAs(sql`coalesce(person_id, member_group_id)`),
    role: text().notNull(),
    startsAt: instant(),
    /** The first instant at which the membership no longer holds. */
    endsAt: instant(),
    reason: text(),
    ...span(),
  },
  (t) => [
    primaryKey({ name: "membership_version", columns: [t.memberId, t.groupId, t.addedBy] }),
    check("membership_one_member", sql`(${t.personId} is null) <> (${t.memberGroupId} is null)`),
    check("membership_role", oneOf(t.role, ["member", "manager", "pi"])),
    check("membership_role_is_a_persons", sql`${t.personId} is not null or ${t.role} = 'member'`),
    check("membership_starts_before_end", sql`${t.startsAt} < ${t.endsAt}`),
    uniqueIndex("membership_current").on(t.groupId, t.memberId).where(sql`${t.removedBy} is null`),
    index("membership_past").on(t.groupId).where(sql`${t.removedBy} is not null`),
    index("membership_nested").on(t.groupId).where(sql`${t.memberGroupId} is not null`),
    index("membership_leaders").on(t.groupId).where(sql`${t.role} <> 'member' and ${t.removedBy} is null`),
    index("membership_dated")
      .on(t.groupId)
      .where(sql`(${t.startsAt} is not null or ${t.endsAt} is not null) and ${t.removedBy} is null`),
    index("membership_ending").on(t.endsAt).where(sql`${t.endsAt} is not null and ${t.removedBy} is null`),
    index("membership_by_adding_change").on(t.addedBy),
    index("membership_by_removing_change").on(t.removedBy).where(sql`${t.removedBy} is not null`),
  ],
);
