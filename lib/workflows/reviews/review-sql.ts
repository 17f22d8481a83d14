// A review `v` of the group `g`.

import { type SQL, sql } from "drizzle-orm";
import type { Access } from "@/lib/access/access";
import { mayOnGroup } from "@/lib/access/policy-sql";
import { groupNotEnded } from "@/lib/graph/dormancy";
import { notEnded, onRecord, timeOf } from "@/lib/graph/time";
import { ESCALATION_DAYS } from "@/lib/model/inbox";
import type { Matter } from "@/lib/workflows/inbox/responsible";
import { waitsOn } from "@/lib/workflows/inbox/responsible";

/** An open one is set aside for as long as its group follows a filter, since nobody could be removed. */
export const REVIEWS = sql`review v join grp g on g.id = v.group_id and not g.deleted and (g.filter is null or v.status <> 'open')`;

export const IS_OVERDUE = sql`(v.status = 'open' and v.due_at <= now())`;

const REVIEW_MATTER: Matter = {
  takesLead: sql`false`,
  takesRead: true,
  askerId: sql`0`,
  isEscalated: sql`v.due_at + make_interval(days => ${ESCALATION_DAYS}) <= now()`,
};

export const mayReview = (access: Access): SQL =>
  sql`(${mayOnGroup(access, "update")} and ${mayOnGroup(access, "read")})`;

export const reviewWaitsOn = (access: Access): SQL =>
  sql`(v.status = 'open' and ${mayReview(access)} and ${waitsOn(access, REVIEW_MATTER)})`;

/** The membership `m` is one that a review of this group asks about: it holds, or is yet to start. */
export const isUnderReview = (groupId: SQL): SQL => sql`(m.group_id = ${groupId} and ${onRecord()} and ${notEnded()})`;

/** Whether this review keeps the membership `m` as it now stands. Null if that is undecided. */
export const keeps = (reviewId: SQL): SQL =>
  sql`(select d.keep from review_decision d where d.review_id = ${reviewId} and d.member_id = m.member_id and d.version = m.added_by)`;

/** The shortest schedule of the folders above `g`. */
export const FOLDERS_MONTHS = sql`(select min(above.review_months) from folder f join folder above on above.id = any(f.lineage) where f.id = g.folder_id)`;

/** The months between the reviews of `g`. The shortest counts, so that a group cannot opt out of its folder's. */
export const MONTHS_BETWEEN = sql`least(g.review_months, ${FOLDERS_MONTHS})`;

/** When a schedule starts the next review of `g`. */
export const NEXT_START = sql`coalesce((select max(started_at) from review where group_id = g.id), ${timeOf(sql`g.created_by`)})
  + make_interval(months => ${MONTHS_BETWEEN})`;

/** A folder's review, and a schedule, pass over a group that has nobody to ask about. */
export const IS_WORTH_REVIEWING = sql`(not g.deleted and g.filter is null and ${groupNotEnded(sql`g.id`)} and exists (select from membership m where ${isUnderReview(sql`g.id`)}))`;
