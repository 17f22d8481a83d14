// Whose word a membership rests on, which a later edit of it, or a merge of its member, does not change.
import { type SQL, sql } from "drizzle-orm";
import { db } from "@/db/connection";
import { ints, rows } from "@/db/sql";
import { timeOf } from "@/lib/graph/time";
import type { Tenure } from "@/lib/graph/timeline";
import type { Deed } from "@/lib/read/changes/makers";

/** The change that began the membership `m`, or where `inItsRole` holds, that gave it its role. */
export const begunBy = (inItsRole: SQL = sql`false`): SQL => sql`(with recursive run(id) as (
    select m.added_by union
    select o.added_by from run, lateral (
      select * from membership o
      where o.member_id = any(array(select m.member_id union all select id from person where merged_into = m.member_id))
        and o.group_id = m.group_id and o.removed_by = run.id offset 0) o
    where (o.ends_at is null or o.ends_at > ${timeOf(sql`run.id`)}) and (o.role = m.role or not ${inItsRole}))
  select min(id) from run)`;

/** For each of these tenures, the change that gave it. */
export async function givingsOf(tenures: Tenure[]): Promise<(tenure: Tenure) => Deed> {
  const column = (of: (tenure: Tenure) => number): SQL => ints(tenures.map(of));
  const found =
    tenures.length === 0
      ? []
      : await rows<{ place: number; changeId: number }>(
          db(),
          sql`select k.place, ${begunBy(sql`(k.is_direct = 1)`)} as change_id
              from unnest(${column(({ given }) => given.childId)}, ${column(({ given }) => given.parentId)}, ${column(({ given }) => given.addedBy)},
                          ${column(({ role }) => Number(!!role))}) with ordinality k(member_id, group_id, added_by, is_direct, place)
              join membership m using (member_id, group_id, added_by)`,
        );
  const begun = new Map(found.map(({ place, changeId }) => [tenures[place - 1], changeId]));
  return (tenure) => {
    const { freed, given } = tenure;
    return freed
      ? { changeId: freed.changeId, groupId: freed.edge?.parentId }
      : { changeId: begun.get(tenure) ?? given.addedBy, groupId: given.parentId };
  };
}
