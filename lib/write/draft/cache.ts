import { entry } from "@/lib/base/maps";
import type { Membership } from "@/lib/model/fields/membership";

/** Thrown when planning asks for something that has not been read yet. One object, since it may be thrown a million times. */
export const NOT_LOADED = new Error("Planning asked for something that has not been loaded.");

/**
 * Stored facts of one kind. Planning never queries: a miss is noted and abandons the item, and everything that a
 * whole pass missed is then loaded with one statement for each cache.
 */
export class LoadCache<Key, Value> {
  private readonly known = new Map<Key, Value>();
  private pending = new Set<Key>();

  get(key: Key): Value {
    const value = this.known.get(key);
    if (value !== undefined) return value;
    this.pending.add(key);
    throw NOT_LOADED;
  }

  peek(key: Key): Value | undefined {
    return this.known.get(key);
  }

  /** Asks ahead, so that a loop over many keys costs one more pass instead of one for each. */
  prefetch(key: Key): void {
    if (!this.known.has(key)) this.pending.add(key);
  }

  isPending(key: Key): boolean {
    return this.pending.has(key);
  }

  put(key: Key, value: Value): void {
    if (!this.known.has(key)) this.known.set(key, value);
  }

  takePending(): Key[] {
    const keys = [...this.pending].filter((key) => !this.known.has(key));
    this.pending = new Set();
    return keys;
  }
}

/** A cache of memberships, by group and member. Null is "not a member". */
export class MembershipCache {
  private readonly known = new Map<number, Map<number, Membership | null>>();
  /** The groups of which every member has been put. */
  readonly complete = new Set<number>();
  private pending = new Map<number, Set<number>>();

  peek(groupId: number, memberId: number): Membership | null | undefined {
    // Something that the plan itself creates, with its negative id, has nothing stored.
    if (groupId < 0 || memberId < 0) return null;
    const terms = this.known.get(groupId)?.get(memberId);
    return terms === undefined && this.complete.has(groupId) ? null : terms;
  }

  get(groupId: number, memberId: number): Membership | null {
    const terms = this.peek(groupId, memberId);
    if (terms !== undefined) return terms;
    this.prefetch(groupId, memberId);
    throw NOT_LOADED;
  }

  prefetch(groupId: number, memberId: number): void {
    if (this.peek(groupId, memberId) === undefined) entry(this.pending, groupId, () => new Set()).add(memberId);
  }

  put(groupId: number, memberId: number, terms: Membership | null): void {
    entry(this.known, groupId, () => new Map()).set(memberId, terms);
  }

  takePending(): { groupIds: number[]; memberIds: number[] } {
    const pairs = { groupIds: [] as number[], memberIds: [] as number[] };
    for (const [groupId, memberIds] of this.pending) {
      if (this.complete.has(groupId)) continue;
      for (const memberId of memberIds) {
        pairs.groupIds.push(groupId);
        pairs.memberIds.push(memberId);
      }
    }
    this.pending = new Map();
    return pairs;
  }

  pendingGroupIds(): Iterable<number> {
    return this.pending.keys();
  }
}

/** The stored list for an id, which is empty for something that the plan itself creates. */
export function listFor<Value>(cache: LoadCache<number, Value[]>, id: number): Value[] {
  return id < 0 ? [] : cache.get(id);
}
