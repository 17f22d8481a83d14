import { type SQL, sql } from "drizzle-orm";
import { z } from "zod";
import { db } from "@/db/connection";
import { allOf, ints, rows } from "@/db/sql";
import type { Access } from "@/lib/access/access";
import { mayOnGroup } from "@/lib/access/policy-sql";
import { ListQuery, OptionalChoice, OptionalId, type Page } from "@/lib/base/page";
import { direction, type Listed, matches, pageOfList, wholeList } from "@/lib/base/page-sql";
import { inForce, timeOf } from "@/lib/graph/time";
import type { Kind } from "@/lib/model/group";
import { GROUP_FILTER, KIND_FILTER } from "@/lib/model/list-filters";
import { NAME } from "@/lib/read/people/person-sql";
import { rememberedList } from "@/lib/read/remembered";
import { likelyMatches } from "@/lib/read/search/likely";
import { beneath, FOLLOWS_RULE, LEADS, LOST_LEADER, needsPi, UNLED } from "./group-sql";
import { allSizes, emptyGroups, largest, type Sizes, sizesOf } from "./sizes";

export const GroupQuery = ListQuery.extend({
  folder: OptionalId,
  kind: OptionalChoice(KIND_FILTER.choices),
  show: OptionalChoice(GROUP_FILTER.choices),
  sort: z.enum(["name", "kind", "members", "changed"]).catch("name"),
});
export type GroupQuery = z.infer<typeof GroupQuery>;

export type GroupRow = {
  id: number;
  displayName: string;
  path: string;
  kind: Kind;
  /** The reader is not in it, and may join. */
  isOpen: boolean;
  /** Likewise, and may ask to. */
  mayAsk: boolean;
  /** Null where the reader may not see the members. */
  details: { followsRule: boolean; lostLeader: boolean; leaders: string[]; people: number; changedAt: string } | null;
};

/** Those that the reader may read. `lost` is for one that has had a leader. */
export function unledGroups(access: Access): Promise<{ id: number; lost: boolean }[]> {
  return rememberedList(access, "unled groups", "groups", ({ reader }, among) =>
    rows<{ id: number; lost: boolean }>(
      reader,
      sql`select g.id, ${LOST_LEADER} as lost from grp g where ${among(sql`g.id`)} and not g.deleted and ${mayOnGroup(access, "read")} and ${UNLED}`,
    ),
  );
}

/** Those who edit the members anyway have the list for that. */
const isOpen = (access: Access, by: "optin" | "request"): SQL =>
  sql`(${mayOnGroup(access, by)} and not ${mayOnGroup(access, "update")} and g.kind <> 'entity' and not ${FOLLOWS_RULE}
    and not exists (select from membership m where m.group_id = g.id and m.member_id = ${access.actor.personId ?? 0} and ${inForce()}))`;

/** With more than this many, it is quicker to test the groups in their order until a page is full. */
const MOST_LISTED = 5000;

/** `total` is how many pass, where that is known. */
async function shownSql(access: Access, show: GroupQuery["show"]): Promise<{ test?: SQL; total?: number }> {
  if (!show) return {};
  if (show === "open") return { test: sql`${isOpen(access, "optin")} or ${isOpen(access, "request")}` };
  const found = await (show === "empty" ? emptyGroups : unledGroups)(access);
  const test =
    show === "unled" && found.length > MOST_LISTED
      ? sql`${mayOnGroup(access, "read")} and ${UNLED}`
      : sql`g.id = any(${ints(found.map(({ id }) => id))})`;
  return { test, total: found.length };
}

/** A search looks in every folder; otherwise the list is of everything beneath the chosen one. */
async function listed(
  access: Access,
  { q, folder, kind, show, sort, dir }: GroupQuery,
): Promise<Listed & { sizes?: Sizes }> {
  const mayRead = mayOnGroup(access, "read");
  const [shown, likely] = await Promise.all([shownSql(access, show), likelyMatches("groups", q, MOST_LISTED)]);
  const where = allOf([
    sql`not g.deleted and ${mayOnGroup(access, "view")}`,
    q ? matches(sql`g.search`, q) : beneath(folder),
    kind === "needsPi" ? sql`${needsPi()} and ${mayRead}` : kind && sql`g.kind = ${kind}`,
    shown.test,
    likely && sql`g.id = any(${ints(likely)})`,
  ]);
  const sizes = sort === "members" ? await allSizes(access) : undefined;
  const isWholeSite = access.sysadmin && !q && !folder && !kind && !show;
  const sized = (upTo?: number): SQL => {
    if (!sizes) return sql``;
    const few = isWholeSite && dir === "desc" && upTo ? largest(sizes, upTo) : undefined;
    const given = few ?? sizes;
    return sql`${few ? sql`join` : sql`left join`} unnest(${ints(given.keys())}, ${ints(given.values())}) size(id, people) on size.id = g.id`;
  };
  const key = {
    name: sql`g.sort_key`,
    kind: sql`g.kind`,
    members: sql`case when ${mayRead} then coalesce(size.people, 0) else -1 end`,
    changed: sql`case when ${mayRead} then ${timeOf(sql`g.changed_by`)} else 'epoch' end`,
  }[sort];
  const ties = sort === "name" ? sql`g.id ${direction(dir)}` : sql`g.sort_key, g.id`;
  return {
    sizes,
    total:
      shown.total === undefined || q || folder || kind
        ? sql`(select count(*) from grp g where ${where})`
        : sql`${shown.total}::int`,
    keys: (window, upTo) =>
      sql`select g.id from grp g ${sized(upTo)} where ${where} order by ${key} ${direction(dir)}, ${ties} ${window}`,
  };
}

/** For groups from the reader's own list, and in their order. `counted` spares counting them again. */
export async function groupRows(access: Access, keys: { id: number }[], counted?: Sizes): Promise<GroupRow[]> {
  const ids = keys.map(({ id }) => id);
  const leaders = sql`array(select ${NAME} from membership m join person p on p.id = m.person_id where ${LEADS} order by p.sort_key limit 3)`;
  const [found, sizes] = await Promise.all([
    rows<GroupRow>(
      db(),
      sql`select g.id, g.display_name, g.path, g.kind, ${isOpen(access, "optin")} as is_open, ${isOpen(access, "request")} as may_ask, case when ${mayOnGroup(access, "read")} then jsonb_build_object(
            'followsRule', ${FOLLOWS_RULE}, 'lostLeader', ${LOST_LEADER}, 'leaders', ${leaders}, 'changedAt', ${timeOf(sql`g.changed_by`)}) end as details
          from unnest(${ints(ids)}) with ordinality k(id, place) join grp g using (id) order by k.place`,
    ),
    counted ?? sizesOf(access, ids),
  ]);
  return found.map((row) => ({ ...row, details: row.details && { ...row.details, people: sizes.get(row.id) ?? 0 } }));
}

export async function listGroups(access: Access, query: GroupQuery): Promise<Page<GroupRow>> {
  const list = await listed(access, query);
  return pageOfList(list, query.page, (keys: { id: number }[]) => groupRows(access, keys, list.sizes));
}

export async function matchingGroups(access: Access, query: GroupQuery): Promise<{ id: number }[]> {
  return wholeList(await listed(access, query));
}
