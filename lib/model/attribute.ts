import { z } from "zod";
import { keyOf, tidy } from "@/lib/base/normalize";
import { listed, quoted } from "@/lib/base/words";
import type { ATTRIBUTE_FIELDS } from "./fields/attribute";
import type { RecordOf } from "./fields/field";
import { refuse } from "./problems";
import { checkText } from "./values";

export const ATTRIBUTE_TYPES = { text: "Text", number: "Number", date: "Date", list: "List" };
export type AttributeType = keyof typeof ATTRIBUTE_TYPES;

/** Everyone sees their own. */
export const SEEN_BY = {
  admins: "Administrators",
  leaders: "Administrators, PIs and lab managers",
  everyone: "Whoever can see the person",
};
export type SeenBy = keyof typeof SEEN_BY;

export const EDITED_BY = {
  sysadmins: "System administrators",
  admins: "Administrators",
  self: "Administrators and the person",
};
export type EditedBy = keyof typeof EDITED_BY;

export type Attribute = RecordOf<typeof ATTRIBUTE_FIELDS>;

export const AttributeValue = z.union([z.string(), z.number(), z.array(z.string())]);
export type AttributeValue = z.infer<typeof AttributeValue>;
export type AttributeValues = Record<string, AttributeValue>;

export const attributeKeys = ({ name, deleted }: Attribute): string[] => (deleted ? [] : [keyOf(name)]);

/** A filter or a file's header could not tell these from a person's or a membership's own fields. */
const RESERVED =
  /^(id|uuid|name|emails?|username|(first|last|display)name|externalid|siterole|active|groups?|membergroup|role|starts|ends|and|or|not|constructor)$/;

export function checkAttributeName(raw: string): string {
  const name = tidy(raw);
  if (!/^[a-z][\w-]{0,59}$/i.test(name)) refuse("attribute.badName", { value: name }, "name");
  if (RESERVED.test(name.toLowerCase().replace(/[_-]/g, ""))) refuse("attribute.reserved", { value: name }, "name");
  return name;
}

/** The value under this name, in whatever case the attribute spells it. */
export function valueNamed(values: AttributeValues, name: string): AttributeValue | undefined {
  const key = name.toLowerCase();
  return Object.entries(values).find(([held]) => held.toLowerCase() === key)?.[1];
}

/** As a cell or a form holds it, and as `checkValue` reads it back. */
export const valueText = (value: AttributeValue | undefined): string =>
  Array.isArray(value) ? value.join("; ") : String(value ?? "");

/** The names under which the two differ. */
export function differingNames(before: AttributeValues, after: AttributeValues): string[] {
  return Object.keys({ ...before, ...after }).filter(
    (name) => JSON.stringify(before[name]) !== JSON.stringify(after[name]),
  );
}

export const attributeField = (name: string): `attribute:${string}` => `attribute:${name}`;

const MOST_IN_LIST = 200;

/** The value as it will be stored, which is nothing for a blank, or a refusal that names the attribute. */
export function checkValue(attribute: Attribute, sent: AttributeValue | null): AttributeValue | undefined {
  const { name, displayName, type, choices } = attribute;
  const wrong = (value: string, expected: string): never =>
    refuse("attribute.badValue", { attribute: displayName, value, expected }, attributeField(name));
  const one = (raw: string): string => {
    const text = checkText(attributeField(name), raw, { label: quoted(displayName), limit: 1000 });
    if (text === "" || choices.length === 0) return text;
    const expected = choices.length > 10 ? "one of its choices" : `one of ${listed(choices.map(quoted))}`;
    return choices.find((choice) => keyOf(choice) === keyOf(text)) ?? wrong(text, expected);
  };
  if (sent === null) return undefined;
  if (type === "list") {
    const parts = Array.isArray(sent) ? sent : String(sent).split(/[;|\r\n]/);
    if (parts.length > MOST_IN_LIST) wrong(valueText(sent).slice(0, 200), `at most ${MOST_IN_LIST} values`);
    const values = [...new Set(parts.map(one).filter(Boolean))];
    return values.length > 0 ? values : undefined;
  }
  const text = Array.isArray(sent) ? wrong(valueText(sent).slice(0, 200), "one value") : one(String(sent));
  if (text === "" || type === "text") return text || undefined;
  if (type === "date") return isDay(text) ? text : wrong(text, "a date, written as YYYY-MM-DD");
  // With more digits it would come back rounded, and a comma may mark thousands as well as decimals.
  const isExact = /^[+-]?\d+(\.\d+)?$/.test(text) && text.replace(/\D/g, "").length <= 15;
  return typeof sent === "number" || isExact
    ? Number(text)
    : wrong(text, "a number such as 12 or 0.5, of up to 15 digits");
}

export const isDay = (text: string): boolean => z.iso.date().safeParse(text).success;
