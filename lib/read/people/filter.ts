// A filter on people, in SCIM's syntax and by the names of Muster's own fields and of the site's attributes.
import { quoted } from "@/lib/base/words";
import { type Attribute, isDay } from "@/lib/model/attribute";
import { type Filter, filterIn, type Test } from "@/lib/model/filter-syntax";
import { refuse } from "@/lib/model/problems";
import type { Collation, Column, Condition, Field } from "@/lib/read/query/condition";
import { COMPARATORS, combined } from "@/lib/read/query/filter";

const fail = (reason: string): never => refuse("filter.invalid", { reason }, "filter");

/** By name in lower case. SCIM's own names are known too. */
const COLUMNS = new Map<string, Column>([
  ["uuid", "uuid"],
  ["email", "email"],
  ["emails", "email"],
  ["emails.value", "email"],
  ["username", "login"],
  ["firstname", "firstName"],
  ["name.givenname", "firstName"],
  ["lastname", "lastName"],
  ["name.familyname", "lastName"],
  ["displayname", "label"],
  ["externalid", "externalId"],
  ["siterole", "siteRole"],
  ["active", "active"],
]);

export const columnNamed = (name: string): Column | undefined => COLUMNS.get(name.toLowerCase());

export const attributeNamed = (attributes: Attribute[], name: string): Attribute | undefined =>
  attributes.find((each) => each.name.toLowerCase() === name.toLowerCase());

export const parsedFilter = (text: string): Filter => filterIn(text, fail);

/** `attributes` are those that the reader may see. To name any other is refused, as if there were none such. */
export const peopleFilter = (text: string, attributes: Attribute[]): Condition =>
  peopleCondition(parsedFilter(text), attributes);

export function peopleCondition(filter: Filter, attributes: Attribute[]): Condition {
  return combined(filter, (leaf) => {
    if (leaf.kind !== "test") return fail(`${quoted(leaf.attribute)} takes no brackets. Compare it with a value.`);
    const column = columnNamed(leaf.attribute);
    if (column === "active" && leaf.value !== null && !/^(true|false)$/i.test(leaf.value))
      fail("active is true or false.");
    if (column === "externalId") return idTest(leaf, { column }, "exact");
    if (column) return (column === "uuid" ? idTest : tested)(leaf, { column }, "caseless");
    const attribute = attributeNamed(attributes, leaf.attribute);
    return attribute
      ? attributeTest(attribute, leaf)
      : fail(`There is no attribute ${quoted(leaf.attribute)} to filter by.`);
  });
}

/** A merged record's id is equal to the survivor's. */
function idTest({ operator, value }: Test, field: Field, as: Collation): Condition {
  if (value === null || (operator !== "eq" && operator !== "ne")) return tested({ operator, value }, field, as);
  const own = tested({ operator: "eq", value }, field, as);
  const either: Condition = { any: [own, { some: "mergedRecords", where: own }] };
  return operator === "eq" ? either : { not: either };
}

/** A list meets a test if any of its values does, and `ne` if none is equal. */
export function attributeTest(attribute: Attribute, test: Pick<Test, "operator" | "value">): Condition {
  const { name, type } = attribute;
  const { operator, value } = test;
  if (operator === "ne" && value !== null) return { not: attributeTest(attribute, { operator: "eq", value }) };
  if (type === "text" || value === null) return tested(test, { attribute: name }, "caseless");
  if (type === "list") return { some: { attribute: name }, where: tested(test, { extra: [] }, "caseless") };
  const fits = type === "date" ? isDay(value) : /^[+-]?\d{1,30}(\.\d{1,30})?$/.test(value);
  if (["co", "sw", "ew"].includes(operator)) fail(`${name} is a ${type}, and cannot be compared with ${operator}.`);
  if (!fits) fail(`${name} is a ${type}${type === "date" ? " (YYYY-MM-DD)" : ""}, and ${quoted(value)} is not.`);
  return tested(test, { attribute: name }, type === "date" ? "exact" : "number");
}

function tested({ operator, value }: Pick<Test, "operator" | "value">, field: Field, as: Collation): Condition {
  if (operator === "pr" || (operator === "ne" && value === null)) return { has: field };
  if (value === null) return operator === "eq" ? { not: { has: field } } : fail(`${operator} needs a value.`);
  if (operator === "ne") return { not: { field, is: "equals", value, as } };
  return { field, is: COMPARATORS[operator], value, as };
}
