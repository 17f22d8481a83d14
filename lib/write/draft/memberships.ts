import { entry } from "@/lib/base/maps";
import type { Membership } from "@/lib/model/fields/membership";
import { listFor } from "./cache";
import type { Journal } from "./journal";
import type { Stored } from "./stored";

export type Held = { groupId: number; memberId: number; terms: Membership };

/** Direct memberships: the stored ones with the draft's edits laid over them. */
export class Memberships {
  /** By group, then member. Holds the pairs that a request named without changing them, too. */
  readonly named = new Map<number, Map<number, Membership | null>>();
  /** By member. Made when first needed, which an import never does, and then only added to: a stale entry is filtered out. */
  private groupsNaming?: Map<number, number[]>;

  constructor(
    private readonly stored: Stored,
    private readonly journal: Journal,
  ) {}

  get(groupId: number, memberId: number): Membership | null {
    const edited = this.named.get(groupId)?.get(memberId);
    return edited === undefined ? this.stored.memberships.get(groupId, memberId) : edited;
  }

  wasNamed(groupId: number, memberId: number): boolean {
    return !!this.named.get(groupId)?.get(memberId);
  }

  set(groupId: number, memberId: number, terms: Membership | null): void {
    // Read so that the diff, which cannot load, finds it.
    this.stored.memberships.get(groupId, memberId);
    this.journal.set(
      entry(this.named, groupId, () => new Map()),
      memberId,
      terms,
    );
    if (terms && this.groupsNaming) entry(this.groupsNaming, memberId, () => []).push(groupId);
  }

  membersOf(groupId: number): Held[] {
    return this.among(groupId, listFor(this.stored.membersOf, groupId));
  }

  pisOf(groupId: number): Held[] {
    return this.among(groupId, listFor(this.stored.pisOf, groupId)).filter(({ terms }) => terms.role === "pi");
  }

  groupsOf(memberId: number): Held[] {
    return this.within(listFor(this.stored.groupsOf, memberId), memberId);
  }

  ledBy(personId: number): Held[] {
    return this.within(listFor(this.stored.labsLedBy, personId), personId).filter(({ terms }) => terms.role === "pi");
  }

  private among(groupId: number, storedIds: number[]): Held[] {
    const named = this.named.get(groupId);
    const ids = new Set(storedIds.filter((memberId) => named?.get(memberId) !== null));
    for (const [memberId, terms] of named ?? []) if (terms) ids.add(memberId);
    return [...ids].map((memberId) => this.held(groupId, memberId)).filter((held) => held !== null);
  }

  private within(storedIds: number[], memberId: number): Held[] {
    if (!this.groupsNaming) {
      this.groupsNaming = new Map();
      for (const [groupId, members] of this.named)
        for (const [id, terms] of members) if (terms) entry(this.groupsNaming, id, () => []).push(groupId);
    }
    const added = this.groupsNaming.get(memberId);
    const ids = added ? [...new Set([...storedIds, ...added])] : storedIds;
    return ids.map((groupId) => this.held(groupId, memberId)).filter((held) => held !== null);
  }

  private held(groupId: number, memberId: number): Held | null {
    const terms = this.get(groupId, memberId);
    return terms && { groupId, memberId, terms };
  }
}
