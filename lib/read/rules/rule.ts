// A group's filter as a rule: what it asks about, what it may ask about, and whom it passes.
import type { Attribute } from "@/lib/model/attribute";
import type { Test } from "@/lib/model/filter-syntax";
import { testsIn } from "@/lib/model/filter-syntax";
import { refuse } from "@/lib/model/problems";
import { attributeNamed, columnNamed, parsedFilter, peopleCondition } from "@/lib/read/people/filter";
import type { Column } from "@/lib/read/query/condition";
import { type Details, evaluator } from "./evaluate";

export type Rule = {
  columns: Column[];
  attributes: Attribute[];
  /** Nobody passes who is deactivated or deleted, so that no rule brings a leaver back. */
  passes: (person: Details & { deleted?: boolean }) => boolean;
};

/** The names in a filter that are not those of a person's own fields. */
export const attributeNamesIn = (filter: string): string[] =>
  testsIn(parsedFilter(filter)).flatMap(({ attribute }) => (columnNamed(attribute) ? [] : attribute));

/** Refuses a filter that cannot be a rule. `known` must hold every attribute that it names. */
export function ruleOf(filter: string, known: Attribute[]): Rule {
  const parsed = parsedFilter(filter);
  const condition = peopleCondition(parsed, known);
  const [columns, attributes] = [new Set<Column>(), new Set<Attribute>()];
  for (const test of testsIn(parsed)) {
    const [column, attribute] = [columnNamed(test.attribute), attributeNamed(known, test.attribute)];
    if (column) columns.add(usableColumn(column, test));
    else if (attribute) attributes.add(usableAttribute(attribute, test));
  }
  const holds = evaluator(condition);
  return {
    columns: [...columns],
    attributes: [...attributes],
    passes: (person) => person.active && !person.deleted && holds(person),
  };
}

function usableColumn(column: Column, { attribute, operator, value }: Test): Column {
  const isEquality = operator === "eq" || operator === "ne";
  if (column === "uuid" || (column === "externalId" && isEquality && value !== null))
    refuse("rule.namesOnePerson", { attribute }, "filter");
  // Only a mailbox's owner can sign in by it, so its domain is not for choosing. Without a username, the address is that too.
  if (column === "email" || column === "login") {
    const isSound = isEquality || operator === "pr" || (operator === "ew" && /^\.|@/.test(value ?? ""));
    if (!isSound) refuse("rule.looseAddress", { attribute }, "filter");
  } else if (column !== "externalId" && column !== "siteRole" && column !== "active")
    refuse("rule.selfEdited", { attribute }, "filter");
  return column;
}

function usableAttribute(attribute: Attribute, { value }: Test): Attribute {
  if (attribute.editedBy === "self") refuse("rule.selfEdited", { attribute: attribute.displayName }, "filter");
  // With more it would be compared rounded.
  if (attribute.type === "number" && (value ?? "").replace(/\D/g, "").length > 15)
    refuse("filter.invalid", { reason: `A number for ${attribute.name} has at most 15 digits.` }, "filter");
  return attribute;
}
