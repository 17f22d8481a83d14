export const ROLES = ["member", "manager", "pi"] as const;
export type Role = (typeof ROLES)[number];

export const ROLE_LABELS: Record<Role, string> = { member: "Member", manager: "Manager", pi: "PI" };

/** The terms of one direct membership. Never mutated, so equal terms can share an object. */
export type Membership = {
  readonly isGroup: boolean;
  readonly role: Role;
  readonly startsAt: string | null;
  readonly endsAt: string | null;
};

export const PLAIN_MEMBERSHIP: Membership = { isGroup: false, role: "member", startsAt: null, endsAt: null };

export function membershipOf(isGroup: boolean, role: Role, startsAt: string | null, endsAt: string | null): Membership {
  return !isGroup && role === "member" && !startsAt && !endsAt ? PLAIN_MEMBERSHIP : { isGroup, role, startsAt, endsAt };
}

export function sameTerms(a: Membership | null, b: Membership | null): boolean {
  return a === b || (!!a && !!b && a.role === b.role && a.startsAt === b.startsAt && a.endsAt === b.endsAt);
}

type Dates = Pick<Membership, "startsAt" | "endsAt">;

export const hasEnded = (terms: Dates, now: string): boolean => terms.endsAt !== null && terms.endsAt <= now;
export const hasStarted = (terms: Dates, now: string): boolean => terms.startsAt === null || terms.startsAt <= now;
export const holdsAt = (terms: Dates, now: string): boolean => hasStarted(terms, now) && !hasEnded(terms, now);
