// From a parsed filter to a condition, by what each attribute is and where it is kept.

import { tidy } from "@/lib/base/normalize";
import { quoted } from "@/lib/base/words";
import type { Filter, Test } from "@/lib/model/filter-syntax";
import { ALWAYS, type Collation, type Condition, type Field, NEVER } from "@/lib/read/query/condition";
import type { Leaf } from "@/lib/read/query/filter";
import { COMPARATORS, combined } from "@/lib/read/query/filter";
import { type Attribute, type Chain, descend, lastOf, named, type ResourceType, resolve } from "./attributes";
import { invalid } from "./errors";

/** Where each sub-attribute of one element of a list is kept. */
export type Element = (name: string) => Field;

/** Where a resource's attributes are kept. */
export type Binding = {
  /** Of a list, the value to sort by. */
  field(names: string[]): Field;
  some(list: string, where: (element: Element) => Condition): Condition;
  /** By attribute, what a resource must also meet to be found by `eq`. */
  claims?: Record<string, Condition>;
};

export const NO_VALUE: Field = { constant: null };
/** Always has a value, which is worked out on reading and so cannot be searched or sorted by. */
export const DERIVED: Field = { constant: "derived" };
const ABSENT: Binding = { field: () => NO_VALUE, some: () => NEVER };

export const namesOf = (chain: Attribute[]): string[] => chain.map(({ name }) => name);

export function collationOf({ type, caseExact }: Attribute): Collation {
  return type === "dateTime" ? "instant" : caseExact || type === "boolean" ? "exact" : "caseless";
}

/** A complex attribute stands for its `value`. */
export function simplest(chain: Chain): Chain {
  const value = named(lastOf(chain).subAttributes, "value");
  return value ? [...chain, value] : chain;
}

/** An attribute that only one of the `others` has counts as absent. */
export function conditionOf(filter: Filter, type: ResourceType, binding: Binding, others: ResourceType[]): Condition {
  return combined(filter, (leaf) => {
    const own = resolve(type, leaf.attribute);
    const chain = own ?? others.map((other) => resolve(other, leaf.attribute)).find(Boolean) ?? unknown(leaf);
    const source = own ? binding : ABSENT;
    if (leaf.kind === "test")
      return chain[0].multiValued ? testList(leaf, chain, source) : testOne(leaf, chain, source);
    const parent = lastOf(chain);
    if (parent.multiValued) return source.some(parent.name, (element) => elementCondition(leaf.inner, parent, element));
    return elementCondition(leaf.inner, parent, (name) => source.field([...namesOf(chain), name]));
  });
}

/** For what stands between brackets. */
export function elementCondition(filter: Filter, parent: Attribute, element: Element): Condition {
  return combined(filter, (leaf) => {
    const [sub] = descend(parent.subAttributes, leaf.attribute) ?? [];
    return sub && leaf.kind === "test" ? test(leaf, sub, element(sub.name)) : unknown(leaf);
  });
}

function unknown({ attribute }: Leaf): never {
  return invalid("invalidFilter", `There is no attribute ${quoted(attribute)} to filter by.`);
}

/** `pr`, `ne null` and `eq null` ask only whether there is a value. */
function presence({ operator, attribute }: Test, present: Condition): Condition {
  if (operator === "pr" || operator === "ne") return present;
  return operator === "eq" ? { not: present } : invalid("invalidFilter", `${attribute} ${operator} needs a value.`);
}

function testOne(leaf: Test, chain: Chain, source: Binding): Condition {
  const present = (within: Chain): Condition => {
    const { subAttributes } = lastOf(within);
    if (!subAttributes) return { has: source.field(namesOf(within)) };
    return { any: subAttributes.map((sub) => present([...within, sub])) };
  };
  if (leaf.value === null) return presence(leaf, present(chain));
  const simple = simplest(chain);
  const matches = test(leaf, lastOf(simple), source.field(namesOf(simple)));
  const claim = leaf.operator === "eq" && source.claims?.[chain[0].name];
  return claim ? { all: [matches, claim] } : matches;
}

function testList(leaf: Test, chain: Chain, source: Binding): Condition {
  const some = (where: (element: Element) => Condition): Condition => source.some(chain[0].name, where);
  const [, given] = chain;
  if (leaf.value === null)
    return presence(
      leaf,
      some((element) => (given ? { has: element(given.name) } : ALWAYS)),
    );
  const sub = lastOf(simplest(chain));
  // Checked here too, because a list that the type lacks never asks for its condition.
  test(leaf, sub, NO_VALUE);
  const matches = some((element) => test(leaf, sub, element(sub.name)));
  return leaf.operator === "ne" ? { any: [matches, { not: some(() => ALWAYS) }] } : matches;
}

function test(leaf: Test, attribute: Attribute, field: Field): Condition {
  const { operator, value } = leaf;
  if (value === null || operator === "pr") return presence(leaf, { has: field });
  if (operator === "ne") return { not: test({ ...leaf, operator: "eq" }, attribute, field) };
  const { type, name } = attribute;
  const orders = ["gt", "ge", "lt", "le"].includes(operator);
  const fits = operator === "eq" || (type !== "boolean" && type !== (orders ? "binary" : "dateTime"));
  if (!fits || attribute.subAttributes || field === DERIVED)
    invalid("invalidFilter", `${name} cannot be compared with ${operator}.`);
  const typed =
    type === "boolean"
      ? /^(?:true|false)$/.exec(value.toLowerCase())?.[0]
      : type === "dateTime"
        ? instantIn(value)
        : value;
  if (typed === undefined) invalid("invalidFilter", `${name} is a ${type}, and ${quoted(value)} is not.`);
  const comparing = (text: string): Condition => ({
    field,
    is: COMPARATORS[operator],
    value: text,
    as: collationOf(attribute),
  });
  // Muster's own fields are tidied as they are stored, and the rest are kept as they were sent.
  const isAsSent = "extra" in field || "attribute" in field;
  if (operator !== "eq" || isAsSent || tidy(typed) === typed) return comparing(typed);
  return "column" in field ? comparing(tidy(typed)) : { any: [comparing(typed), comparing(tidy(typed))] };
}

/** In UTC, to the microsecond. Without an offset it is in UTC already. */
function instantIn(text: string): string | undefined {
  const [, day, time = "00:00:00", fraction = "", offset = "Z"] =
    /^(\d{4}-\d\d-\d\d)(?:T(\d\d:\d\d:\d\d)(?:\.(\d+))?(Z|[+-]\d\d:\d\d)?)?$/.exec(text.toUpperCase()) ?? [];
  const whole = new Date(day ? `${day}T${time}${offset}` : Number.NaN);
  const year = whole.getUTCFullYear();
  return year >= 1 && year <= 9999
    ? `${whole.toISOString().slice(0, 20)}${fraction.padEnd(6, "0").slice(0, 6)}Z`
    : undefined;
}
