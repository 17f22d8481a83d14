import { sql } from "drizzle-orm";
import { db } from "@/db/connection";
import { firstRow } from "@/db/sql";
import type { Access } from "@/lib/access/access";
import { veilFor } from "@/lib/access/borrowing";
import { personIsFindable, personIsNameable } from "@/lib/access/policy-sql";
import { keyOf } from "@/lib/base/normalize";
import { type Explanation, explain, type Obstacle } from "@/lib/graph/explain";
import type { At } from "@/lib/graph/time";
import { refuse } from "@/lib/model/problems";
import { type GroupRef, type PersonRef, refText } from "@/lib/model/refs";
import { findGroup } from "@/lib/read/groups/read";
import { personCalled, recordAt } from "@/lib/read/people/called";
import type { Named } from "@/lib/read/search/named";
import { loadNames } from "@/lib/read/search/names";

export type Why = Explanation<Named> & { person: Named; group: Named };

/**
 * Whether and why someone is an effective member, with the groups that the reader may not view masked.
 * It takes `read` on the group, except about oneself.
 */
export async function why(
  access: Access,
  groupRef: GroupRef,
  personRef: PersonRef,
  at?: At,
  withObstacles = true,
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
  const found = id ? await explain(group.id, id, at, withObstacles, veil) : undefined;
  // "No" might be wrong, and anything else would tell.
  if (!found?.member && veil?.partial.has(group.id)) refuse("forbidden.veiled", { group: group.displayName });
  // A member can be seen in the group's list. Whether anyone else exists is not this reader's to learn.
  if (!person || !found || !(found.member || person.findable))
    return refuse("person.notFound", { person: refText(personRef) }, "member");

  const ids: number[] = [];
  renamed(found, (id) => ids.push(id));
  const names = await loadNames(access, [person.id, group.id, ...ids]);
  return { ...renamed(found, names.member), person: names.member(person.id), group: names.member(group.id) };
}

function renamed<G>(found: Explanation<number>, name: (id: number) => G): Explanation<G> {
  const obstacle = (each: Obstacle<number>): Obstacle<G> => {
    if (each.type === "inactive") return each;
    return "factor" in each
      ? { ...each, group: name(each.group), factor: name(each.factor) }
      : { ...each, group: name(each.group), member: each.member === null ? null : name(each.member) };
  };
  return {
    ...found,
    paths: found.paths.map((path) =>
      path.map(({ group, rule }) => ({
        group: name(group),
        rule: rule && { operator: rule.operator, other: name(rule.other) },
      })),
    ),
    obstacles: found.obstacles.map(obstacle),
  };
}
