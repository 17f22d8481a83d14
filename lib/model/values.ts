import { keyOf, tidy } from "@/lib/base/normalize";
import { isEmail } from "./person";
import { refuse } from "./problems";

type Rule = { label: string; limit?: number; required?: boolean; multiline?: boolean };

const LINE_LENGTH = 255;
export const PARAGRAPHS = { limit: 4000, multiline: true };

/** The text as it will be stored, or a refusal that names the field. */
export function checkText(
  field: string,
  raw: string,
  { label, limit = LINE_LENGTH, required, multiline }: Rule,
): string {
  const text = tidy(raw);
  if (required && text === "") refuse("value.missing", { label }, field);
  if (text.length > limit) refuse("value.tooLong", { label, limit }, field);
  if ((multiline ? /[^\P{Cc}\t\r\n]/u : /\p{Cc}/u).test(text)) refuse("value.unprintable", { label }, field);
  return text;
}

/** For text that something is looked up by. Blank is null. */
export function checkKey(field: string, raw: string | null, { label, limit = LINE_LENGTH }: Rule): string | null {
  const text = checkText(field, raw ?? "", { label, limit });
  // A few characters unfold into many, and it is the key that must fit its index.
  if (keyOf(text).length > 2 * limit) refuse("value.tooLong", { label, limit }, field);
  return text || null;
}

export function checkEmail(raw: string | null, field = "email"): string | null {
  const email = checkKey(field, raw, { label: "email address", limit: 254 });
  if (email !== null && !isEmail(email)) refuse("email.invalid", { value: email }, field);
  return email;
}

/** One part of a path. */
export function checkName(raw: string, field = "name"): string {
  const name = checkText(field, raw, { label: "name", required: true });
  if (keyOf(name).includes(":")) refuse("name.hasColon", { value: name }, field);
  return name;
}

/** Replaces the entries that `update` names, and removes those that it sets to null. */
export function mergeExtras(extras: Record<string, unknown>, update: Record<string, unknown>): Record<string, unknown> {
  // PostgreSQL's jsonb holds neither a NUL nor half of a surrogate pair, both of which JSON writes as escapes.
  if (/(?<!\\)(?:\\\\)*\\u(?:0000|d[89a-f])/.test(JSON.stringify(update)))
    refuse("value.unprintable", { label: "value" }, "extras");
  return Object.fromEntries(Object.entries({ ...extras, ...update }).filter(([, value]) => value !== null));
}
