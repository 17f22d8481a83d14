import { type Membership, membershipOf, sameTerms } from "@/lib/model/fields/membership";
import type { IntentOf } from "@/lib/model/intents/intent";
import { hasEnded, ROLES, type Role } from "@/lib/model/membership";
import { atLeast } from "@/lib/model/person";
import { reason } from "@/lib/model/problems";
import type { Listing, RunningSource } from "@/lib/model/source";
import type { Draft } from "@/lib/write/draft/draft";
import { isGroup, type Member, memberName, requireGroup, requireMember } from "@/lib/write/draft/resolve";
import { setTerms, termsOnAdding } from "@/lib/write/operations/members/edit";
import { noteDeactivated } from "./people";

/** A role that no source gave. */
export const isAppointed = (draft: Draft, terms: Membership, listings: Listing[]): boolean =>
  terms.role !== "member" && !hasEnded(terms, draft.now) && !listings.some(({ role }) => role === terms.role);

const rank = (role: Role): number => ROLES.indexOf(role);

/** A row of a source's file: the member is added as by an import, and the source keeps them from now on. */
export function listMember(draft: Draft, intent: IntentOf<"member.add">, source: RunningSource): number {
  const group = requireGroup(draft, intent.group, "update");
  const member = requireMember(draft, intent.member, "view");
  const before = draft.stored.memberships.get(group.id, member.id);
  if (!isGroup(member)) {
    draft.listings.name(member.id);
    // Or the next run would reverse an offboarding.
    if (!member.active && !before) {
      noteDeactivated(draft, member);
      return member.id;
    }
  }

  const listings = draft.listings.of(group.id, member.id);
  const asked = withRoleAllowed(draft, member, termsOnAdding(draft, group, member, intent));
  const terms = before && !sameTerms(before, asked) ? givingWay(draft, before, asked, listings, source) : asked;
  const wasAppointed = before && terms.role === before.role && isAppointed(draft, before, listings);
  const own = listings.find(({ sourceId }) => sourceId === source.id)?.role;
  // A file without roles leaves a role as it is, and so leaves it whose it was.
  const role = wasAppointed ? "member" : intent.role ? asked.role : (own ?? "member");
  const isRepeated = draft.listings.edited.get(group.id)?.has(member.id);
  if (role !== own || isRepeated) draft.listings.set(group.id, member.id, role);
  return setTerms(draft, group, member, terms, false);
}

function withRoleAllowed(draft: Draft, member: Member, terms: Membership): Membership {
  if (terms.role !== "pi" || isGroup(member) || atLeast(member.siteRole, "pi")) return terms;
  draft.warnOnce(reason("source.notPi", { person: memberName(member) }, "role"));
  return membershipOf({ ...terms, role: "manager" });
}

/** A source takes away only what it alone gave, so that it and a person, or two sources, do not undo each other by turns. */
function givingWay(
  draft: Draft,
  before: Membership,
  asked: Membership,
  listings: Listing[],
  source: RunningSource,
): Membership {
  if (isAppointed(draft, before, listings) && rank(asked.role) <= rank(before.role)) return before;
  const others = listings.filter(({ sourceId }) => sourceId !== source.id);
  if (others.length === 0) return asked;
  const role = others.reduce((best, other) => (rank(other.role) > rank(best) ? other.role : best), asked.role);
  return membershipOf({
    ...asked,
    role,
    startsAt: before.startsAt && asked.startsAt && (before.startsAt < asked.startsAt ? before : asked).startsAt,
    endsAt: before.endsAt && asked.endsAt && (before.endsAt > asked.endsAt ? before : asked).endsAt,
  });
}
