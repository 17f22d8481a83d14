import type { Membership } from "./fields/membership";

export const ROLES = ["member", "manager", "pi"] as const;
export type Role = (typeof ROLES)[number];

export const ROLE_LABELS: Record<Role, string> = { member: "Member", manager: "Manager", pi: "PI" };

type Dates = Pick<Membership, "startsAt" | "endsAt">;

export const hasEnded = (terms: Dates, now: string): boolean => terms.endsAt !== null && terms.endsAt <= now;
export const hasStarted = (terms: Dates, now: string): boolean => terms.startsAt === null || terms.startsAt <= now;
export const holdsAt = (terms: Dates, now: string): boolean => hasStarted(terms, now) && !hasEnded(terms, now);
