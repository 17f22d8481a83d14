import { sql } from "drizzle-orm";
import { z } from "zod";
import { allOf } from "@/db/sql";
import type { Access } from "@/lib/access/access";
import { mayOnGroup } from "@/lib/access/policy-sql";
import { ListQuery, OptionalId, type Page } from "@/lib/base/page";
import { direction, matches, pageOf } from "@/lib/base/page-sql";
import { inForce, timeOf } from "@/lib/graph/time";
import { KINDS, type Kind } from "@/lib/model/group";
import { NAME } from "@/lib/read/people/person-sql";
import { beneath, countDirectGroups, countDirectPeople, IS_COMPOSITE, needsPi } from "./group-sql";

export const GroupQuery = ListQuery.extend({
  folder: OptionalId,
  kind: z
    .enum([...KINDS, "needsPi"])
    .optional()
    .catch(undefined),
  sort: z.enum(["name", "kind", "members", "changed"]).catch("name"),
});
export type GroupQuery = z.infer<typeof GroupQuery>;

export type GroupRow = {
  id: number;
  displayName: string;
  path: string;
  kind: Kind;
  /** Null where the reader may not see the members. Counts are of direct members in force. */
  details: {
    isComposite: boolean;
    needsPi: boolean;
    leaders: string[];
    people: number;
    groups: number;
    changedAt: string;
  } | null;
};

/** A search looks in every folder; otherwise the list is of everything beneath the chosen one. */
export function listGroups(access: Access, query: GroupQuery): Promise<Page<GroupRow>> {
  const mayRead = mayOnGroup(access, "read");
  const ofKind =
    query.kind === "needsPi" ? sql`${needsPi()} and ${mayRead}` : query.kind && sql`g.kind = ${query.kind}`;
  const from = sql`from grp g where ${allOf([sql`not g.deleted`, mayOnGroup(access, "view"), query.q ? matches(sql`g.search`, query.q) : beneath(query.folder), ofKind])}`;
  const [people, groups] = [countDirectPeople(sql`g.id`, inForce()), countDirectGroups(access, sql`g.id`, inForce())];
  const key = {
    name: sql`g.search`,
    kind: sql`g.kind`,
    members: sql`case when ${mayRead} then ${people} + ${groups} else -1 end`,
    changed: sql`case when ${mayRead} then ${timeOf(sql`g.changed_by`)} else 'epoch' end`,
  }[query.sort];
  const leaders = sql`array(select ${NAME} from membership m join person p on p.id = m.person_id
    where m.group_id = g.id and m.role <> 'member' and ${inForce()} and p.active and (m.role = 'pi' or g.kind <> 'lab') order by p.search limit 3)`;
  const order =
    query.sort === "name"
      ? sql`sort_key ${direction(query.dir)}, g.id ${direction(query.dir)}`
      : sql`sort_key ${direction(query.dir)}, g.search, g.id`;
  return pageOf<GroupRow>(
    from,
    query.page,
    (window) => sql`
      select g.id, g.display_name, g.path, g.kind, case when ${mayRead} then jsonb_build_object(
        'isComposite', ${IS_COMPOSITE}, 'needsPi', ${needsPi()}, 'leaders', ${leaders}, 'changedAt', ${timeOf(sql`g.changed_by`)},
        'people', ${people},
        'groups', ${groups}) end as details
      from (select g.*, ${key} as sort_key ${from} order by ${order} ${window}) g order by ${order}`,
  );
}
