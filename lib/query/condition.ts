// Questions about people and groups, in terms that belong to no API. `compile.ts` turns them into SQL.
import type { Reader } from "@/db/connection";
import type { Access } from "@/lib/access/access";

/** Who asks, inside which transaction. */
export type Reading = { access: Access; reader: Reader };

/** A row that lacks a column has no value for it. `name` is what Muster calls the person or the group. */
export type Column =
  | ("id" | "uuid" | "name" | "externalId" | "version" | "createdAt" | "changedAt")
  | ("login" | "email" | "firstName" | "lastName" | "fullName" | "displayName" | "active")
  | ("isGroup" | "isDirect");

/** A value of a row, as text unless it is an instant. Blank text is no value, and a flag is "true" or "false". */
export type Field =
  | { column: Column }
  /** A path into the row's extras or, inside `some`, into the element. */
  | { extra: string[] }
  | { constant: string | null }
  | { joined: Field[] }
  | { firstOf: Field[] }
  | { when: Condition; use: Field; otherwise?: Field }
  /** Of a list in the extras, the first element with this flag set, or else the first. */
  | { list: string[]; preferring: string; key: string }
  /** The name of the person whose uuid this is. */
  | { nameOf: Field };

export type Comparator = "equals" | "contains" | "startsWith" | "endsWith" | ">" | ">=" | "<" | "<=";
export type Collation = "exact" | "caseless" | "instant";
export type Comparison = { field: Field; is: Comparator; value: string; as: Collation };

/** Two-valued: a comparison with no value is false, and its negation true. */
export type Condition =
  | { all: Condition[] }
  | { any: Condition[] }
  | { not: Condition }
  | { has: Field }
  | Comparison
  /** `related` is a group's direct members, or the groups that a person is in. */
  | { some: { extra: string[] } | "related"; where: Condition };

export const ALWAYS: Condition = { all: [] };
export const NEVER: Condition = { any: [] };

export function equals(field: Field, value: string, as: Collation = "exact"): Condition {
  return { field, is: "equals", value, as };
}

export type Search = {
  where: Condition;
  /** Rows without a value come last, or first when descending. Ties, and the default, are in order of creation. */
  order?: { field: Field; as: Collation; descending: boolean };
  offset: number;
  limit: number;
};

export type Matches<Row> = { total: number; rows: Row[] };

export type Key = { id: number } | { uuid: string };

export const UUID = /^[0-9a-f]{8}(?:-[0-9a-f]{4}){3}-[0-9a-f]{12}$/;

export const hasKey = (key: Key): Condition =>
  "id" in key ? equals({ column: "id" }, String(key.id)) : equals({ column: "uuid" }, key.uuid);

/** What every person and group has. `version` moves whenever the row or a group's direct members change. */
export type Stamped = { id: number; uuid: string; version: number; createdAt: string; changedAt: string };
