// Applies PATCH operations to a resource in memory. A group's members never come here: see `member-edits.ts`.

import { isDeepStrictEqual } from "node:util";
import { objectsIn } from "@/lib/base/json";
import type { Attribute, Chain, ResourceType } from "./attributes";
import { invalid } from "./errors";
import type { Operation } from "./operations";
import { patchList } from "./patch-list";
import { compact, type Entries, entry, objectIn, partsOf, readResource, readValue } from "./values";

/** The writable attributes of the resource once the operations have run. */
export function patched(type: ResourceType, resource: Entries, operations: Operation[]): Entries {
  let current = resource;
  for (const operation of operations) {
    const { target, op, value } = operation;
    const fixed = target.findLast(({ mutability }) => mutability);
    if (fixed?.mutability === "readOnly") {
      const stored = target.reduce<unknown>((within, { name }) => objectIn(within)[name], current);
      if (!restates(op === "remove" ? null : value, stored)) cannotChange(fixed);
      continue;
    }
    const next = applied(current, target, operation);
    const { name, required } = target[0];
    if (fixed && !isDeepStrictEqual(next[name], current[name])) cannotChange(fixed);
    if (required && next[name] === undefined) invalid("mutability", `${name} is required, and cannot be cleared.`);
    current = next;
  }
  return readResource(type, current);
}

export function cannotChange({ name }: Attribute): never {
  return invalid("mutability", `${name} cannot be changed.`);
}

/** Whether what was sent says nothing but what is stored. Elements of a list are told by their `value`. */
function restates(sent: unknown, stored: unknown): boolean {
  const gist = (value: unknown): unknown =>
    Array.isArray(value) ? new Set(value.map((element) => entry(objectIn(element), "value"))) : value;
  return isDeepStrictEqual(gist(sent ?? []), gist(stored ?? []));
}

function applied(holder: Entries, [attribute, ...rest]: Chain, operation: Operation): Entries {
  const { op, value } = operation;
  const stored = holder[attribute.name];
  const [sub, ...deeper] = rest;
  const set = (next: unknown): Entries => compact({ ...holder, [attribute.name]: next }) ?? {};

  if (op === "add" && value === null) return holder;
  if (attribute.multiValued) return set(patchList(objectsIn(stored), operation));
  if (sub) return set(compact(applied(objectIn(stored), [sub, ...deeper], operation)));
  if (op === "remove" || value === null) return set(undefined);
  if (!attribute.subAttributes) return set(readValue(attribute, value));
  const merged = partsOf(attribute, value).reduce(
    (object, [part, given]) => applied(object, [part], { ...operation, value: given }),
    objectIn(stored),
  );
  return set(compact(merged));
}
