import { entry } from "@/lib/base/maps";
import type { Role } from "@/lib/model/membership";
import type { Listing } from "@/lib/model/source";
import type { Journal } from "./journal";
import type { Stored } from "./stored";

const NONE: Listing[] = [];

/** Which sources keep each membership, and what the source that is running lists now. */
export class Listings {
  /** The running source's, by group and member, where they differ from what is stored. Null is "no longer listed". */
  readonly edited = new Map<number, Map<number, Role | null>>();
  /** Whom the run has named. */
  readonly people = new Map<number, true>();
  /** For each group that it has been through: how many members that had, and how many of them the source kept. */
  readonly released = new Map<number, { size: number; kept: number }>();

  constructor(
    private readonly stored: Stored,
    private readonly journal: Journal,
  ) {}

  /** As they were before the change. */
  of(groupId: number, memberId: number): Listing[] {
    // Listings are loaded with their memberships.
    const isMember = this.stored.memberships.get(groupId, memberId);
    return (isMember && this.stored.listings.get(groupId)?.get(memberId)) || NONE;
  }

  set(groupId: number, memberId: number, role: Role | null): void {
    this.journal.set(
      entry(this.edited, groupId, () => new Map()),
      memberId,
      role,
    );
  }

  name(personId: number): void {
    if (!this.people.has(personId)) this.journal.set(this.people, personId, true);
  }
}

export const sourcesIn = (listings: Listing[]): string[] => [...new Set(listings.map(({ sourceName }) => sourceName))];
