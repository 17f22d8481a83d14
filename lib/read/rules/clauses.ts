// Why? for groups that follow a filter: which of its clauses hold for one person.
import { sql } from "drizzle-orm";
import { db } from "@/db/connection";
import { firstRow, ints, rows } from "@/db/sql";
import type { Access } from "@/lib/access/access";
import { mayOnGroup } from "@/lib/access/policy-sql";
import { edgesBelow, effectiveEdges } from "@/lib/graph/load-graph";
import type { Attribute } from "@/lib/model/attribute";
import { PERSON } from "@/lib/model/columns";
import { filterFields, filterWords, testWords } from "@/lib/model/filter-rows";
import type { Filter } from "@/lib/model/filter-syntax";
import type { Person } from "@/lib/model/person";
import { listAttributes } from "@/lib/read/people/attributes";
import { parsedFilter, peopleCondition } from "@/lib/read/people/filter";
import type { Named } from "@/lib/read/search/named";
import { loadNames } from "@/lib/read/search/names";
import { evaluator } from "./evaluate";
import { withSeenFilters } from "./shown";

export type Clause = { words: string; holds: boolean; parts: Clause[] };

/** `clause` is null where the filter names something that the reader may not see. */
export type RuleVerdict = { group: Named; clause: Clause | null };

const MOST_RULES = 5;
const JOINS = { and: "All of these", or: "Any of these", not: "Not this" };

/**
 * For those of the groups that follow a filter and that the reader may read. The caller has found that the reader may ask
 * about this person.
 */
export async function verdictsOn(access: Access, personId: number, groupIds: number[]): Promise<RuleVerdict[]> {
  const ruled = await rows<{ id: number; filter: string | null }>(
    db(),
    sql`select g.id, g.filter from unnest(${ints(new Set(groupIds))}) with ordinality asked(id, place) join grp g using (id)
        where g.filter is not null and not g.deleted and ${mayOnGroup(access, "read")} order by place limit ${MOST_RULES}`,
  );
  if (ruled.length === 0) return [];
  const [groups, attributes, person, names] = await Promise.all([
    withSeenFilters(access, ruled),
    listAttributes(access),
    firstRow<Person>(db(), sql`select ${PERSON} from person p where p.id = ${personId} and not p.deleted`),
    loadNames(
      access,
      ruled.map(({ id }) => id),
    ),
  ]);
  if (!person) return [];
  return groups.map(({ id, filter }) => ({
    group: names.member(id),
    clause: filter ? clauseOf(parsedFilter(filter), attributes, person) : null,
  }));
}

function clauseOf(filter: Filter, attributes: Attribute[], person: Person): Clause {
  const holds = evaluator(peopleCondition(filter, attributes))(person);
  if (filter.kind === "test") return { words: testWords(filter, filterFields(attributes)), holds, parts: [] };
  const parts = ("parts" in filter ? filter.parts : [filter.inner]).map((part) => clauseOf(part, attributes, person));
  return { words: JOINS[filter.kind === "within" ? "and" : filter.kind], holds, parts };
}

/** The group and those beneath it, any of whose rules could have let someone in. */
export async function withThoseBeneath(groupId: number): Promise<number[]> {
  return [groupId, ...(await edgesBelow(db(), [groupId], effectiveEdges())).map(({ childId }) => childId)];
}

/** For a filter that the reader has been shown. */
export async function wordsOfFilter(access: Access, filter: string): Promise<string> {
  return filterWords(parsedFilter(filter), filterFields(await listAttributes(access)));
}
