import { type SQL, sql } from "drizzle-orm";
import { z } from "zod";
import { db } from "@/db/connection";
import { lower } from "@/db/letter-case";
import { allOf, ints, rows } from "@/db/sql";
import type { Access } from "@/lib/access/access";
import { seenAttributes } from "@/lib/access/attributes";
import { mayOnGroup, personIsVisible } from "@/lib/access/policy-sql";
import { ListQuery, OptionalChoice, type Page } from "@/lib/base/page";
import type { Listed } from "@/lib/base/page-sql";
import { direction, matches, pageOfList, wholeList } from "@/lib/base/page-sql";
import { groupNotEnded, withinDates } from "@/lib/graph/dormancy";
import { inForce, notEnded, onRecord, timeOf } from "@/lib/graph/time";
import type { Attribute, AttributeValues } from "@/lib/model/attribute";
import { PEOPLE_FILTER } from "@/lib/model/list-filters";
import type { SiteRole } from "@/lib/model/person";
import { reasonOf } from "@/lib/model/problems";
import { compile } from "@/lib/read/query/compile";
import type { Condition } from "@/lib/read/query/condition";
import { NEVER } from "@/lib/read/query/condition";
import { personScope } from "@/lib/read/query/person-scope";
import { rememberedList } from "@/lib/read/remembered";
import { likelyMatches } from "@/lib/read/search/likely";
import { listAttributes } from "./attributes";
import { attributeTest } from "./filter";
import { ERASABLE, LOGIN, NAME } from "./person-sql";

export const PeopleQuery = ListQuery.extend({
  show: OptionalChoice(PEOPLE_FILTER.choices),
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
  sort: z.enum(["name", "lastName", "login", "added"]).catch("name"),
});
export type PeopleQuery = z.infer<typeof PeopleQuery>;

export type PersonRow = {
  id: number;
  name: string;
  login: string;
  email: string | null;
  username: string | null;
  firstName: string;
  lastName: string;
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

/** Those who are active, and neither in a group that the reader may read nor about to be. */
export function grouplessPeople(access: Access): Promise<{ id: number }[]> {
  return rememberedList(access, "people in no group", "people", ({ reader }, among) =>
    rows<{ id: number }>(
      reader,
      sql`select p.id from person p where ${among(sql`p.id`)} and not p.deleted and p.active and ${personIsVisible(access)} and not exists (
            select from membership m join grp g on g.id = m.group_id
            where m.member_id = p.id and ${onRecord()} and ${notEnded()} and ${groupNotEnded(sql`g.id`)} and ${mayOnGroup(access, "read")})`,
    ),
  );
}

async function shownSql(access: Access, show: PeopleQuery["show"]): Promise<SQL> {
  if (show === "deleted") return sql`${ERASABLE} and ${access.sysadmin}`;
  if (show === "groupless") {
    const ids = (await grouplessPeople(access)).map(({ id }) => id);
    return sql`not p.deleted and p.id in (select unnest(${ints(ids)}))`;
  }
  return allOf([sql`not p.deleted`, show === "inactive" ? sql`not p.active` : show && sql`p.site_role = ${show}`]);
}

const FEW_FOUND = 1000;

/**
 * Left to itself the planner walks the index of the order, and fetches every person, which pays only when so many match
 * that the page soon fills.
 */
async function searched({ q, show }: Pick<PeopleQuery, "q" | "show">): Promise<{ test: SQL; few: boolean }> {
  const test = matches(sql`p.search`, q);
  const ids = show === "deleted" ? undefined : await likelyMatches("people", q, FEW_FOUND);
  return { test: allOf([ids && sql`p.id = any(${ints(ids)})`, test]), few: !!ids };
}

async function listed(access: Access, { q, show, sort, dir, with: typed }: PeopleQuery): Promise<Listed> {
  const attributes = typed.length > 0 ? await listAttributes(access) : [];
  const narrowed = await compile({ all: typed.map((each) => narrowing(each, attributes)) }, personScope(access));
  const { test, few } = await searched({ q, show });
  const from = sql`from person p where ${allOf([await shownSql(access, show), personIsVisible(access, { few }), test, narrowed])}`;
  const key = { name: sql`p.sort_key`, lastName: sql`p.last_name_key`, login: lower(LOGIN), added: sql`p.id` }[sort];
  return {
    total: sql`(select count(*) ${from})`,
    keys: (window) => sql`select p.id ${from} order by ${key} ${direction(dir)}, p.id ${direction(dir)} ${window}`,
  };
}

/** For people from the reader's own list, and in their order. */
export function personRows(access: Access, keys: { id: number }[]): Promise<PersonRow[]> {
  return rows<PersonRow>(
    db(),
    sql`select p.id, ${NAME} as name, ${LOGIN} as login, p.email, p.username, p.first_name, p.last_name, p.site_role, p.active,
               ${timeOf(sql`p.created_by`)} as created_at, ${seenAttributes(access)} as attributes,
               (select count(*) from membership m join grp g on g.id = m.group_id
                where m.member_id = p.id and ${inForce()} and ${withinDates(sql`g.id`)} and ${mayOnGroup(access, "read")}) as groups
        from unnest(${ints(keys.map(({ id }) => id))}) with ordinality k(id, place) join person p using (id) order by k.place`,
  );
}

export async function listPeople(access: Access, query: PeopleQuery): Promise<Page<PersonRow>> {
  return pageOfList(await listed(access, query), query.page, (keys: { id: number }[]) => personRows(access, keys));
}

export async function matchingPeople(access: Access, query: PeopleQuery): Promise<{ id: number }[]> {
  return wholeList(await listed(access, query));
}

/** The attributes that the list has a column for. */
export function attributeColumns({ columns, with: typed }: PeopleQuery, attributes: Attribute[]): Attribute[] {
  const shown = [...columns.split(","), ...typed.map((each) => each.split(":")[0])];
  return attributes.filter(({ name }) => shown.includes(name));
}
