// Who may edit a membership. The operations, undo and the console's buttons all ask here.

import { cutsTime } from "@/lib/model/effects";
import type { Membership } from "@/lib/model/fields/membership";
import { PLAIN_MEMBERSHIP, sameTerms } from "@/lib/model/fields/membership";
import { hasEnded } from "@/lib/model/membership";
import type { Rights } from "@/lib/model/rights";
import { has } from "@/lib/model/rights";

export type MembershipEdit = {
  /** The actor's, on the group. */
  rights: Rights;
  /** The member is the actor. */
  isSelf: boolean;
  /** Null is "not a member". */
  current: Membership | null;
  next: Membership | null;
  now: string;
  /** A source lists them, and would only put them back. */
  isKept?: boolean;
};

export function mayEditMembership(edit: MembershipEdit): boolean {
  if (edit.isKept && cutsTime({ before: edit.current, after: edit.next })) return false;
  return isSelfService(edit) || has(edit.rights, rightToEdit(edit));
}

/** The right that it takes for anyone but the member. Each of the three includes `update`. */
export function rightToEdit(edit: MembershipEdit): "update" | "admin" | "lead" {
  const { current, next } = edit;
  if (sameTerms(current, next)) return "update";
  const roles = [standing(edit)?.role ?? "member", next?.role ?? "member"];
  if (!next && roles[0] === "manager") return "admin";
  return roles.some((role) => role !== "member") ? "lead" : "update";
}

/** Leaving, or joining on plain terms, where the group allows it. */
function isSelfService(edit: MembershipEdit): boolean {
  const { rights, isSelf, next } = edit;
  if (!isSelf) return false;
  return next ? has(rights, "optin") && sameTerms(next, standing(edit) ?? PLAIN_MEMBERSHIP) : has(rights, "optout");
}

/** A membership that has ended carries no role any more. */
const standing = ({ current, now }: MembershipEdit): Membership | null =>
  current && !hasEnded(current, now) ? current : null;
