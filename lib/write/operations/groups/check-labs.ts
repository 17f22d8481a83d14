import type { Membership } from "@/lib/model/fields/membership";
import type { Group } from "@/lib/model/group";
import { hasEnded, holdsAt } from "@/lib/model/membership";
import { atLeast, nameOf, type Person } from "@/lib/model/person";
import { type Reason, reason, refuse } from "@/lib/model/problems";
import type { Draft } from "@/lib/write/draft/draft";

const NO_PI = 0;
const LEAVING_PI = 1;
const LASTING_PI = 2;

/**
 * A change may not leave a lab less well led than it found it. It is judged on the end state, so that the new PI
 * may be appointed before or after the old one leaves. Returns the items to blame, each with the reason.
 */
export function brokenLabRules(draft: Draft): Map<number, Reason> {
  const watched = [...draft.labItems].filter(([, items]) => items.length > 0);
  for (const [id] of watched) if (id > 0) draft.stored.pisOf.prefetch(id);

  const blamed = new Map<number, Reason>();
  for (const [id, items] of watched) {
    const lab = draft.groups.get(id);
    const fault = lab?.kind === "lab" ? faultOf(draft, lab) : undefined;
    if (fault) for (const item of items) blamed.set(item, fault);
  }
  return blamed;
}

/** Refuses unless each lab that the person leads has another PI now, who is active if the person is. */
export function requireOtherPis(draft: Draft, person: Person): void {
  const led = draft.memberships.ledBy(person.id).filter(({ terms }) => !hasEnded(terms, draft.now));
  for (const { groupId } of led) if (groupId > 0) draft.stored.pisOf.prefetch(groupId);
  for (const lab of draft.groups.knownAll(led.map(({ groupId }) => groupId))) {
    const others = draft.memberships
      .pisOf(lab.id)
      .flatMap(({ memberId, terms }) => (memberId !== person.id && holdsAt(terms, draft.now) ? memberId : []));
    if (lab.kind === "lab" && !draft.people.knownAll(others).some(({ active }) => active || !person.active))
      refuse("lab.onlyPi", { person: nameOf(person), lab: lab.displayName }, "member");
  }
}

type Leader = { terms: Membership | null; person: Person | null };

function faultOf(draft: Draft, lab: Group): Reason | undefined {
  const pis = draft.memberships
    .pisOf(lab.id)
    .map(({ memberId, terms }) => ({ terms, person: draft.people.known(memberId) }));
  const unfit = pis.find(({ terms, person }) => !hasEnded(terms, draft.now) && !atLeast(person.siteRole, "pi"))?.person;
  if (unfit) {
    const demoted = atLeast(draft.people.before(unfit.id)?.siteRole ?? "user", "pi");
    return reason(
      demoted ? "lab.stillLeads" : "lab.piNeedsSiteRole",
      { person: nameOf(unfit), lab: lab.displayName },
      demoted ? "siteRole" : "role",
    );
  }
  if (draft.labsExcused.has(lab.id) || standing(pis, draft.now) >= standingBefore(draft, lab)) return undefined;
  return reason("lab.needsPi", { lab: lab.displayName }, "role");
}

function standingBefore(draft: Draft, lab: Group): number {
  if (draft.groups.before(lab.id)?.kind !== "lab") return LASTING_PI;
  const { stored } = draft;
  // With people as they are now: a PI whom this very change deactivates is a leaver, and no fault of the lab's edits.
  const pis = stored.pisOf
    .get(lab.id)
    .map((id) => ({ terms: stored.memberships.get(lab.id, id), person: draft.people.get(id) }));
  return standing(pis, draft.now);
}

function standing(pis: Leader[], now: string): number {
  const serving = pis.filter(({ terms, person }) => terms && holdsAt(terms, now) && person?.active);
  if (serving.length === 0) return NO_PI;
  return serving.some(({ terms }) => terms?.endsAt === null) ? LASTING_PI : LEAVING_PI;
}
