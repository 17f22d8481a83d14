// Questions about people, groups and folders, in terms that belong to no API. `compile.ts` turns them into SQL.

/** A row that lacks a column has no value for it. */
export type Column =
  | ("id" | "uuid" | "externalId" | "version" | "createdAt" | "changedAt")
  /** `label` is what Muster calls a person, or a group as seen from the token's folder. `search` is folded. */
  | ("label" | "displayName" | "search")
  /** `seenAt` is `signedInAt` or, for someone who has never signed in, when they were created. */
  | ("login" | "email" | "firstName" | "lastName" | "fullName" | "active" | "siteRole" | "signedInAt" | "seenAt")
  /** A group's `soleLabel` is one that no other has. `providerId` is the external id that SCIM knows a person by. */
  | ("soleLabel" | "isSelfMade" | "providerId")
  /** `folderId` is the folder that holds the group or the folder. */
  | ("name" | "path" | "pathKey" | "displayPath" | "description" | "kind" | "folderId" | "isDormant")
  /** The uuid without its dashes. */
  | "bareUuid"
  | ("isGroup" | "isDirect" | "value");

/** A value of a row, as text unless it is an instant. Blank text is no value, and a flag is "true" or "false". */
export type Field =
  | { column: Column }
  /** A path into the row's extras or, inside `some`, into the element. */
  | { extra: string[] }
  /** Of a person, by its name in any case. */
  | { attribute: string }
  | { constant: string | null }
  | { joined: Field[] }
  | { firstOf: Field[] }
  | { when: Condition; use: Field; otherwise?: Field }
  /** Of a list in the extras, the first element with this flag set, or else the first. */
  | { list: string[]; preferring: string; key: string }
  /** The name of the person whose uuid this is. */
  | { nameOf: Field };

/** `resembles` is `contains`, where a `%` stands for anything. */
export type Comparator = "equals" | "contains" | "resembles" | "startsWith" | "endsWith" | ">" | ">=" | "<" | "<=";
export type Collation = "exact" | "caseless" | "instant" | "number";
export type Comparison = { field: Field; is: Comparator; value: string; as: Collation };

/** A group's direct members, its types (`name`) and its attributes (`name`, `value`); the groups that a person is in, and the records merged into theirs. */
export type Relation = "members" | "types" | "attributes" | "groups" | "mergedRecords";

/** A group's path may be a former one. A number that cannot be an id finds nothing. */
export type Keys = {
  ids?: Iterable<number>;
  uuids?: string[];
  paths?: string[];
  /** The id or the uuid of a merged record finds the survivor. */
  followMerges?: boolean;
};

export const keysOf = (ref: { id: number } | { path: string }): Keys =>
  "id" in ref ? { ids: [ref.id] } : { paths: [ref.path] };

/** Two-valued: a comparison with no value is false, and its negation true. */
export type Condition =
  | { all: Condition[] }
  | { any: Condition[] }
  | { not: Condition }
  | { has: Field }
  | Comparison
  /** Has any one of these. */
  | { keys: Keys }
  /** Lies in one of these folders, at any depth. */
  | { beneath: number[] }
  /** Would be found by typing this in the console. */
  | { matches: string }
  | { some: { extra: string[] } | { attribute: string } | Relation; where: Condition };

export const ALWAYS: Condition = { all: [] };
export const NEVER: Condition = { any: [] };

export function equals(field: Field, value: string, as: Collation = "exact"): Condition {
  return { field, is: "equals", value, as };
}

/** Lies directly in this folder. */
export const inFolder = (id: number): Condition => equals({ column: "folderId" }, String(id));

/** Rows without a value come last, or first when descending. Ties go by the order of creation. */
export type Order = { field: Field; as: Collation; descending: boolean };

export const BY_NAME: Order = { field: { column: "search" }, as: "exact", descending: false };
export const BY_PATH: Order = { ...BY_NAME, field: { column: "pathKey" } };

/** By default: every row, in the order of creation. */
export type Search = {
  where?: Condition;
  order?: Order;
  offset?: number;
  limit?: number;
  /** Only rows with a higher id. Such a page costs the same wherever it is, so `total` counts no further than it. */
  after?: number;
};

export type Matches<Row> = { total: number; rows: Row[] };

export type Key = { id: number } | { uuid: string };

export function hasKey(key: Key | Key[]): Condition {
  const keys = [key].flat();
  const ids = keys.flatMap((each) => ("id" in each ? [each.id] : []));
  return { keys: { ids, uuids: keys.flatMap((each) => ("uuid" in each ? [each.uuid] : [])), followMerges: true } };
}

/** What every person and group has. `version` moves whenever the row or a group's direct members change. */
export type Versioned = { id: number; uuid: string; version: number; createdAt: string; changedAt: string };
