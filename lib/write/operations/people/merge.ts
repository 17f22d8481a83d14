import { requireSysadmin } from "@/lib/access/policy";
import { type Membership, membershipOf, sameTerms, termWords } from "@/lib/model/fields/membership";
import type { IntentOf } from "@/lib/model/intents/intent";
import { hasEnded, holdsAt, ROLES } from "@/lib/model/membership";
import { atLeast, type Person } from "@/lib/model/person";
import { reason, refuse } from "@/lib/model/problems";
import { listFor } from "@/lib/write/draft/cache";
import type { Draft } from "@/lib/write/draft/draft";
import { calledIn } from "@/lib/write/draft/identify";
import { holdPerson } from "@/lib/write/draft/resolve";
import { withAccountOf } from "@/lib/write/operations/posix/people";
import { putPerson } from "./edit";
import { withTidyLogins } from "./logins";

/** What a deactivated record held must not come to life in an active one. */
export const passesOn = (from: Person, survivor: Person): boolean => from.active || !survivor.active;

export function mergePeople(draft: Draft, intent: IntentOf<"person.merge">): number {
  requireSysadmin(draft.access, "merge people");
  const [person, from] = [holdPerson(draft, intent.person), holdPerson(draft, intent.from)];
  if (person.id === from.id) refuse("merge.samePerson", {}, "from");
  const passes = passesOn(from, person);
  const names = { person: calledIn(draft, person), from: calledIn(draft, from) };
  if (!passes) draft.warn(reason("merge.dormant", { from: names.from }));
  if (from.active && !person.active) draft.warn(reason("merge.inactive", { person: names.person }));
  if (from.id > 0 && draft.stored.signsIn.get(from.id)) draft.warn(reason("merge.credentials", { from: names.from }));

  moveMemberships(draft, person, from, passes);
  const grants = draft.grants.heldBy(from.id);
  draft.grants.setAll(grants, false);
  if (passes)
    draft.grants.setAll(
      grants.map((grant) => ({ ...grant, holderId: person.id })),
      true,
    );

  // The site role passes first, so that a last sysadmin has a successor, and the logins last, once they are free.
  const promoted = putPerson(
    draft,
    passes && !atLeast(person.siteRole, from.siteRole) ? { ...person, siteRole: from.siteRole } : person,
  );
  putPerson(draft, {
    ...from,
    deleted: true,
    mergedInto: person.id,
    externalId: person.externalId ? from.externalId : null,
  });
  for (const earlier of draft.people.knownAll(listFor(draft.stored.mergedFrom, from.id)))
    draft.people.put({ ...earlier, mergedInto: person.id, active: earlier.active && passes });
  return putPerson(draft, withAccountOf(draft, from, withDetailsOf(from, promoted))).id;
}

function withDetailsOf(from: Person, person: Person): Person {
  const isNamed = !!(person.firstName || person.lastName || person.displayName);
  return withTidyLogins({
    ...person,
    email: person.email ?? from.email,
    username: person.username ?? from.username,
    firstName: person.firstName || from.firstName,
    lastName: person.lastName || from.lastName,
    displayName: isNamed ? person.displayName : from.displayName,
    externalId: person.externalId ?? from.externalId,
    otherAddresses: [...person.otherAddresses, ...from.otherAddresses, from.email ?? []].flat(),
    otherUsernames: [...person.otherUsernames, ...from.otherUsernames, from.username ?? []].flat(),
    attributes: { ...from.attributes, ...person.attributes },
    extras: { ...from.extras, ...person.extras },
  });
}

/** No lab is watched: each is left as well led as it was, unless its PI is a leaver. */
function moveMemberships(draft: Draft, person: Person, from: Person, passes: boolean): void {
  const { memberships, now } = draft;
  const theirs = memberships.groupsOf(from.id);
  for (const { groupId } of theirs) draft.stored.memberships.prefetch(groupId, person.id);
  for (const { groupId, terms } of theirs) {
    const own = memberships.get(groupId, person.id);
    memberships.set(groupId, from.id, null);
    if (!passes && !hasEnded(terms, now)) continue;
    const [kept, dropped] = !own || outranks(terms, own, now) ? [terms, own] : [own, terms];
    const joined = membershipOf({
      ...kept,
      reason: kept.reason ?? (dropped && !hasEnded(dropped, now) ? dropped.reason : null),
    });
    if (!sameTerms(joined, own)) memberships.set(groupId, person.id, joined);
    if (dropped && !hasEnded(dropped, now) && reachesBeyond(dropped, kept)) {
      const words = termWords(dropped, null, draft.access.settings.timeZone) || "as a member, with no end";
      draft.warn(reason("merge.termsDropped", { group: draft.groups.known(groupId).displayName, terms: words }));
    }
  }
}

const rank = ({ role }: Membership): number => ROLES.indexOf(role);
const endsLater = (a: Membership, b: Membership): boolean =>
  b.endsAt !== null && (a.endsAt === null || a.endsAt > b.endsAt);
const reachesBeyond = (a: Membership, b: Membership): boolean => rank(a) > rank(b) || endsLater(a, b);

/** One that holds now comes before one that is to come, and that before one that has ended. Then the role decides, and then the end. */
export function outranks(a: Membership, b: Membership, now: string): boolean {
  const standing = (terms: Membership): number => (holdsAt(terms, now) ? 2 : hasEnded(terms, now) ? 0 : 1);
  const lead = standing(a) - standing(b) || rank(a) - rank(b);
  return lead === 0 ? endsLater(a, b) : lead > 0;
}
