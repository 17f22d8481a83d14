// Reads a PATCH request as operations that each have one known target.
import { isObject } from "@/lib/base/json";
import { quoted } from "@/lib/base/words";
import type { Filter } from "@/lib/model/filter-syntax";
import { type Chain, coreUrn, lastOf, named, type ResourceType, resolve } from "./attributes";
import { fail, invalid } from "./errors";
import { parsePath } from "./syntax";
import { entry, listIn, messageIn, objectIn, textIn } from "./values";

const MAX_OPERATIONS = 10_000;
const OPS = ["add", "replace", "remove"] as const;

/** `filter` picks elements of the list at the head of `target`. */
export type Operation = { op: (typeof OPS)[number]; target: Chain; filter?: Filter; value: unknown };

/** An operation on what the type lacks, or on `schemas`. Its `name` is without the URN of the type's own schema. */
type Skipped = Pick<Operation, "op" | "value"> & { name: string };

export type Patch = { operations: Operation[]; skipped: Skipped[] };

export function readPatch(type: ResourceType, body: unknown): Patch {
  const all = readOperations(type, body);
  return { operations: all.filter((each) => "target" in each), skipped: all.filter((each) => "name" in each) };
}

function readOperations(type: ResourceType, body: unknown): (Operation | Skipped)[] {
  const sent = listIn(entry(messageIn(body), "Operations"));
  if (sent.length === 0) invalid("invalidSyntax", "A PATCH request needs at least one entry in Operations.");
  if (sent.length > MAX_OPERATIONS) fail(413, `A PATCH request may have at most ${MAX_OPERATIONS} operations.`);
  let count = 0;
  return sent.map(objectIn).flatMap((operation) => {
    const word = textIn(entry(operation, "op"))?.toLowerCase();
    const op = OPS.find((known) => known === word) ?? invalid("invalidSyntax", "op must be add, replace or remove.");
    const path = textIn(entry(operation, "path") ?? "") ?? invalid("invalidPath", "path must be a string.");
    const value = entry(operation, "value");
    if (op !== "remove" && value === undefined) invalid("invalidValue", `The operation ${op} needs a value.`);
    if (path !== "") return aimed(type, op, path, value);

    if (op === "remove") invalid("noTarget", "The operation remove needs a path.");
    if (!isObject(value)) invalid("invalidValue", "Without a path, the value must be an object.");
    // Clients echo a `meta` that may be out of date, and `schemas` of their own.
    const given = Object.entries(value).filter(([key]) => !/^(?:meta|schemas)$/i.test(key));
    count += given.length;
    if (count > MAX_OPERATIONS) fail(413, `A PATCH request may set at most ${MAX_OPERATIONS} attributes.`);
    return given.flatMap(([key, each]) => aimed(type, op, key, each));
  });
}

function aimed(type: ResourceType, op: Operation["op"], path: string, value: unknown): Operation | Skipped {
  const { attribute, filter, sub } = parsePath(path);
  const target = resolve(type, attribute);
  const own = `${coreUrn(type.kind)}:`;
  const name = attribute.toLowerCase().startsWith(own.toLowerCase()) ? attribute.slice(own.length) : attribute;
  if (!target) return { op, name, value };
  // `schemas` follows from the other attributes.
  if (target[0].name === "schemas") return { op, name: "schemas", value };
  if (filter && !lastOf(target).multiValued) invalid("invalidPath", `${quoted(attribute)} is not a list.`);
  if (sub === undefined) return { op, target, filter, value };
  const inner = named(target[0].subAttributes, sub);
  return inner ? { op, target: [...target, inner], filter, value } : { op, name: `${name}.${sub}`, value };
}
