import type { Claim } from "@/lib/model/posix";
import type { Journal } from "./journal";
import type { Stored } from "./stored";

/** `fromFile` numbers are freed again if the change is undone. */
export type PlannedClaim = Claim & { fromFile: boolean };

/** Who has which POSIX numbers and names: what is stored, and what the request has given so far. */
export class Posix {
  /** By kind and number. Only a shared one has several. */
  readonly claimed = new Map<string, PlannedClaim[]>();
  /** The group to which each name was last given. It may have given the name up again. */
  readonly named = new Map<string, number>();

  constructor(
    private readonly stored: Stored,
    private readonly journal: Journal,
  ) {}

  holderId(number: number, kind: Claim["kind"]): number | undefined {
    const stored = this.stored.posixClaims.get(number).find((claim) => claim.kind === kind);
    return (stored ?? this.claimed.get(`${kind} ${number}`)?.[0])?.holderId;
  }

  claim(claim: PlannedClaim): void {
    const key = `${claim.kind} ${claim.number}`;
    const earlier = this.claimed.get(key);
    if (earlier) this.journal.push(earlier, claim);
    else this.journal.set(this.claimed, key, [claim]);
  }

  name(name: string, groupId: number): void {
    this.journal.set(this.named, name, groupId);
  }
}
