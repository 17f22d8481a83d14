import { isDeepStrictEqual } from "node:util";
import { requireSysadmin } from "@/lib/access/policy";
import { keyOf } from "@/lib/base/normalize";
import { capitalised } from "@/lib/base/words";
import { type Attribute, checkAttributeName } from "@/lib/model/attribute";
import { ATTRIBUTE_FIELDS } from "@/lib/model/fields/attribute";
import { blankOf, withInput } from "@/lib/model/fields/field";
import type { AttributeFields } from "@/lib/model/intents/attributes";
import type { IntentOf } from "@/lib/model/intents/intent";
import { refuse } from "@/lib/model/problems";
import { listFor } from "@/lib/write/draft/cache";
import type { Draft } from "@/lib/write/draft/draft";
import { requireStillUsable } from "@/lib/write/operations/rules/filter";

export const authorizeDefining = (draft: Draft): void => requireSysadmin(draft.access, "define attributes");

export const findAttribute = (draft: Draft, name: string): Attribute | null => draft.attributes.byKey(keyOf(name));

export function defineAttribute(draft: Draft, { name, fields, overwrite }: IntentOf<"attribute.define">): number {
  const existing = findAttribute(draft, name);
  // A PI may send back the file that they exported.
  if (existing && overwrite && isDeepStrictEqual(withFields(existing, fields), existing)) return existing.id;
  authorizeDefining(draft);
  if (!existing) return addAttribute(draft, name, fields).id;
  if (overwrite) return updateAttribute(draft, { name, fields });
  return isDeepStrictEqual(withFields(existing, fields), existing)
    ? existing.id
    : refuse("attribute.nameTaken", { attribute: existing.name }, "name");
}

export function addAttribute(draft: Draft, name: string, fields: AttributeFields): Attribute {
  return putAttribute(
    draft,
    withFields({ ...blankOf(ATTRIBUTE_FIELDS), id: draft.newId(), name: checkAttributeName(name) }, fields),
  );
}

export function updateAttribute(draft: Draft, { name, fields }: Omit<IntentOf<"attribute.update">, "type">): number {
  return putAttribute(draft, withFields(holdAttribute(draft, name), fields)).id;
}

export function deleteAttribute(draft: Draft, { name }: IntentOf<"attribute.delete">): number {
  return putAttribute(draft, { ...holdAttribute(draft, name), deleted: true }).id;
}

function holdAttribute(draft: Draft, name: string): Attribute {
  authorizeDefining(draft);
  const attribute = findAttribute(draft, name) ?? refuse("attribute.notFound", { attribute: name });
  if (attribute.id > 0) draft.stored.heldAttributes.get(attribute.id);
  return attribute;
}

function withFields(attribute: Attribute, fields: AttributeFields): Attribute {
  const next = withInput(ATTRIBUTE_FIELDS, attribute, fields);
  return { ...next, displayName: next.displayName || capitalised(next.name) };
}

/** Checks the rules about attributes, for one that the change holds. */
export function putAttribute(draft: Draft, attribute: Attribute): Attribute {
  const { id, name, type, choices, deleted } = attribute;
  const previous = draft.attributes.get(id);
  if (!deleted && (findAttribute(draft, name)?.id ?? id) !== id)
    refuse("attribute.nameTaken", { attribute: name }, "name");
  if (choices.length > 0 && type !== "text" && type !== "list") refuse("attribute.badChoices", {}, "choices");
  if (previous) requireStillUsable(draft, previous, attribute);
  if (previous && (deleted || type !== previous.type) && hasValues(draft, previous))
    refuse(
      "attribute.inUse",
      { attribute: previous.displayName, action: deleted ? "delete it" : "change its type" },
      "type",
    );
  const [stray] = previous ? strayValues(draft, previous, attribute) : [];
  if (stray) refuse("attribute.choiceInUse", { attribute: attribute.displayName, value: stray }, "choices");
  if (previous && deleted) clearOnDeleted(draft, previous);
  return draft.attributes.put(attribute);
}

/** What people hold that the next choices leave out. */
export function strayValues(draft: Draft, previous: Attribute, next: Attribute): string[] {
  if (previous.deleted || next.choices.length === 0 || isDeepStrictEqual(previous.choices, next.choices)) return [];
  const { edited } = draft.people;
  const values = new Set<string>();
  for (const { value, holders } of listFor(draft.stored.valuesHeld, next.id))
    if (holders.some((holder) => !edited.has(holder))) values.add(value);
  for (const { deleted, attributes } of edited.values())
    if (!deleted && Object.hasOwn(attributes, next.name))
      for (const value of [attributes[next.name]].flat()) values.add(String(value));
  const choices = new Set(next.choices.map(keyOf));
  return [...values].filter((value) => !choices.has(keyOf(value)));
}

/** Values go by name, so one that stayed would belong to the next attribute of that name. */
function clearOnDeleted(draft: Draft, { id, name }: Attribute): void {
  const { people, stored } = draft;
  const ids = listFor(stored.deletedValueHolders, id);
  for (const holder of ids) stored.heldPeople.prefetch(holder);
  const records = [...people.knownAll(ids), ...people.edited.values()];
  for (const holder of ids) stored.heldPeople.get(holder);
  for (const record of records) {
    const { [name]: _value, ...attributes } = record.attributes;
    if (record.deleted && Object.hasOwn(record.attributes, name)) people.put({ ...record, attributes });
  }
}

export function hasValues(draft: Draft, { id, name }: Attribute): boolean {
  const { edited } = draft.people;
  if (listFor(draft.stored.valueHolders, id).some((holder) => !edited.has(holder))) return true;
  for (const { deleted, attributes } of edited.values()) if (!deleted && Object.hasOwn(attributes, name)) return true;
  return false;
}
