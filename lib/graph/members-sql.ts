import { type SQL, sql } from "drizzle-orm";
import type { Reader } from "@/db/connection";
import { ints, rows } from "@/db/sql";
import { entry } from "@/lib/base/maps";
import type { Composite, Operator } from "@/lib/model/group";
import { dormantAmong } from "./dormancy";
import { compositeOf, edgesBelow, effectiveEdges } from "./load-graph";
import { type At, inForce, present } from "./time";
import type { Veil } from "./veil";
import { behind } from "./veil";

/** `imagined` adds composites that are not stored, under ids of the caller's choosing. */
type Seen = { veil?: Veil; imagined?: Map<number, Composite> };

const SET_OPERATION: Record<Operator, SQL> = {
  union: sql`union`,
  intersection: sql`intersect`,
  complement: sql`except`,
};

/** `sources` are the groups whose people flow into one unconditionally. That walk stops at composites. */
type Flattened = { composites: Map<number, Composite>; sources: (groupId: number) => number[] };

async function flatten(
  reader: Reader,
  groupIds: number[],
  at?: At,
  { veil, imagined = new Map() }: Seen = {},
): Promise<Flattened> {
  const composites = new Map(imagined);
  const children = new Map<number, number[]>();
  const factors = [...imagined.values()].flatMap(({ leftId, rightId }) => [leftId, rightId]);
  const edges = await edgesBelow(reader, [...groupIds, ...factors], effectiveEdges(at));
  const dormant = await dormantAmong(reader, [...groupIds, ...factors, ...edges.map(({ childId }) => childId)], at);
  for (const edge of behind(veil, edges)) {
    const composite = compositeOf(edge);
    if (composite) composites.set(edge.parentId, composite);
    else entry(children, edge.parentId, () => []).push(edge.childId);
  }
  const sources = (groupId: number): number[] => {
    const found = new Set([groupId]);
    for (const id of found) for (const child of children.get(id) ?? []) found.add(child);
    return [...found].filter((id) => !dormant.has(id));
  };
  return { composites, sources };
}

/**
 * A query for `(group_id, person_id)`: each effective member of each of these groups, once. The graph beneath is
 * read first and flattened here, so that PostgreSQL is left with plain set operations.
 */
export async function effectiveMembersSql(reader: Reader, groupIds: number[], at?: At, seen?: Seen): Promise<SQL> {
  return membersSql(await flatten(reader, groupIds, at, seen), groupIds, at);
}

function membersSql({ composites, sources }: Flattened, groupIds: number[], at?: At): SQL {
  const directPeople = sql`m.person_id is not null and ${inForce(at)}`;
  const definitions = new Map<number, SQL>();
  const define = (id: number, { operator, leftId, rightId }: Composite): SQL => {
    const name = sql.raw(`"composite ${id}"`);
    // The factors are defined first, which gives the order that WITH needs.
    if (!definitions.has(id))
      definitions.set(id, sql`${name} as ((${peopleIn(leftId)}) ${SET_OPERATION[operator]} (${peopleIn(rightId)}))`);
    return name;
  };
  const peopleIn = (groupId: number): SQL => {
    const all = sources(groupId);
    const direct = sql`select m.person_id from membership m where m.group_id = any(${ints(all)}) and ${directPeople}`;
    const computed = all.flatMap((id) => {
      const composite = composites.get(id);
      return composite ? [sql`select person_id from ${define(id, composite)}`] : [];
    });
    return sql.join([direct, ...computed], sql` union all `);
  };

  const pairs = groupIds.flatMap((target) => sources(target).map((source) => ({ target, source })));
  const parts = [
    sql`select pair.target as group_id, m.person_id
        from unnest(${ints(pairs.map((pair) => pair.target))}, ${ints(pairs.map((pair) => pair.source))}) pair(target, source)
        join membership m on m.group_id = pair.source and ${directPeople}`,
  ];
  for (const [id, composite] of composites) {
    const targets = pairs.flatMap((pair) => (pair.source === id ? [pair.target] : []));
    if (targets.length > 0)
      parts.push(sql`select target, person_id from unnest(${ints(targets)}) target, ${define(id, composite)}`);
  }
  const defined = definitions.size > 0 ? sql`with ${sql.join([...definitions.values()], sql`, `)}` : sql``;
  return sql`${defined} select distinct group_id, person_id from (${sql.join(parts, sql` union all `)}) found
             where ${present(sql`found.person_id`, at)}`;
}

/** How many people are effective members of each group. The caller has checked that they may be read. */
export async function countEffective(
  reader: Reader,
  groupIds: number[],
  at?: At,
  seen?: Seen,
): Promise<Map<number, number>> {
  if (groupIds.length === 0) return new Map();
  const flattened = await flatten(reader, groupIds, at, seen);
  const alike = await drawingAlike(reader, flattened, groupIds, at);
  const members = membersSql(flattened, [...new Set(alike.values())], at);
  const found = await rows<{ groupId: number; people: number }>(
    reader,
    sql`select group_id, count(*) as people from (${members}) e group by group_id`,
  );
  const counts = new Map(found.map(({ groupId, people }) => [groupId, people]));
  return new Map([...alike].map(([id, counted]) => [id, counts.get(counted) ?? 0]));
}

/** For each group, the first that draws its people from just the same places, as those that wrap "everyone" do. */
async function drawingAlike(
  reader: Reader,
  { composites, sources }: Flattened,
  groupIds: number[],
  at?: At,
): Promise<Map<number, number>> {
  const bare = await rows<{ id: number }>(
    reader,
    sql`select id from unnest(${ints(new Set(groupIds.flatMap(sources)))}) g(id)
        where not exists (select from membership m where m.group_id = g.id and m.person_id is not null and ${inForce(at)} offset 0)`,
  );
  const idle = new Set(bare.flatMap(({ id }) => (composites.has(id) ? [] : id)));
  const firsts = new Map<string, number>();
  return new Map(
    groupIds.map((id) => {
      const places = sources(id).filter((source) => !idle.has(source));
      return [id, entry(firsts, places.sort().join(), () => id)];
    }),
  );
}
