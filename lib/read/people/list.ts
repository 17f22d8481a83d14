import { sql } from "drizzle-orm";
import { z } from "zod";
import { allOf } from "@/db/sql";
import type { Access } from "@/lib/access/access";
import { seenAttributes } from "@/lib/access/attributes";
import { mayOnGroup, personIsVisible } from "@/lib/access/policy-sql";
import { ListQuery, type Page } from "@/lib/base/page";
import { direction, matches, pageOf } from "@/lib/base/page-sql";
import { inForce, timeOf } from "@/lib/graph/time";
import type { Attribute, AttributeValues } from "@/lib/model/attribute";
import { SITE_ROLES, type SiteRole } from "@/lib/model/person";
import { reasonOf } from "@/lib/model/problems";
import { compile } from "@/lib/read/query/compile";
import type { Condition } from "@/lib/read/query/condition";
import { NEVER } from "@/lib/read/query/condition";
import { personScope } from "@/lib/read/query/person-scope";
import { listAttributes } from "./attributes";
import { attributeTest } from "./filter";
import { ERASABLE, LOGIN, NAME } from "./person-sql";

export const PeopleQuery = ListQuery.extend({
  show: z
    .enum([...SITE_ROLES, "inactive", "deleted"])
    .optional()
    .catch(undefined),
  /** The names of the attributes to show, with commas. */
  columns: z.string().max(1000).catch(""),
  /** `NAME:TEXT`, for each attribute that must have this in its value. */
  with: z
    .union([
      z.array(z.string().max(300)).max(20),
      z
        .string()
        .max(300)
        .transform((one) => [one]),
    ])
    .catch([]),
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
  attributes: AttributeValues;
};

/** What was typed for an attribute: a part of free text, or else a whole value. One that no value could be finds nobody. */
function narrowing(typed: string, attributes: Attribute[]): Condition {
  const [, name, value = ""] = /^([^:]*):(.*)$/s.exec(typed) ?? [];
  const attribute = attributes.find((each) => each.name === name);
  if (!attribute) return NEVER;
  const isFree = (attribute.type === "text" || attribute.type === "list") && attribute.choices.length === 0;
  try {
    return attributeTest(attribute, { operator: value === "" ? "pr" : isFree ? "co" : "eq", value: value || null });
  } catch (error) {
    if (!reasonOf(error)) throw error;
    return NEVER;
  }
}

export async function listPeople(
  access: Access,
  { q, show, sort, dir, page, with: typed }: PeopleQuery,
): Promise<Page<PersonRow>> {
  const attributes = typed.length > 0 ? await listAttributes(access) : [];
  const narrowed = await compile({ all: typed.map((each) => narrowing(each, attributes)) }, personScope(access));
  const deleted = sql`${ERASABLE} and ${access.sysadmin}`;
  const shown =
    show === "deleted"
      ? deleted
      : allOf([sql`not p.deleted`, show === "inactive" ? sql`not p.active` : show && sql`p.site_role = ${show}`]);
  const from = sql`from person p where ${allOf([shown, personIsVisible(access), matches(sql`p.search`, q), narrowed])}`;
  const key = { name: sql`p.search`, login: sql`lower(${LOGIN})`, added: sql`p.id` }[sort];
  const order = sql`order by ${key} ${direction(dir)}, p.id ${direction(dir)}`;
  // The page is found by ids first, which a search by name can do from the index alone.
  return pageOf<PersonRow>(
    from,
    page,
    (window) => sql`
      select p.id, ${NAME} as name, ${LOGIN} as login, p.site_role, p.active, ${timeOf(sql`p.created_by`)} as created_at,
             ${seenAttributes(access)} as attributes,
             (select count(*) from membership m join grp g on g.id = m.group_id
              where m.member_id = p.id and ${inForce()} and ${mayOnGroup(access, "read")}) as groups
      from person p where p.id = any(array(select p.id ${from} ${order} ${window})) ${order}`,
  );
}
