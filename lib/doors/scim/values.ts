// Reads what a client sent as the attributes that it stands for.
import { isObject } from "@/lib/base/json";
import { Flag } from "@/lib/base/lenient";
import { type Attribute, named, type ResourceType, resolve } from "./attributes";
import { invalid } from "./errors";

export type Entries = Record<string, unknown>;

const MAX_ELEMENTS = 200;
const MAX_LENGTH = 16_384;

export const objectIn = (value: unknown): Entries => (isObject(value) ? value : {});
export const textIn = (value: unknown): string | undefined => (typeof value === "string" ? value : undefined);

/** A lone value is a list of one. */
export const listIn = (value: unknown): unknown[] => (Array.isArray(value) ? value : value == null ? [] : [value]);

/** The value under a key, in whatever case that was written. */
export function entry(object: Entries, key: string): unknown {
  if (Object.hasOwn(object, key)) return object[key];
  const wanted = key.toLowerCase();
  const written = Object.keys(object).find((name) => name.toLowerCase() === wanted);
  return written === undefined ? undefined : object[written];
}

/** Without the entries that have no value, or undefined if none has. */
export function compact(object: Entries): Entries | undefined {
  let kept: Entries | undefined;
  for (const name in object) {
    const value = object[name];
    if (value == null || value === "" || (Array.isArray(value) && value.length === 0)) continue;
    kept ??= {};
    kept[name] = value;
  }
  return kept;
}

function wrongType({ name }: Attribute, what: string): never {
  return invalid("invalidValue", `${name} must be ${what}.`);
}

/** The writable sub-attributes that the value names, each with what was sent for it. */
export function partsOf(attribute: Attribute, raw: unknown): [Attribute, unknown][] {
  // Entra sends a manager as a bare id, or in a list.
  const isReference = !attribute.multiValued && named(attribute.subAttributes, "value");
  const lone = isReference && Array.isArray(raw) && raw.length <= 1 ? (raw[0] ?? "") : raw;
  const object = isReference && typeof lone === "string" ? { value: lone } : lone;
  if (!isObject(object)) return wrongType(attribute, attribute.multiValued ? "a list of objects" : "an object");
  return Object.entries(object).flatMap(([key, value]): [Attribute, unknown][] => {
    const sub = named(attribute.subAttributes, key);
    return sub && sub.mutability !== "readOnly" ? [[sub, value]] : [];
  });
}

export function readObject(attribute: Attribute, raw: unknown): Entries | undefined {
  return compact(Object.fromEntries(partsOf(attribute, raw).map(([sub, value]) => [sub.name, readValue(sub, value)])));
}

export function checkLength<Element>({ name }: Attribute, elements: Element[]): Element[] {
  if (elements.length > MAX_ELEMENTS) invalid("invalidValue", `${name} may have at most ${MAX_ELEMENTS} entries.`);
  return elements;
}

export function readList(attribute: Attribute, raw: unknown): Entries[] {
  return checkLength(attribute, listIn(raw)).flatMap<Entries>((one) =>
    one === null ? [] : (readObject(attribute, one) ?? []),
  );
}

/** Undefined for null, blank text, and a list or an object with nothing in it. */
export function readValue(attribute: Attribute, raw: unknown): unknown {
  if (raw == null) return undefined;
  if (attribute.multiValued) {
    const elements = readList(attribute, raw);
    if (elements.filter(({ primary }) => primary).length > 1)
      invalid("invalidValue", `Only one of ${attribute.name} may be primary.`);
    return elements.length > 0 ? elements : undefined;
  }
  if (attribute.subAttributes) return readObject(attribute, raw);
  if (attribute.type === "boolean") {
    const flag = Flag.safeParse(raw);
    return flag.success ? flag.data : wrongType(attribute, "true or false");
  }
  if (typeof raw !== "string") return wrongType(attribute, "a string");
  if (raw.length > MAX_LENGTH) wrongType(attribute, `at most ${MAX_LENGTH} characters long`);
  return raw.trim() === "" ? undefined : raw;
}

export function messageIn(body: unknown): Entries {
  return isObject(body) ? body : invalid("invalidSyntax", "The body must be a JSON object.");
}

/** The writable attributes of a whole resource, in their own case. A group's members are read separately. */
export function readResource(type: ResourceType, body: unknown): Entries {
  const sent: Entries = {};
  for (const [key, value] of Object.entries(messageIn(body))) {
    const [attribute, sub, deeper] = resolve(type, key) ?? [];
    if (!attribute || deeper || attribute.mutability === "readOnly" || attribute.name === "members") continue;
    const given = sub ? { [sub.name]: value } : value;
    const earlier = sent[attribute.name];
    sent[attribute.name] = isObject(earlier) && isObject(given) ? { ...earlier, ...given } : given;
  }
  const resource: Entries = {};
  for (const attribute of type.attributes) {
    const value = readValue(attribute, sent[attribute.name]);
    if (value !== undefined) resource[attribute.name] = value;
    else if (attribute.required) invalid("invalidValue", `${attribute.name} is required.`);
  }
  return resource;
}
