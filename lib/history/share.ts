import { sql } from "drizzle-orm";
import { db } from "@/db/connection";
import { allOf, ints, rows } from "@/db/sql";
import type { Access } from "@/lib/access/access";
import { mayOnGroup } from "@/lib/access/policy-sql";
import { listsBy } from "@/lib/base/maps";
import { counted } from "@/lib/base/words";
import { timeOf } from "@/lib/graph/time";
import type { MemberAction } from "@/lib/model/effects";
import { loadNames } from "@/lib/read/search/names";
import { type Gist, joined, type Sentence } from "./sentence";

const VERBS: Record<MemberAction, string> = { added: "added to", changed: "changed in", removed: "removed from" };

type Tally = { changeId: number; action: MemberAction; groups: number; groupId: number };

/**
 * By change, one person's part in it: "Bo Li was added to Ng Lab". Left out where the change's own sentence says it.
 * `isPart` says that the change was to other members as well.
 */
export async function sharesOf(
  access: Access,
  personId: number,
  changes: (Pick<Gist, MemberAction> & { id: number })[],
  groupId?: number,
): Promise<Map<number, { sentence: Sentence; isPart: boolean }>> {
  const ids = ints(changes.flatMap(({ id, added, changed, removed }) => (added + changed + removed > 1 ? [id] : [])));
  const tallies = await rows<Tally>(
    db(),
    sql`select change_id, action, count(*) as groups, min(group_id) as group_id from (
          select span.change_id, m.group_id,
                 case when not bool_or(span.opens) then 'removed'
                      -- As in a plan, renewing a membership that had ended is an addition.
                      when count(*) = 1 or bool_and(span.opens <> coalesce(m.ends_at <= ${timeOf(sql`span.change_id`)}, false)) then 'added'
                      else 'changed' end as action
          from membership m join grp g on g.id = m.group_id, lateral (values (m.added_by, true), (m.removed_by, false)) span(change_id, opens)
          where ${allOf([sql`m.member_id = ${personId}`, groupId && sql`g.id = ${groupId}`, mayOnGroup(access, "read")])}
            and span.change_id = any(${ids})
          group by 1, 2) touched
        group by 1, 2 order by 1, 2`,
  );
  const names = await loadNames(access, [personId, ...tallies.map((tally) => tally.groupId)]);
  const clause = ({ action, groups, groupId: id }: Tally): Sentence => [
    `${VERBS[action]} `,
    groups === 1 ? names.member(id) : counted(groups, "group"),
  ];
  const byChange = listsBy(tallies, ({ changeId }) => changeId);
  return new Map(
    changes.flatMap(({ id, added, changed, removed }) => {
      const own = byChange.get(id);
      const isPart = added + changed + removed > (own ?? []).reduce((sum, { groups }) => sum + groups, 0);
      return own ? [[id, { sentence: [names.member(personId), " was ", ...joined(own.map(clause))], isPart }]] : [];
    }),
  );
}
