// The replica as one reader may see it. The rights are those of the shared policy.

import type { Access } from "@/lib/access/access";
import { groupRights, keepsPeople, readsAccounts } from "@/lib/access/policy";
import type { Graph } from "@/lib/graph/graph";
import { compositeOf, graphOf } from "@/lib/graph/load-graph";
import type { Veil } from "@/lib/graph/veil";
import { behind, keyOfVeil } from "@/lib/graph/veil";
import type { Composite } from "@/lib/model/group";
import type { Right } from "@/lib/model/rights";
import { has } from "@/lib/model/rights";
import type { Replica, ReplicaGroup, ReplicaPerson } from "./replica";

const NOBODY = new Int32Array();
const MOST_CACHED = 4_000_000;

/** Effective members, by the veil and the group, for as long as the replica stands still. */
export class MemberCache {
  private readonly lists = new Map<string, Int32Array>();
  private size = 0;

  of(key: string, work: () => Int32Array): Int32Array {
    let list = this.lists.get(key);
    if (list) return list;
    list = work();
    if (this.size > MOST_CACHED) {
      this.lists.clear();
      this.size = 0;
    }
    this.size += list.length + 50;
    this.lists.set(key, list);
    return list;
  }
}

export class ReplicaView {
  private readonly veilKey: string;
  private lastAsked?: { personId: number; groupIds: number[] };

  constructor(
    readonly replica: Replica,
    readonly access: Access,
    readonly veil: Veil | undefined,
    private readonly cache: MemberCache,
  ) {
    this.veilKey = keyOfVeil(veil);
  }

  may(right: Right, group: ReplicaGroup | undefined): boolean {
    return (
      !!group &&
      (this.access.sysadmin ||
        has(groupRights(this.access, group, this.replica.lineages.get(group.folderId) ?? []), right))
    );
  }

  /** Nothing about oneself is veiled. */
  graphAbove(personId: number): Graph {
    return graphOf(
      behind(personId === this.access.actor.personId ? undefined : this.veil, this.replica.edgesAbove(personId)),
    );
  }

  /** The groups that the person is effectively in, of those whose members the reader may see, in rising order. */
  groupsOf(personId: number): number[] {
    if (this.lastAsked?.personId !== personId) {
      const groupIds = [...this.graphAbove(personId).groupsOf(personId)].filter((id) =>
        this.may("read", this.replica.groups.get(id)),
      );
      this.lastAsked = { personId, groupIds: groupIds.sort((a, b) => a - b) };
    }
    return this.lastAsked.groupIds;
  }

  /** They are the reader, or a direct member of a group that the reader may read, or the reader keeps people. */
  lists({ id, isPlainUser }: ReplicaPerson): boolean {
    const { access, replica } = this;
    if (id === access.actor.personId || (keepsPeople(access) && (isPlainUser || !access.actor.folderId))) return true;
    return replica.parents.of(id).some((groupId) => this.may("read", replica.groups.get(groupId)));
  }

  /** Also whoever is in such a group through another, even a hidden one. */
  sees(person: ReplicaPerson): boolean {
    return this.lists(person) || this.groupsOf(person.id).length > 0;
  }

  /** Their numbers, home, shell and SSH keys, if the reader `sees` them at all. A host needs those of every POSIX group that it reads. */
  seesAccountOf({ id }: ReplicaPerson): boolean {
    return (
      id === this.access.actor.personId ||
      readsAccounts(this.access) ||
      this.groupsOf(id).some((groupId) => this.replica.groups.get(groupId)?.posix)
    );
  }

  /** The effective members, in rising order. Nobody, unless the reader may read the group. */
  membersOf(group: ReplicaGroup): Int32Array {
    return this.may("read", group) ? this.peopleIn(group.id) : NOBODY;
  }

  private peopleIn(groupId: number): Int32Array {
    return this.cache.of(`${groupId} ${this.veilKey}`, () => {
      const { replica } = this;
      const people = new Set<number>();
      const groups = new Set([groupId]);
      for (const id of groups) {
        const group = replica.groups.get(id);
        if (!group || group.isDormant) continue;
        const edges = behind(this.veil, replica.edgesInto(group));
        const rule = edges[0] && compositeOf(edges[0]);
        if (rule && rule.operator !== "union") {
          // Through the cache, so that a rule that several others use is worked out once.
          for (const personId of id === groupId ? this.peopleBy(rule) : this.peopleIn(id)) people.add(personId);
          continue;
        }
        for (const { childId } of edges) groups.add(childId);
        for (const personId of replica.directPeople.of(id)) if (replica.people.get(personId)) people.add(personId);
      }
      return Int32Array.from(people).sort();
    });
  }

  private peopleBy({ operator, leftId, rightId }: Composite): Int32Array {
    const right = new Set(this.peopleIn(rightId));
    return this.peopleIn(leftId).filter((id) => right.has(id) === (operator === "intersection"));
  }
}
