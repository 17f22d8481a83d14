// A filter as the console shows it: rows of a field, a comparison and a value, in plain words.
import { quoted } from "@/lib/base/words";
import type { Attribute, AttributeType } from "./attribute";
import { type Filter, type FilterOperator, filterIn, type Test } from "./filter-syntax";
import { SITE_ROLE_LABELS } from "./person";

/** `choices` are values with their labels. Without any, the value is typed. */
export type FilterField = { name: string; label: string; type: AttributeType | "address"; choices: [string, string][] };

/** `blank` is `eq null`. */
export type RowComparison = FilterOperator | "blank";
export type FilterRow = { field: string; comparison: RowComparison; value: string };
export type FilterRows = { joinedBy: "and" | "or"; rows: FilterRow[] };

const OWN_FIELDS: FilterField[] = [
  { name: "email", label: "Email", type: "address", choices: [] },
  { name: "siteRole", label: "Site role", type: "text", choices: Object.entries(SITE_ROLE_LABELS) },
];

export const filterFields = (attributes: Attribute[]): FilterField[] => [
  ...attributes.map(({ name, displayName, type, choices }) => ({
    name,
    label: displayName,
    type,
    choices: choices.map((choice): [string, string] => [choice, choice]),
  })),
  ...OWN_FIELDS,
];

export const fieldNamed = (fields: FilterField[], name: string): FilterField | undefined =>
  fields.find((field) => field.name.toLowerCase() === name.toLowerCase());

type Words = Partial<Record<RowComparison, string>>;

const EQUALITY = { eq: "is", ne: "is not" };
const PARTS = { co: "contains", sw: "starts with", ew: "ends with" };
const ORDER = { gt: "is after", ge: "is on or after", lt: "is before", le: "is on or before" };
const PRESENCE = { pr: "is filled in", blank: "is blank" };

const COMPARISONS: Record<FilterField["type"], Words> = {
  text: { ...EQUALITY, ...PARTS, ...PRESENCE },
  list: { eq: "includes", ne: "does not include", ...PRESENCE },
  number: { ...EQUALITY, gt: "is more than", ge: "is at least", lt: "is less than", le: "is at most", ...PRESENCE },
  date: { ...EQUALITY, ...ORDER, ...PRESENCE },
  address: { ew: PARTS.ew, ...PRESENCE },
};

export const comparisonsOf = ({ type, choices }: FilterField): Words =>
  type === "text" && choices.length > 0 ? { ...EQUALITY, ...PRESENCE } : COMPARISONS[type];

export const takesValue = (comparison: RowComparison): boolean => !(comparison in PRESENCE);

function rowOf({ attribute, operator, value }: Test): FilterRow {
  const comparison = value !== null ? operator : operator === "eq" ? "blank" : "pr";
  return { field: attribute, comparison, value: value ?? "" };
}

/** "Department is “Biology”" */
export function testWords(test: Test, fields: FilterField[]): string {
  const { comparison, value } = rowOf(test);
  const field = fieldNamed(fields, test.attribute);
  const words = { ...EQUALITY, ...PARTS, ...ORDER, ...PRESENCE, ...(field && COMPARISONS[field.type]) }[comparison];
  const label = field?.choices.find(([choice]) => choice === value)?.[1] ?? value;
  return `${field?.label ?? test.attribute} ${words}${takesValue(comparison) ? ` ${quoted(label)}` : ""}`;
}

export function filterWords(filter: Filter, fields: FilterField[]): string {
  if (filter.kind === "test") return testWords(filter, fields);
  if (!("parts" in filter)) return `not (${filterWords(filter.inner, fields)})`;
  return filter.parts
    .map((part) => ("parts" in part ? `(${filterWords(part, fields)})` : filterWords(part, fields)))
    .join(` ${filter.kind} `);
}

export function filterOf({ joinedBy, rows }: FilterRows): string {
  const test = ({ field, comparison, value }: FilterRow): string =>
    takesValue(comparison)
      ? `${field} ${comparison} ${JSON.stringify(value.trim())}`
      : `${field} ${comparison === "pr" ? "pr" : "eq null"}`;
  return rows.map(test).join(` ${joinedBy} `);
}

/** Nothing for a filter that rows could not say exactly. */
export function rowsOf(text: string, fields: FilterField[]): FilterRows | undefined {
  const filter = parsedOrNot(text);
  if (!filter) return undefined;
  const rows: FilterRow[] = [];
  for (const part of "parts" in filter ? filter.parts : [filter]) {
    const field = part.kind === "test" && fieldNamed(fields, part.attribute);
    if (!field) return undefined;
    const { comparison, value } = rowOf(part);
    const isOffered = field.choices.length === 0 || field.choices.some(([choice]) => choice === value);
    const fits = takesValue(comparison) ? isOffered && value !== "" && value === value.trim() : true;
    if (!fits || !(comparison in comparisonsOf(field))) return undefined;
    rows.push({ field: field.name, comparison, value });
  }
  return { joinedBy: filter.kind === "or" ? "or" : "and", rows };
}

function parsedOrNot(text: string): Filter | undefined {
  try {
    return filterIn(text, (message) => {
      throw new SyntaxError(message);
    });
  } catch {
    return undefined;
  }
}
