// SCIM's `title` and enterprise fields are attributes. SCIM and Muster's JSON also know them as part of the extras.
import { isObject } from "@/lib/base/json";
import { type AttributeValues, valueNamed, valueText } from "./attribute";

export const ENTERPRISE_URN = "urn:ietf:params:scim:schemas:extension:enterprise:2.0:User";

/** Each is defined when a value for it first arrives. `path` is its place under `extras.scim`. */
export const SCIM_ATTRIBUTES = [
  { name: "title", displayName: "Title", path: ["title"] },
  { name: "employeeNumber", displayName: "Employee number", path: [ENTERPRISE_URN, "employeeNumber"] },
  { name: "costCenter", displayName: "Cost centre", path: [ENTERPRISE_URN, "costCenter"] },
  { name: "organization", displayName: "Organisation", path: [ENTERPRISE_URN, "organization"] },
  { name: "division", displayName: "Division", path: [ENTERPRISE_URN, "division"] },
  { name: "department", displayName: "Department", path: [ENTERPRISE_URN, "department"] },
  { name: "manager", displayName: "Manager", path: [ENTERPRISE_URN, "manager", "value"] },
];

type Entries = Record<string, unknown>;

const valueAt = (node: unknown, path: string[]): unknown =>
  path.reduce((inner, key) => (isObject(inner) ? inner[key] : undefined), node);

/** Undefined takes the value out, and with it whatever is left empty. */
function withValueAt(node: unknown, [key, ...deeper]: string[], value: string | undefined): unknown {
  if (key === undefined) return value;
  const outer = isObject(node) ? node : {};
  const kept = Object.entries({ ...outer, [key]: withValueAt(outer[key], deeper, value) }).filter(
    ([, each]) => each !== undefined,
  );
  return kept.length > 0 ? Object.fromEntries(kept) : undefined;
}

/** Parts what was sent as `extras.scim` into the attributes that it holds, by name, and the rest. */
export function splitScim(scim: unknown): { values: Map<string, string>; rest: unknown } {
  const values = new Map<string, string>();
  let rest = scim;
  for (const { name, path } of SCIM_ATTRIBUTES) {
    const value = valueAt(scim, path);
    if (typeof value !== "string") continue;
    values.set(name, value);
    rest = withValueAt(rest, path, undefined);
  }
  return { values, rest };
}

/** The extras with the attributes put back. */
export function withScim(extras: Entries, attributes: AttributeValues): Entries {
  let whole = extras;
  if (Object.keys(attributes).length > 0)
    for (const { name, path } of SCIM_ATTRIBUTES) {
      const value = valueNamed(attributes, name);
      if (value !== undefined) whole = withValueAt(whole, ["scim", ...path], valueText(value)) as Entries;
    }
  return whole;
}
