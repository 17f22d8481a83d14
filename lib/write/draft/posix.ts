import type { Claim } from "@/lib/model/posix";
import type { Journal } from "./journal";
import type { Stored } from "./stored";

/** `fromFile` numbers are freed again if the change is undone. */
export type PlannedClaim = Claim & { fromFile: boolean };

/** Who has which POSIX numbers and names: what is stored, and what the request has given so far. */
export class Posix {
  readonly claimed = new Map<number, PlannedClaim[]>();
  /** The group to which each name was last given. It may have given the name up again. */
  readonly named = new Map<string, number>();

  constructor(
    private readonly stored: Stored,
    private readonly journal: Journal,
  ) {}

  claimsOn(number: number): Claim[] {
    return [...this.stored.posixClaims.get(number), ...(this.claimed.get(number) ?? [])];
  }

  claim(claim: PlannedClaim): void {
    const earlier = this.claimed.get(claim.number);
    if (earlier) this.journal.push(earlier, claim);
    else this.journal.set(this.claimed, claim.number, [claim]);
  }

  name(name: string, groupId: number): void {
    this.journal.set(this.named, name, groupId);
  }
}
