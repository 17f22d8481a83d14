import { sql } from "drizzle-orm";
import { db } from "@/db/connection";
import { instantOf, ints, rows } from "@/db/sql";
import { listsBy } from "@/lib/base/maps";
import type { Tenure } from "@/lib/graph/timeline";
import type { MemberKey } from "@/lib/read/members/rows";

type Confirmation = { byId: number; at: string };

/** For each direct tenure, the last word to keep it in a review that was completed by then. */
export async function confirmationsOf(tenures: Tenure[], by: string): Promise<Map<Tenure, Confirmation>> {
  const direct = tenures.filter(({ role }) => role);
  const found = await rows<Confirmation & MemberKey>(
    db(),
    sql`select v.group_id, d.member_id, d.decided_by as by_id, d.decided_at as at from review v join review_decision d on d.review_id = v.id
        where v.status = 'completed' and v.ended_at <= ${instantOf(by)} and d.keep and d.decided_by is not null
          and v.group_id = any(${ints(new Set(direct.map(({ groupId }) => groupId)))})
          and d.member_id = any(${ints(new Set(direct.map(({ personId }) => personId)))}) order by v.id`,
  );
  const byKey = listsBy(found, ({ groupId, memberId }) => `${groupId} ${memberId}`);
  return new Map(
    direct.flatMap((tenure): [Tenure, Confirmation][] => {
      // One who had yet to start could be confirmed too.
      const last = byKey
        .get(`${tenure.groupId} ${tenure.personId}`)
        ?.findLast(
          ({ at }) => (at >= tenure.since || at >= tenure.given.addedAt) && (!tenure.until || at < tenure.until),
        );
      return last ? [[tenure, last]] : [];
    }),
  );
}
