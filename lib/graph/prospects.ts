// Who is in a group now, or will be with no further change: by a start date, or by the end of an exclusion.
import { type SQL, sql } from "drizzle-orm";
import type { Reader } from "@/db/connection";
import { ints, rows } from "@/db/sql";
import { entry, listsBy } from "@/lib/base/maps";
import type { Composite } from "@/lib/model/group";
import { compositeOf, type EdgeRule, edgesBelow } from "./load-graph";
import { clock, notEnded, onRecord } from "./time";

export const unendedEdges = (): EdgeRule => ({ memberships: sql`${onRecord()} and ${notEnded()}` });

/** `sometime` is from now on, and `always` is now and for good. */
type When = "sometime" | "always";

type Step = { groupId: number; memberId: number; isGroup: boolean; isLasting: boolean };

/**
 * Those of the people `p` who meet `among` and are, or are on record to be, in any of these groups. Dates are not
 * compared with each other, so it includes someone who needs two memberships that never hold together.
 */
export async function prospectsOf(reader: Reader, groupIds: number[], among: SQL): Promise<Set<number>> {
  const edges = await edgesBelow(reader, groupIds, unendedEdges());
  const all = ints(new Set([...groupIds, ...edges.map(({ childId }) => childId)]));
  const [steps, dates] = await Promise.all([
    rows<Step>(
      reader,
      sql`select m.group_id, m.member_id, m.person_id is null as is_group,
                 m.ends_at is null and coalesce(m.starts_at <= ${clock()}, true) as is_lasting
          from (select m.* from membership m where m.group_id = any(${all}) and m.member_group_id is not null and ${onRecord()}
                union all select m.* from membership m join person p on p.id = m.member_id
                where m.group_id = any(${all}) and ${onRecord()} and ${among}) m
          where ${notEnded()}`,
    ),
    rows<{ groupId: number; hasEnded: boolean }>(
      reader,
      sql`select group_id, coalesce(ends <= ${clock()}, false) as has_ended from group_dates
          where group_id = any(${all}) and removed_by is null and (ends is not null or starts > ${clock()})`,
    ),
  ]);
  const stepsInto = listsBy(steps, ({ groupId }) => groupId);
  const rules = new Map(edges.flatMap((edge) => (edge.operator ? [[edge.parentId, compositeOf(edge)] as const] : [])));
  const hasEnded = new Map(dates.map((each) => [each.groupId, each.hasEnded]));
  const known = { sometime: new Map<number, Set<number>>(), always: new Map<number, Set<number>>() };

  const byRule = ({ operator, leftId, rightId }: Composite, when: When): number[] => {
    const left = [...peopleIn(leftId, when)];
    if (operator === "union") return [...left, ...peopleIn(rightId, when)];
    const isWanted = operator === "intersection";
    const right = peopleIn(rightId, isWanted ? when : when === "always" ? "sometime" : "always");
    return left.filter((id) => right.has(id) === isWanted);
  };
  const peopleIn = (groupId: number, when: When): Set<number> =>
    entry(known[when], groupId, () => {
      if (when === "always" ? hasEnded.has(groupId) : hasEnded.get(groupId)) return new Set();
      const rule = rules.get(groupId);
      const counted = (stepsInto.get(groupId) ?? []).filter(({ isLasting }) => isLasting || when === "sometime");
      return new Set([
        ...(rule ? byRule(rule, when) : []),
        ...counted.flatMap(({ memberId, isGroup }) => (isGroup ? [...peopleIn(memberId, when)] : memberId)),
      ]);
    });
  return new Set(groupIds.flatMap((id) => [...peopleIn(id, "sometime")]));
}
