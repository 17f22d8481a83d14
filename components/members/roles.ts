import { ROLE_LABELS, type Role } from "@/lib/model/membership";
import type { Report } from "@/lib/write/report";

export const roleChoices = (roles: Role[]): [Role, string][] => roles.map((role) => [role, ROLE_LABELS[role]]);

/** Ends a toast about a membership, for which the only reason to change a person is to let them lead a lab. */
export const siteRoleNote = ({ summary }: Report): string =>
  summary.peopleChanged > 0 ? ", and has been given the PI site role" : "";

/** For a change that ends the viewer's own role, and with it perhaps the rights that undoing it would take. */
export const STEPPING_DOWN = "You give up your own role here, and may not be able to take it back yourself.";
