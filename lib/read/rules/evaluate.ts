// A condition on people, decided in memory. `query/compile.ts` says the same in SQL, and a test holds the two together.
import type { AttributeValue } from "@/lib/model/attribute";
import type { Person } from "@/lib/model/person";
import { askable } from "@/lib/read/query/compile";
import type { Column, Comparator, Comparison, Condition, Field } from "@/lib/read/query/condition";

/** As much of a person as a rule may ask about. */
export type Details = Pick<Person, "email" | "username" | "externalId" | "siteRole" | "active" | "attributes">;

/** `element` is the value of a list that is being asked about. */
type Reading<Value> = (person: Details, element?: string) => Value;

const COLUMNS: Partial<Record<Column, Reading<string | null>>> = {
  email: ({ email }) => email,
  login: ({ username, email }) => username ?? email,
  externalId: ({ externalId }) => externalId,
  siteRole: ({ siteRole }) => siteRole,
  active: ({ active }) => String(active),
};

export function evaluator(condition: Condition): Reading<boolean> {
  if ("all" in condition || "any" in condition) {
    const decides = "any" in condition;
    const parts = (decides ? condition.any : condition.all).map(evaluator);
    return (person) => {
      for (const part of parts) if (part(person) === decides) return decides;
      return !decides;
    };
  }
  if ("not" in condition) {
    const inner = evaluator(condition.not);
    return (person) => !inner(person);
  }
  if ("has" in condition) {
    const read = reading(condition.has);
    return (person) => read(person) !== null;
  }
  if ("is" in condition) {
    const [read, holds] = [reading(condition.field), comparing(condition)];
    return (person, element) => {
      const value = read(person, element);
      return value !== null && holds(String(value));
    };
  }
  if (!("some" in condition) || typeof condition.some === "string") return beyondRules();
  const [read, inner] = [reading(condition.some), evaluator(condition.where)];
  return (person) => {
    const list = read(person);
    return Array.isArray(list) && list.some((element) => inner(person, element));
  };
}

function beyondRules(): never {
  throw new Error("A rule asks for something that only the database could answer.");
}

function reading(field: Field): Reading<AttributeValue | null> {
  if ("extra" in field) return (_, element) => element ?? null;
  if (!("attribute" in field)) return ("column" in field && COLUMNS[field.column]) || beyondRules();
  const name = field.attribute;
  return ({ attributes }) => (Object.hasOwn(attributes, name) ? (attributes[name] ?? null) : null);
}

let last = { text: "", lowered: "" };

/** A letter at a time, as PostgreSQL lowers them. Rule after rule asks about the same value, so the last is kept. */
function lowered(text: string): string {
  if (text !== last.text)
    last = { text, lowered: text.normalize("NFC").replaceAll("İ", "i").replaceAll("Σ", "σ").toLowerCase() };
  return last.lowered;
}

const ORDERS: Partial<Record<Comparator, (lead: number) => boolean>> = {
  equals: (lead) => lead === 0,
  ">": (lead) => lead > 0,
  ">=": (lead) => lead >= 0,
  "<": (lead) => lead < 0,
  "<=": (lead) => lead <= 0,
};

function comparing({ is, value, as }: Comparison): (stored: string) => boolean {
  const collated = as === "caseless" ? lowered : (text: string) => text;
  const wanted = collated(askable(value));
  if (is === "contains") return (stored) => collated(stored).includes(wanted);
  if (is === "startsWith") return (stored) => collated(stored).startsWith(wanted);
  if (is === "endsWith") return (stored) => collated(stored).endsWith(wanted);
  const inOrder = ORDERS[is] ?? beyondRules();
  if (as === "number") return (stored) => inOrder(Number(stored) - Number(value));
  if (is === "equals") return (stored) => collated(stored) === wanted;
  // By code points, which JavaScript's own order is not.
  const bytes = Buffer.from(wanted);
  return (stored) => inOrder(Buffer.compare(Buffer.from(collated(stored)), bytes));
}
