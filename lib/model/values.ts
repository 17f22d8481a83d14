import { keyOf, tidy } from "@/lib/base/normalize";
import { isEmail } from "./person";
import { refuse } from "./problems";

type Rule = { label: string; limit: number; required?: boolean; multiline?: boolean };

const RULES = {
  email: { label: "email address", limit: 254 },
  username: { label: "username", limit: 254 },
  firstName: { label: "first name", limit: 255 },
  lastName: { label: "last name", limit: 255 },
  displayName: { label: "name", limit: 255 },
  name: { label: "name", limit: 255, required: true },
  description: { label: "description", limit: 4000, multiline: true },
  externalId: { label: "external id", limit: 255 },
  types: { label: "type", limit: 255, required: true },
  attributeName: { label: "attribute’s name", limit: 255, required: true },
  attributeValue: { label: "attribute’s value", limit: 4000, multiline: true },
} satisfies Record<string, Rule>;

/** The text as it will be stored, or a refusal that names the field. */
export function checkText(field: keyof typeof RULES, raw: string): string {
  const { label, limit, required, multiline }: Rule = RULES[field];
  const text = tidy(raw);
  if (required && text === "") refuse("value.missing", { label }, field);
  if (text.length > limit) refuse("value.tooLong", { label, limit }, field);
  if ((multiline ? /[^\P{Cc}\t\r\n]/u : /\p{Cc}/u).test(text)) refuse("value.unprintable", { label }, field);
  return text;
}

export function checkOptional(field: "username" | "externalId" | "email", raw: string | null): string | null {
  const text = checkText(field, raw ?? "");
  // A few characters unfold into many, and it is the key that must fit its index.
  if (keyOf(text).length > 2 * RULES[field].limit) refuse("value.tooLong", RULES[field], field);
  return text || null;
}

export function checkEmail(raw: string | null): string | null {
  const email = checkOptional("email", raw);
  if (email !== null && !isEmail(email)) refuse("email.invalid", { value: email }, "email");
  return email;
}

/** One part of a path. */
export function checkName(raw: string): string {
  const name = checkText("name", raw);
  if (keyOf(name).includes(":")) refuse("name.hasColon", { value: name }, "name");
  return name;
}

/** Replaces the entries that `update` names, and removes those that it sets to null. */
export function mergeExtras(
  extras: Record<string, unknown>,
  update: Record<string, unknown> | undefined,
): Record<string, unknown> {
  if (!update) return extras;
  // PostgreSQL's jsonb holds neither a NUL nor half of a surrogate pair, both of which JSON writes as escapes.
  if (/(?<!\\)(?:\\\\)*\\u(?:0000|d[89a-f])/.test(JSON.stringify(update)))
    refuse("value.unprintable", { label: "value" }, "extras");
  return Object.fromEntries(Object.entries({ ...extras, ...update }).filter(([, value]) => value !== null));
}
