import { sql } from "drizzle-orm";
import { z } from "zod";
import { allOf } from "@/db/sql";
import type { Access } from "@/lib/access/access";
import { mayOnGroup, personIsVisible } from "@/lib/access/policy-sql";
import { ListQuery, type Page } from "@/lib/base/page";
import { direction, matches, pageOf } from "@/lib/base/page-sql";
import { inForce, timeOf } from "@/lib/graph/time";
import { SITE_ROLES, type SiteRole } from "@/lib/model/person";
import { LOGIN, NAME } from "./person-sql";

export const PeopleQuery = ListQuery.extend({
  show: z
    .enum([...SITE_ROLES, "inactive"])
    .optional()
    .catch(undefined),
  sort: z.enum(["name", "login", "added"]).catch("name"),
});
export type PeopleQuery = z.infer<typeof PeopleQuery>;

export type PersonRow = {
  id: number;
  name: string;
  login: string;
  siteRole: SiteRole;
  active: boolean;
  createdAt: string;
  groups: number;
};

export function listPeople(access: Access, { q, show, sort, dir, page }: PeopleQuery): Promise<Page<PersonRow>> {
  const shown = show === "inactive" ? sql`not p.active` : show && sql`p.site_role = ${show}`;
  const from = sql`from person p where ${allOf([sql`not p.deleted`, personIsVisible(access), matches(sql`p.search`, q), shown])}`;
  const key = { name: sql`p.search`, login: sql`lower(${LOGIN})`, added: sql`p.id` }[sort];
  const order = sql`order by ${key} ${direction(dir)}, p.id ${direction(dir)}`;
  // The page is found by ids first, which a search by name can do from the index alone.
  return pageOf<PersonRow>(
    from,
    page,
    (window) => sql`
      select p.id, ${NAME} as name, ${LOGIN} as login, p.site_role, p.active, ${timeOf(sql`p.created_by`)} as created_at,
             (select count(*) from membership m join grp g on g.id = m.group_id
              where m.member_id = p.id and ${inForce()} and ${mayOnGroup(access, "read")}) as groups
      from person p where p.id = any(array(select p.id ${from} ${order} ${window})) ${order}`,
  );
}
