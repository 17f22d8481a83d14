// A compact copy of the directory as it is now, for the reads that cannot afford a recursive query.

import type { Edge } from "@/lib/graph/load-graph";
import { pathKey } from "@/lib/model/folder";
import type { Composite, Group } from "@/lib/model/group";
import type { Person, PersonNames } from "@/lib/model/person";
import { ownKeys } from "@/lib/model/person";

export type Account = { uidNumber: number; gidNumber: number; homeDirectory: string; loginShell: string };

/** Only those who are active are here. */
export type ReplicaPerson = PersonNames &
  Pick<Person, "id" | "sshKeys"> & { uuid: string; isPlainUser: boolean; account: Account | null };

export type ReplicaGroup = Pick<Group, "id" | "path" | "kind" | "description" | "folderId" | "composite"> & {
  uuid: string;
  isDormant: boolean;
  posix: { name: string; gidNumber: number } | null;
};

/** Records by id, and by each of the keys that they have in some namespaces. */
class Indexed<Row extends { id: number }, Index extends string> {
  private readonly rows = new Map<number, Row>();
  private readonly indexes: [Index, (row: Row) => (string | number)[], Map<string | number, Row>][];
  private sorted: Int32Array | undefined;

  constructor(keysOf: Record<Index, (row: Row) => (string | number)[]>) {
    this.indexes = (Object.keys(keysOf) as Index[]).map((name) => [name, keysOf[name], new Map()]);
  }

  get(id: number): Row | undefined {
    return this.rows.get(id);
  }

  find(index: Index, key: string | number): Row | undefined {
    return this.indexes.find(([name]) => name === index)?.[2].get(key);
  }

  /** In rising order. */
  get ids(): Int32Array {
    this.sorted ??= Int32Array.from(this.rows.keys()).sort();
    return this.sorted;
  }

  /** Puts `rows` in the place of those with these ids. All go first, since a key may pass from one to another. */
  replace(ids: number[], rows: Row[]): void {
    if (ids.length + rows.length > 0) this.sorted = undefined;
    for (const old of ids.flatMap((id) => this.rows.get(id) ?? [])) {
      this.rows.delete(old.id);
      for (const [, keysOf, index] of this.indexes) for (const key of keysOf(old)) index.delete(key);
    }
    for (const row of rows) {
      this.rows.set(row.id, row);
      for (const [, keysOf, index] of this.indexes) for (const key of keysOf(row)) index.set(key, row);
    }
  }
}

/** Lists of ids by an id. Each is replaced and never grown, which would leave room to spare in a great many of them. */
class Lists {
  private readonly lists = new Map<number, number[]>();

  of(key: number): readonly number[] {
    return this.lists.get(key) ?? NONE;
  }

  /** An id may be both dropped and added, and is then there once. */
  edit(key: number, added: number[], dropped?: Set<number>): void {
    const next = (dropped ? this.of(key).filter((id) => !dropped.has(id)) : this.of(key)).concat(added);
    if (next.length > 0) this.lists.set(key, next);
    else this.lists.delete(key);
  }
}

const NONE: readonly number[] = [];
const NO_RULE = { operator: null, leftId: null, rightId: null };

export class Replica {
  readonly people = new Indexed<ReplicaPerson, "login" | "uuid" | "uidNumber">({
    login: ownKeys,
    uuid: ({ uuid }) => [uuid],
    uidNumber: ({ account }) => (account ? [account.uidNumber] : []),
  });
  readonly groups = new Indexed<ReplicaGroup, "path" | "uuid" | "posixName" | "gidNumber">({
    path: ({ path }) => [pathKey(path)],
    uuid: ({ uuid }) => [uuid],
    posixName: ({ posix }) => (posix ? [posix.name] : []),
    gidNumber: ({ posix }) => (posix ? [posix.gidNumber] : []),
  });
  /** By folder. */
  lineages = new Map<number, number[]>();

  // The direct memberships that are within their dates, whether or not the person is active or the group dormant.
  readonly parents = new Lists();
  readonly directPeople = new Lists();
  readonly directGroups = new Lists();
  /** By group, those whose rule names it. */
  private readonly rulesUsing = new Lists();

  replaceGroups(ids: number[], groups: ReplicaGroup[]): void {
    const factorsOf = (rule?: Composite | null): number[] => (rule ? [rule.leftId, rule.rightId] : []);
    for (const id of ids)
      for (const factor of factorsOf(this.groups.get(id)?.composite)) this.rulesUsing.edit(factor, [], new Set([id]));
    this.groups.replace(ids, groups);
    for (const { id, composite } of groups)
      for (const factor of factorsOf(composite)) this.rulesUsing.edit(factor, [id]);
  }

  /** What `edgesAbove` would load for now, in the same order. */
  edgesAbove(id: number): Edge[] {
    const edges: Edge[] = [];
    const found = new Set([id]);
    const follow = (parentId: number, childId: number, byRule: boolean): void => {
      const parent = this.groups.get(parentId);
      if (!parent || parent.isDormant) return;
      edges.push({ parentId, childId, ...((byRule && parent.composite) || NO_RULE) });
      found.add(parentId);
    };
    for (const childId of found) {
      for (const parentId of this.parents.of(childId)) follow(parentId, childId, false);
      for (const parentId of this.rulesUsing.of(childId)) follow(parentId, childId, true);
    }
    return edges.sort((a, b) => a.parentId - b.parentId || a.childId - b.childId);
  }

  /** The edges into this group from other groups. */
  edgesInto({ id: parentId, composite }: ReplicaGroup): Edge[] {
    return composite
      ? [composite.leftId, composite.rightId].map((childId) => ({ parentId, childId, ...composite }))
      : this.directGroups.of(parentId).map((childId) => ({ parentId, childId, ...NO_RULE }));
  }
}
