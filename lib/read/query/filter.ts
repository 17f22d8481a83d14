// From a parsed filter to a condition, whatever it is about.
import type { Filter, FilterOperator } from "@/lib/model/filter-syntax";
import type { Comparator, Condition } from "./condition";

/** By a filter's operator. */
export const COMPARATORS: Record<Exclude<FilterOperator, "pr" | "ne">, Comparator> = {
  eq: "equals",
  co: "contains",
  sw: "startsWith",
  ew: "endsWith",
  gt: ">",
  ge: ">=",
  lt: "<",
  le: "<=",
};

export type Leaf = Extract<Filter, { attribute: string }>;

export function combined(filter: Filter, each: (leaf: Leaf) => Condition): Condition {
  if ("attribute" in filter) return each(filter);
  if (filter.kind === "not") return { not: combined(filter.inner, each) };
  const parts = filter.parts.map((part) => combined(part, each));
  return filter.kind === "and" ? { all: parts } : { any: parts };
}
