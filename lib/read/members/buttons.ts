// What the console offers to do with a membership, by asking the rule that the operation will ask.

import type { Access } from "@/lib/access/access";
import { mayEditMembership } from "@/lib/access/memberships";
import type { Membership } from "@/lib/model/fields/membership";
import { membershipOf } from "@/lib/model/fields/membership";
import type { Kind } from "@/lib/model/group";
import type { Role } from "@/lib/model/membership";
import { ROLES } from "@/lib/model/membership";
import type { Rights } from "@/lib/model/rights";

export type Buttons = { remove: boolean; setDates: boolean; setRole: boolean };

type Held = { memberId: number; terms: Partial<Membership> | null; onlyPiId: number | null; isKept: boolean };

/** A lab cannot do without its only PI, so there is nothing to offer until it has another. */
export function buttonsFor({ actor }: Access, rights: Rights, { memberId, terms, onlyPiId, isKept }: Held): Buttons {
  if (!terms || memberId === onlyPiId) return { remove: false, setDates: false, setRole: false };
  const current = membershipOf(terms);
  const may = (next: Membership | null): boolean =>
    mayEditMembership({
      rights,
      isSelf: memberId === actor.personId,
      current,
      next,
      isKept,
      now: new Date().toISOString(),
    });
  return {
    remove: may(null),
    setDates: !isKept && may({ ...current, endsAt: current.endsAt ? null : "9999-12-31T00:00:00.000Z" }),
    setRole: !current.isGroup && may({ ...current, role: current.role === "member" ? "manager" : "member" }),
  };
}

/** The roles that someone with these rights can give. A PI is offered only in a lab, unless someone is one already. */
export function rolesToGive(rights: Rights, kind: Kind, current?: Role | null): Role[] {
  const now = new Date().toISOString();
  return ROLES.filter(
    (role) =>
      (role !== "pi" || kind === "lab" || current === "pi") &&
      mayEditMembership({ rights, isSelf: false, current: null, next: membershipOf({ role }), now }),
  );
}
