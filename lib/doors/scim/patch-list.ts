import { isDeepStrictEqual } from "node:util";
import { withShortRuns } from "@/lib/base/normalize";
import { equalities } from "@/lib/model/filter-syntax";
import type { Comparator, Condition } from "@/lib/read/query/condition";
import { type Attribute, named } from "./attributes";
import { elementCondition } from "./conditions";
import { invalid } from "./errors";
import type { Operation } from "./operations";
import { checkLength, compact, type Entries, listIn, readList, readObject, readValue } from "./values";

/** The list after one operation on it. Elements that the operation leaves alone keep their identity. */
export function patchList(elements: Entries[], operation: Operation): Entries[] {
  const [list, sub] = operation.target;
  const next = operation.filter || sub ? patchMatches(elements, operation) : patchWhole(elements, operation);
  const preferred = next.findLast((element) => element.primary && !elements.includes(element));
  return checkLength(list, next).map((element) =>
    preferred && element !== preferred && element.primary ? { ...element, primary: false } : element,
  );
}

function patchWhole(elements: Entries[], { op, target: [list], value }: Operation): Entries[] {
  const given = readList(list, value);
  if (op === "replace") return given;
  if (op === "remove") {
    const isListed = (element: Entries): boolean =>
      given.some((one) => (one.value ? same(list, one, element, "value") : isDeepStrictEqual(one, element)));
    return value == null ? [] : elements.filter((element) => !isListed(element));
  }
  const next = [...elements];
  for (const one of given) {
    const twin = next.findIndex((element) =>
      one.value
        ? same(list, one, element, "value") && same(list, one, element, "type")
        : isDeepStrictEqual(one, element),
    );
    if (twin < 0) next.push(one);
    else next[twin] = { ...next[twin], ...one };
  }
  return next;
}

function same(list: Attribute, a: Entries, b: Entries, key: string): boolean {
  const exact = !!named(list.subAttributes, key)?.caseExact;
  return comparable(a[key] ?? "", exact) === comparable(b[key] ?? "", exact);
}

function patchMatches(elements: Entries[], operation: Operation): Entries[] {
  const { op, target, filter } = operation;
  const [list, sub] = target;
  const condition = filter && elementCondition(filter, list, (name) => ({ extra: [name] }));
  const matches = (element: Entries): boolean => !condition || holds(condition, element);
  const edit = (change: (element: Entries) => Entries): Entries[] =>
    elements.flatMap<Entries>((element) => (matches(element) ? (compact(change(element)) ?? []) : element));

  const given = op === "remove" ? undefined : givenIn(operation);
  if (!given) return op === "add" && !sub ? elements : edit((element) => (sub ? { ...element, [sub.name]: null } : {}));
  if (elements.some(matches)) return edit((element) => (op === "replace" && !sub ? given : { ...element, ...given }));

  // Entra sets `addresses[type eq "work"].locality` on someone who has no work address yet.
  const tests = filter ? equalities(filter, "and") : [];
  if (!tests) invalid("noTarget", `Nothing in ${list.name} matches the filter.`);
  return [
    ...elements,
    { ...readObject(list, Object.fromEntries(tests.map((test) => [test.attribute, test.value]))), ...given },
  ];
}

function givenIn({ target: [list, sub], value }: Operation): Entries | undefined {
  if (sub) return compact({ [sub.name]: readValue(sub, value) });
  if (listIn(value).length > 1) invalid("invalidValue", `A filter on ${list.name} takes one value, not a list.`);
  return readList(list, value)[0];
}

const comparable = (value: unknown, exact: boolean): string =>
  exact ? String(value) : withShortRuns(String(value)).normalize().toLowerCase();

const COMPARE: Partial<Record<Comparator, (stored: string, wanted: string) => boolean>> = {
  equals: (stored, wanted) => stored === wanted,
  contains: (stored, wanted) => stored.includes(wanted),
  startsWith: (stored, wanted) => stored.startsWith(wanted),
  endsWith: (stored, wanted) => stored.endsWith(wanted),
  ">": (stored, wanted) => stored > wanted,
  ">=": (stored, wanted) => stored >= wanted,
  "<": (stored, wanted) => stored < wanted,
  "<=": (stored, wanted) => stored <= wanted,
};

/** For a condition on the keys of one element. */
function holds(condition: Condition, element: Entries): boolean {
  if ("all" in condition) return condition.all.every((part) => holds(part, element));
  if ("any" in condition) return condition.any.some((part) => holds(part, element));
  if ("not" in condition) return !holds(condition.not, element);
  if (!("has" in condition || "is" in condition)) return false;
  const field = "has" in condition ? condition.has : condition.field;
  const stored = "extra" in field ? element[field.extra.join()] : undefined;
  if (stored === undefined || "has" in condition) return stored !== undefined;
  const exact = condition.as === "exact";
  return !!COMPARE[condition.is]?.(comparable(stored, exact), comparable(condition.value, exact));
}
