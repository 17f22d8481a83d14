import type { RecordOf } from "./fields/field";
import type { GROUP_FIELDS } from "./fields/group";
import { pathKey } from "./folder";

export const KINDS = ["group", "lab", "role", "entity"] as const;
export type Kind = (typeof KINDS)[number];

export const KIND_LABELS: Record<Kind, string> = {
  group: "Group",
  lab: "Lab",
  role: "Role",
  entity: "Service identity",
};

export const OPERATORS = ["union", "intersection", "complement"] as const;
export type Operator = (typeof OPERATORS)[number];

export type Composite = { operator: Operator; leftId: number; rightId: number };

export function compositeWords(operator: Operator, left: string, right: string): string {
  if (operator === "union") return `in ${left} or ${right}`;
  return operator === "intersection" ? `in both ${left} and ${right}` : `in ${left} but not ${right}`;
}

/** The longest chain of groups inside groups, counted in steps. */
export const MAX_DEPTH = 100;

/** What stands for a group that the reader may not view, where leaving it out would mislead. */
export const HIDDEN_GROUP = "a group you can’t see";

export type Group = RecordOf<typeof GROUP_FIELDS>;

export const groupKeys = (group: Group): string[] =>
  group.deleted ? [] : [group.path, ...group.formerPaths].map(pathKey);

/** The name of a group that was given only a display name. `number` above 1 settles a clash. */
export function nameFromDisplayName(displayName: string, number = 1): string {
  const name = displayName.replace(/ ?[:：﹕︓] ?/g, (colon) => (colon.length === 1 ? "-" : " - ")).trim();
  return number === 1 ? name : `${name} ${number}`;
}

/** Ends the name of the group that holds the hand-kept members of a group with required groups. */
export const HAND_KEPT_SUFFIX = "_systemOfRecord";

/** One group as a member or a factor of another. `personId` borrowed it: they made that use without administering it. */
export type Use = { outerId: number; innerId: number; personId: number | null };
