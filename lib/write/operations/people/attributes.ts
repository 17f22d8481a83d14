// The values of a person's attributes, however they are sent.
import { mayEditAttribute, maySeeAttribute } from "@/lib/access/attributes";
import { keepsPeople } from "@/lib/access/policy";
import { keyOf } from "@/lib/base/normalize";
import {
  type Attribute,
  type AttributeValue,
  type AttributeValues,
  attributeField,
  checkValue,
  isDay,
  valueNamed,
  valueText,
} from "@/lib/model/attribute";
import type { PersonFields } from "@/lib/model/intents/people";
import { nameOf, type Person } from "@/lib/model/person";
import { reason, refuse } from "@/lib/model/problems";
import { SCIM_ATTRIBUTES } from "@/lib/model/scim-attributes";
import type { Draft } from "@/lib/write/draft/draft";
import { addAttribute, findAttribute } from "@/lib/write/operations/attributes/define";

export type Sent = {
  given: PersonFields["attributes"];
  /** What came inside `extras.scim`, if that was sent. It is sent whole, so one that it lacks is cleared. */
  scim?: Map<string, string>;
  /** One that `scim` lacks stays instead. */
  isPatch?: boolean;
  /** From a file, whose other columns still count where the actor may not edit this one. */
  fromFile?: boolean;
};

export function withAttributes(draft: Draft, person: Person, { given = {}, scim, isPatch, fromFile }: Sent): Person {
  const values = new Map(Object.entries(person.attributes));
  const set = ({ name }: Attribute, value: AttributeValue | undefined): unknown =>
    value === undefined ? values.delete(name) : values.set(name, value);
  const settled = new Set<string>();

  for (const { name, displayName } of scim ? SCIM_ATTRIBUTES : []) {
    if (isPatch && !scim?.has(name)) continue;
    const [text = "", held] = [scim?.get(name), valueText(valueNamed(person.attributes, name))];
    const also = Object.entries(given).find(([key]) => key.toLowerCase() === name.toLowerCase());
    // Muster's JSON has these in both places. Where the two differ, the one that was edited is the one that is meant.
    if (also && text && valueText(also[1] ?? "") !== text) {
      const value = text === held ? valueText(also[1] ?? "") : text;
      draft.warn(reason("attribute.differs", { attribute: displayName, person: nameOf(person), value }));
    }
    if (text === held || (also && !text)) continue;
    if (also) settled.add(also[0]);
    if (!draft.access.sysadmin && !(person.id < 0 && keepsPeople(draft.access))) {
      if (person.id > 0) refuse("forbidden.attribute", { attribute: displayName });
      draft.warnOnce(reason("attribute.ignored", { attribute: displayName }));
      continue;
    }
    const attribute = findAttribute(draft, name) ?? addAttribute(draft, name, { displayName });
    // A provider must read back exactly what it sent.
    const isFree = attribute.type === "text" && attribute.choices.length === 0;
    const isListed = also?.[1] && valueText(also[1]) === text;
    set(attribute, isFree ? text || undefined : checkValue(attribute, isListed ? also[1] : text));
  }

  for (const [name, value] of Object.entries(given)) {
    if (settled.has(name)) continue;
    const attribute = findAttribute(draft, name);
    if (!attribute || !maySeeAttribute(draft.access, attribute, person.id))
      return refuse("attribute.unknown", { attribute: name }, attributeField(name));
    if (JSON.stringify(value) === JSON.stringify(values.get(attribute.name) ?? null)) continue;
    const facts = { attribute: attribute.displayName };
    if (mayEditAttribute(draft.access, attribute, person.id)) {
      const checked = checkValue(attribute, value);
      const [earlier, stored] = [
        values.get(attribute.name),
        draft.people.before(person.id)?.attributes[attribute.name],
      ].map(valueText);
      if (fromFile && earlier !== stored && earlier !== valueText(checked))
        draft.warnOnce(
          reason(
            "attribute.differs",
            { ...facts, person: nameOf(person), value: valueText(checked) },
            attributeField(name),
          ),
        );
      set(attribute, checked);
    } else if (fromFile) draft.warnOnce(reason("attribute.ignored", facts, attributeField(name)));
    else refuse("forbidden.attribute", facts, attributeField(name));
  }
  return values.size + Object.keys(person.attributes).length === 0
    ? person
    : { ...person, attributes: Object.fromEntries(values) };
}

/** Of values that are coming back from the past, those that still have an attribute to fit. */
export function stillFitting(draft: Draft, values: AttributeValues): AttributeValues {
  const fits = (name: string, value: AttributeValue): boolean => {
    const attribute = findAttribute(draft, name);
    if (attribute?.name !== name) return false;
    const isChoice = (each: unknown): boolean =>
      attribute.choices.some((choice) => keyOf(choice) === keyOf(String(each)));
    if (attribute.choices.length > 0 && ![value].flat().every(isChoice)) return false;
    if (typeof value !== "string") return attribute.type === (Array.isArray(value) ? "list" : "number");
    return attribute.type === "text" || (attribute.type === "date" && isDay(value));
  };
  return Object.fromEntries(Object.entries(values).filter(([name, value]) => fits(name, value)));
}
