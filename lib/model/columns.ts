// Select lists that give the domain's own row types.
import { type SQL, sql } from "drizzle-orm";
import { toSnakeCase } from "drizzle-orm/casing";
import { ATTRIBUTE_FIELDS } from "./fields/attribute";
import type { FieldSpec, FieldTable } from "./fields/field";
import { fieldsOf } from "./fields/field";
import { FOLDER_FIELDS } from "./fields/folder";
import { GROUP_FIELDS } from "./fields/group";
import type { TermName } from "./fields/membership";
import { MEMBERSHIP_FIELDS, TERMS } from "./fields/membership";
import { PERSON_FIELDS } from "./fields/person";

const columnOf = (alias: string, name: string): SQL => sql.raw(`${alias}.${toSnakeCase(name)}`);

/** `adapt` may put other SQL in the place of a field's own, or leave the field out. */
export function selectFields(
  table: FieldTable,
  alias: string,
  adapt: (value: SQL, field: FieldSpec, name: string) => SQL | undefined = (value) => value,
): SQL {
  const list = fieldsOf(table).flatMap(([name, field]) => {
    const value = adapt(field.select ? sql.raw(field.select) : columnOf(alias, name), field, name);
    return value ? [sql`${value} as ${sql.identifier(toSnakeCase(name))}`] : [];
  });
  return sql.join(list, sql`, `);
}

/** A field's blank value as a constant. */
export function blankSql({ blank }: Pick<FieldSpec, "blank">): SQL {
  if (blank === null) return sql`null`;
  return sql.raw(`'${typeof blank === "string" ? blank : Array.isArray(blank) ? "{}" : JSON.stringify(blank)}'`);
}

/** A `Person`, from `person p`. */
export const PERSON = selectFields(PERSON_FIELDS, "p");

/** An `Attribute`, from `attribute t`. */
export const ATTRIBUTE = selectFields(ATTRIBUTE_FIELDS, "t");

/** A `Folder`, from `folder f`. */
export const FOLDER = selectFields(FOLDER_FIELDS, "f");

/** A `Group`, from `grp g`. */
export const GROUP = selectFields(GROUP_FIELDS, "g");

/** A `Grant`, from `access_grant a`. */
export const GRANT = sql`case when a.group_id is null then 'folder' else 'group' end as "on",
  coalesce(a.group_id, a.folder_id) as target_id, a.holder_id, a.privilege`;

/** The columns of a membership's terms. `orPlain` is for an outer join that may have found no row. */
export function termColumns(alias: string, { orPlain = false } = {}): SQL {
  return selectFields(MEMBERSHIP_FIELDS as Record<TermName, Pick<FieldSpec, "blank">>, alias, (value, term) =>
    orPlain ? sql`coalesce(${value}, ${blankSql(term)})` : value,
  );
}

/** The `membership` row called `alias` is `PLAIN_MEMBERSHIP`. */
export function isPlain(alias: string): SQL {
  const tests = TERMS.map(([name, term]) => sql`${columnOf(alias, name)} is not distinct from ${blankSql(term)}`);
  return sql`(${columnOf(alias, "personId")} is not null and ${sql.join(tests, sql` and `)})`;
}

/** JSON for `membershipOf`, from the `membership` row called `alias`, or null where an outer join found none. */
export function termsJson(alias: string): SQL {
  const pairs = TERMS.map(([name, { isInstant }]) => {
    const value = columnOf(alias, name);
    const written = isInstant ? sql`to_char(${value} at time zone 'UTC', 'YYYY-MM-DD"T"HH24:MI:SS.MS"Z"')` : value;
    return sql`${sql.raw(`'${name}'`)}, ${written}`;
  });
  return sql`case when ${columnOf(alias, "groupId")} is null then null when ${isPlain(alias)} then '{}'
    else jsonb_build_object('isGroup', ${columnOf(alias, "personId")} is null, ${sql.join(pairs, sql`, `)}) end`;
}
