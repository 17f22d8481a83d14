import { type SQL, sql } from "drizzle-orm";
import { z } from "zod";
import { db } from "@/db/connection";
import type { Access } from "@/lib/access/access";
import { veilFor } from "@/lib/access/borrowing";
import { mayOnGroup } from "@/lib/access/policy-sql";
import { ListQuery, type Page } from "@/lib/base/page";
import { pageOf } from "@/lib/base/page-sql";
import { countEffective } from "@/lib/graph/members-sql";
import { inForce } from "@/lib/graph/time";
import type { Kind, Operator } from "@/lib/model/group";
import { findGroup } from "./read";

/** The page of each side. */
export const StructureQuery = z.object({
  above: ListQuery.shape.page,
  below: ListQuery.shape.page,
  uses: ListQuery.shape.page,
});
type StructureQuery = z.infer<typeof StructureQuery>;

export type Neighbour = {
  id: number;
  displayName: string;
  path: string;
  kind: Kind;
  /** How the lower of the two groups counts towards the upper. */
  relation: "member" | "union" | "intersection" | "included" | "excluded";
  /** Effective members, or null where the reader may not see them. */
  people: number | null;
};

export type Side = Page<Neighbour>;
export type Structure = { people: number; above: Side; below: Side };

/** The groups one step above and below, as far as the reader may see them. */
export async function readStructure(access: Access, groupId: number, pages: StructureQuery): Promise<Structure> {
  await findGroup(access, { id: groupId }, "read");
  const factorRelation = (factorId: SQL): SQL =>
    sql`case when c.operator <> 'complement' then c.operator when c.left_id = ${factorId} then 'included' else 'excluded' end`;
  const side = (edges: SQL, right: "read" | "view", page: number) => {
    const from = sql`from (${edges}) l(id, relation) join grp g using (id) where ${mayOnGroup(access, right)}`;
    return pageOf<Omit<Neighbour, "people"> & { readable: boolean }>(
      from,
      page,
      (window) => sql`select g.id, g.display_name, g.path, g.kind, l.relation, ${mayOnGroup(access, "read")} as readable
                      ${from} order by l.relation = 'excluded', g.sort_key, g.id ${window}`,
    );
  };
  const sides = await Promise.all([
    // What a group contains is a fact about its members, so a parent is shown only to those who may read it.
    side(
      sql`select m.group_id, 'member' from membership m where m.member_id = ${groupId} and ${inForce()}
          union all select c.group_id, ${factorRelation(sql`${groupId}`)} from composite c where ${groupId} in (c.left_id, c.right_id) and c.removed_by is null`,
      "read",
      pages.above,
    ),
    side(
      sql`select m.member_group_id, 'member' from membership m where m.group_id = ${groupId} and m.member_group_id is not null and ${inForce()}
          union all select factor, ${factorRelation(sql`factor`)} from composite c, unnest(array[c.left_id, c.right_id]) factor
          where c.group_id = ${groupId} and c.removed_by is null`,
      "view",
      pages.below,
    ),
  ]);
  const counts = await countEffective(
    db(),
    [groupId, ...sides.flatMap(({ rows }) => rows).flatMap(({ id, readable }) => (readable ? [id] : []))],
    undefined,
    { veil: await veilFor(access) },
  );
  const counted = (found: (typeof sides)[number]): Side => ({
    ...found,
    rows: found.rows.map(({ readable: _readable, ...group }) => ({ ...group, people: counts.get(group.id) ?? null })),
  });
  return { people: counts.get(groupId) ?? 0, above: counted(sides[0]), below: counted(sides[1]) };
}

/** How many people a composite of these two groups would have. */
export async function countRule(access: Access, operator: Operator, leftId: number, rightId: number): Promise<number> {
  await Promise.all([leftId, rightId].map((id) => findGroup(access, { id }, "read")));
  const veil = await veilFor(access);
  if (operator === "complement" && veil?.partial.has(rightId)) return 0;
  const imagined = new Map([[0, { operator, leftId, rightId }]]);
  return (await countEffective(db(), [0], undefined, { veil, imagined })).get(0) ?? 0;
}
