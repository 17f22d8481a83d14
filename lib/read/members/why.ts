import { sql } from "drizzle-orm";
import { db } from "@/db/connection";
import { firstRow, ints, rows } from "@/db/sql";
import type { Access } from "@/lib/access/access";
import { veilFor } from "@/lib/access/borrowing";
import { personIsFindable, personIsNameable } from "@/lib/access/policy-sql";
import { keyOf } from "@/lib/base/normalize";
import type { Step } from "@/lib/graph/explain";
import { type Explanation, explain, type Obstacle } from "@/lib/graph/explain";
import type { At } from "@/lib/graph/time";
import { inForce, onRecord, timeOf } from "@/lib/graph/time";
import { refuse } from "@/lib/model/problems";
import { type GroupRef, type PersonRef, refText } from "@/lib/model/refs";
import { loadMakers } from "@/lib/read/changes/makers";
import { findGroup } from "@/lib/read/groups/read";
import { personCalled, recordAt } from "@/lib/read/people/called";
import { type RuleVerdict, verdictsOn, withThoseBeneath } from "@/lib/read/rules/clauses";
import type { Named } from "@/lib/read/search/named";
import { loadNames } from "@/lib/read/search/names";
import { begunBy } from "./givers";
import { keepersOf } from "./keepers";
import type { MemberKey } from "./rows";

/** Who put one step of a path in place, and its dates. */
export type Given = { by: Named; since: string; endsAt: string | null; reason: string | null; keptBy: string[] };

/** `given` is there for reading, where the reader may read the group. */
export type WhyGroup = Named & { given?: Given };

export type Why = Explanation<WhyGroup> & { person: Named; group: Named; verdicts: RuleVerdict[] };

/**
 * Whether and why someone is an effective member, with the groups that the reader may not view masked.
 * It takes `read` on the group, except about oneself.
 */
export async function why(
  access: Access,
  groupRef: GroupRef,
  personRef: PersonRef,
  at?: At,
  forReading = true,
): Promise<Why> {
  const which =
    "id" in personRef
      ? sql`p.id = (select coalesce(merged_into, id) from person where id = ${personRef.id})`
      : sql`p.id = ${personCalled(sql`null`, sql`${keyOf(refText(personRef))}::text`)}`;
  const person = await firstRow<{ id: number; findable: boolean }>(
    db(),
    sql`select p.id, ${"id" in personRef ? personIsFindable(access) : personIsNameable(access)} as findable from person p where ${which}`,
  );
  const id = person && (await recordAt(person.id, "id" in personRef ? personRef.id : refText(personRef), at));
  // A record that was merged with one's own, and has been parted from it, is someone else's.
  const isOwn = !!person && id === person.id && id === access.actor.personId;
  const group = await findGroup(access, groupRef, isOwn ? "view" : "read");
  const veil = await veilFor(access, { otherTimes: at, about: id });
  const found = id ? await explain(group.id, id, at, forReading, veil) : undefined;
  // "No" might be wrong, and anything else would tell.
  if (!found?.member && veil?.partial.has(group.id)) refuse("forbidden.veiled", { group: group.displayName });
  // A member can be seen in the group's list. Whether anyone else exists is not this reader's to learn.
  if (!person || !found || !(found.member || person.findable))
    return refuse("person.notFound", { person: refText(personRef) }, "member");

  const ids: number[] = [];
  const steps: MemberKey[] = [];
  renamed(found, id ?? 0, (groupId, memberId) => {
    ids.push(groupId);
    if (memberId && forReading) steps.push({ groupId, memberId });
  });
  // Attributes are kept only as they are today.
  const ruled = at || !forReading ? [] : found.member ? ids : await withThoseBeneath(group.id);
  const [names, givers, verdicts] = await Promise.all([
    loadNames(access, [person.id, group.id, ...ids]),
    giversOf(access, steps, at),
    ruled.length > 0 ? verdictsOn(access, person.id, ruled) : [],
  ]);
  const named = (groupId: number, memberId?: number): WhyGroup => {
    const given = givers.get(`${groupId} ${memberId}`);
    return { ...names.member(groupId), ...(given && { given }) };
  };
  return {
    ...renamed(found, id ?? 0, named),
    person: names.member(person.id),
    group: names.member(group.id),
    verdicts,
  };
}

async function giversOf(access: Access, steps: MemberKey[], at: At): Promise<Map<string, Given>> {
  if (steps.length === 0) return new Map();
  const found = await rows<MemberKey & Omit<Given, "by"> & { changeId: number }>(
    db(),
    sql`select k.*, e.*, greatest(${timeOf(sql`e.change_id`)}, e.starts_at) as since
        from unnest(${ints(steps.map(({ groupId }) => groupId))}, ${ints(steps.map(({ memberId }) => memberId))}) k(group_id, member_id), lateral (
          select ${begunBy()} as change_id, m.starts_at, m.ends_at, m.reason,
                 ${keepersOf(sql`k.group_id`, sql`k.member_id`, at)} as kept_by from membership m
          where m.group_id = k.group_id and m.member_id = k.member_id and ${inForce(at)}
          union all select c.added_by, null, null, null, '{}' from composite c where c.group_id = k.group_id and ${onRecord(at, "c")}) e`,
  );
  const makerOf = await loadMakers(access, found);
  return new Map(
    found.flatMap((row): [string, Given][] => {
      const [{ groupId, memberId, since, endsAt, reason, keptBy }, by] = [row, makerOf(row)?.by];
      return by ? [[`${groupId} ${memberId}`, { by, since, endsAt, reason, keptBy }]] : [];
    }),
  );
}

/** For a step of a path, `name` is also given the member that comes into the group. */
function renamed<G>(
  found: Explanation<number>,
  personId: number,
  name: (id: number, memberId?: number) => G,
): Explanation<G> {
  const obstacle = (each: Obstacle<number>): Obstacle<G> => {
    if (each.type === "inactive") return each;
    if ("factor" in each) return { ...each, group: name(each.group), factor: name(each.factor) };
    return "member" in each
      ? { ...each, group: name(each.group), member: each.member === null ? null : name(each.member) }
      : { ...each, group: name(each.group) };
  };
  const path = (steps: Step<number>[]): Step<G>[] =>
    steps.map(({ group, rule }, index) => ({
      group: name(group, steps[index - 1]?.group ?? personId),
      rule: rule && { operator: rule.operator, other: name(rule.other), ...(rule.also && { also: path(rule.also) }) },
    }));
  return { ...found, paths: found.paths.map(path), obstacles: found.obstacles.map(obstacle) };
}
