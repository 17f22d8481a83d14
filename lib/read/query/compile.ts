import { type SQL, sql } from "drizzle-orm";
import { lower } from "@/db/letter-case";
import { allOf, instantOf, texts } from "@/db/sql";
import type { Access } from "@/lib/access/access";
import { personIsVisible } from "@/lib/access/policy-sql";
import { keyOf } from "@/lib/base/normalize";
import { matches } from "@/lib/base/page-sql";
import { UUID } from "@/lib/model/refs";
import { FULL_NAME } from "@/lib/read/people/person-sql";
import type { Collation, Column, Comparison, Condition, Field, Keys, Relation } from "./condition";

/** What the names in a condition stand for. */
export type Scope = {
  access: Access;
  columns: Partial<Record<Column, SQL>>;
  /** For a column, an indexed condition that holds wherever the column equals the value. */
  probes?: Partial<Record<Column, (value: string) => SQL>>;
  /** For a column that is the instant of a change, that change's id. */
  changeIds?: Partial<Record<Column, SQL>>;
  extras?: SQL;
  attributes?: SQL;
  keyed?: (keys: Keys) => SQL;
  beneath?: (folderIds: number[]) => SQL;
  relations?: Partial<Record<Relation, (where: Condition) => Promise<SQL>>>;
};

/** SQL that is true where the condition holds, and false or null elsewhere. Every value is a parameter. */
export async function compile(condition: Condition, scope: Scope): Promise<SQL> {
  // In turn, since a part may run queries, and none may outlive a refusal of another.
  const each = async (parts: Condition[]): Promise<SQL[]> => {
    const compiled: SQL[] = [];
    for (const part of parts) compiled.push(await compile(part, scope));
    return compiled;
  };
  if ("all" in condition) return sql`(${allOf(await each(condition.all))})`;
  if ("any" in condition) return sql`(${sql.join([sql`false`, ...(await each(condition.any))], sql` or `)})`;
  if ("not" in condition) return sql`(${await compile(condition.not, scope)} is not true)`;
  if ("has" in condition) return sql`(${await compileField(condition.has, scope)} is not null)`;
  if ("is" in condition) return compare(condition, scope);
  if ("keys" in condition) return orFalse(scope.keyed?.(condition.keys));
  if ("beneath" in condition) return orFalse(scope.beneath?.(condition.beneath));
  if ("matches" in condition) return orFalse(scope.columns.search && matches(scope.columns.search, condition.matches));
  if (typeof condition.some === "string") return orFalse(await scope.relations?.[condition.some]?.(condition.where));
  const inner = await compile(condition.where, { access: scope.access, columns: {}, extras: sql`e.element` });
  return sql`exists (select from ${elements("extra" in condition.some ? extraAt(scope, condition.some.extra) : attributeOf(scope, condition.some.attribute))} where ${inner})`;
}

/** A row meets no condition about something that its kind does not have. */
const orFalse = (condition: SQL | undefined): SQL => sql`(${condition ?? sql`false`})`;

const extraAt = ({ extras = sql`null::jsonb` }: Scope, path: string[]): SQL => sql`(${extras} #> ${texts(path)})`;

const attributeOf = ({ attributes = sql`null::jsonb` }: Scope, name: string): SQL =>
  sql`(${attributes} -> (select name from attribute where name_key = ${keyOf(name)} and not deleted))`;

function elements(list: SQL): SQL {
  return sql`jsonb_array_elements(case jsonb_typeof(${list}) when 'array' then ${list} end) with ordinality e(element, place)`;
}

export async function compileField(field: Field, scope: Scope): Promise<SQL> {
  const each = async (parts: Field[], separator: SQL): Promise<SQL> =>
    sql.join(await Promise.all(parts.map((part) => compileField(part, scope))), separator);
  if ("column" in field) return scope.columns[field.column] ?? sql`null::text`;
  if ("extra" in field) return sql`nullif(${scope.extras ?? sql`null::jsonb`} #>> ${texts(field.extra)}, '')`;
  if ("attribute" in field) return sql`(${attributeOf(scope, field.attribute)} #>> '{}')`;
  if ("constant" in field) return sql`${field.constant}::text`;
  if ("joined" in field) return sql`(${await each(field.joined, sql` || `)})`;
  if ("firstOf" in field) return sql`coalesce(${await each(field.firstOf, sql`, `)})`;
  if ("when" in field)
    return sql`case when ${await compile(field.when, scope)}
               then ${await each([field.use, field.otherwise ?? { constant: null }], sql` else `)} end`;
  if ("list" in field)
    return sql`(select e.element ->> ${field.key}::text from ${elements(extraAt(scope, field.list))}
                order by (e.element -> ${field.preferring}::text = 'true') is not true, e.place limit 1)`;
  const uuid = await compileField(field.nameOf, scope);
  return sql`(select named.name
              from (select p.uuid, coalesce(nullif(p.display_name, ''), ${FULL_NAME}) as name from person p
                    where not p.deleted and ${personIsVisible(scope.access)}) named
              where named.uuid = case when ${uuid} ~ ${UUID.source} then (${uuid})::uuid end)`;
}

function collated(value: SQL, as: Collation): SQL {
  if (as === "instant") return value;
  if (as === "number") return sql`(${value})::numeric`;
  return as === "exact" ? sql`(${value})` : lower(sql`normalize(${value})`);
}

/** In the order of code points, whatever the server's locale. */
export function ordered(value: SQL, as: Collation): SQL {
  return as === "instant" || as === "number" ? collated(value, as) : sql`${collated(value, as)} collate "C"`;
}

/** PostgreSQL cannot be asked about a NUL or half a character, and nothing stored holds either. */
export const askable = (text: string): string => text.toWellFormed().replaceAll("\0", "\ufffd");

async function compare({ field, is, value: raw, as }: Comparison, scope: Scope): Promise<SQL> {
  const value = askable(is === "resembles" ? `%${raw.replace(/[\\_]/g, "\\$&")}%` : raw);
  const stored = await compileField(field, scope);
  const left = collated(stored, as);
  const right = as === "instant" ? instantOf(value) : collated(sql`${value}::text`, as);
  switch (is) {
    case "equals":
      return sql`(${allOf(["column" in field && scope.probes?.[field.column]?.(value), sql`${left} = ${right}`])})`;
    case "contains":
      return sql`(strpos(${left}, ${right}) > 0)`;
    case "resembles":
      return sql`(${left} like ${right})`;
    case "startsWith":
      return sql`starts_with(${left}, ${right})`;
    case "endsWith":
      return sql`starts_with(reverse(${left}), reverse(${right}))`;
    default: {
      // Among the changes first, in place of looking up the instant of every row.
      const changeId = as === "instant" && "column" in field && scope.changeIds?.[field.column];
      if (changeId) return sql`(${changeId} in (select id from change where at ${sql.raw(is)} ${right}))`;
      return sql`(${ordered(stored, as)} ${sql.raw(is)} ${right})`;
    }
  }
}
