import { mayEditAttribute } from "@/lib/access/attributes";
import { mayAddPeople } from "@/lib/access/policy";
import { quoted } from "@/lib/base/words";
import { type AttributeValues, attributeField, differingNames } from "@/lib/model/attribute";
import type { IntentOf } from "@/lib/model/intents/intent";
import type { Reversal } from "@/lib/model/intents/undo";
import { atLeast, nameOf, type Person } from "@/lib/model/person";
import { reason, reasonOf, refuse } from "@/lib/model/problems";
import type { Draft } from "@/lib/write/draft/draft";
import {
  authorizeDefining,
  findAttribute,
  hasValues,
  putAttribute,
  strayValues,
} from "@/lib/write/operations/attributes/define";
import { stillFitting } from "@/lib/write/operations/people/attributes";
import { authorizeEdit, putPerson } from "@/lib/write/operations/people/edit";
import { claimLogins, withFreeLogins, withTidyLogins } from "@/lib/write/operations/people/logins";
import { withoutStrayAccount } from "@/lib/write/operations/posix/people";
import { rulesUsing } from "@/lib/write/operations/rules/filter";
import { keep, reversed } from "./fields";

export function undoPerson(draft: Draft, intent: IntentOf<"undo.person">): number {
  const { id, to, own } = intent;
  const { access, stored } = draft;
  stored.heldPeople.get(id);
  const person = draft.people.known(id);
  const name = nameOf(person);
  if (to.deleted && to.mergedInto) return remerge(draft, person, to.mergedInto, intent);
  if (person.erased) return to.deleted ? id : refuse("undo.erased", {});

  if (to.deleted === undefined) {
    authorizeEdit(draft, id, Object.keys(to));
    // A record that was merged earlier, and that only followed the one that it had been merged into.
    if (person.mergedInto && to.mergedInto && person.mergedInto === intent.from.mergedInto)
      return draft.people.put({ ...person, ...to }).id;
    // The values that a deleted record lost with their attribute.
    if (person.deleted && !intent.editedSince?.includes("deleted") && Object.keys(to).join() === "attributes") {
      const { attributes } = reversedPerson(draft, { ...person, deleted: false }, intent);
      return draft.people.put({ ...person, attributes: stillFitting(draft, attributes) }).id;
    }
    const next = withoutStrayAccount(person, reversedPerson(draft, person, intent));
    return next.email || next.username ? putBack(draft, next) : refuse("undo.conflict", { subject: name });
  }
  if (to.deleted === person.deleted) return id;
  const mayDecide = access.sysadmin || (own && mayAddPeople(access) && person.siteRole === "user");
  if (!to.deleted) {
    if (!mayDecide || (person.mergedInto && !access.sysadmin)) refuse("forbidden.undo", {});
    return person.mergedInto ? unmerge(draft, person, intent) : putBack(draft, reversedPerson(draft, person, intent));
  }
  if (!mayDecide) return keep(intent, name, "only a system administrator may remove them");
  if (intent.keptBecause) return keep(intent, name, intent.keptBecause);
  if (belongsSomewhere(draft, id)) return keep(intent, name, "they still belong somewhere");
  return putPerson(draft, { ...person, ...to }).id;
}

/** Meanwhile their logins may have become someone's other ones, and an attribute may have gone. */
function putBack(draft: Draft, person: Person): number {
  if (draft.access.sysadmin) claimLogins(draft, person);
  const next = { ...withTidyLogins(withFreeLogins(draft, person)), attributes: stillFitting(draft, person.attributes) };
  if (differingNames(person.attributes, next.attributes).length > 0)
    draft.warn(reason("undo.conflict", { subject: `An attribute of ${nameOf(person)}` }));
  return putPerson(draft, next).id;
}

/** A failure stops the whole undo, which would otherwise take the memberships from one record and give them to nobody. */
function unmerge(draft: Draft, person: Person, intent: Reversal<Person>): number {
  if (intent.keptBecause) refuse("undo.merge", { reason: intent.keptBecause });
  if (intent.from.mergedInto !== person.mergedInto)
    refuse("undo.merge", { reason: `${nameOf(person)} is part of a later merge. Undo that first.` });
  const survivor = draft.people.known(person.mergedInto ?? person.id);
  const parted = { ...person, ...intent.to };
  if (parted.uidNumber && parted.uidNumber === survivor.uidNumber)
    refuse("undo.merge", { reason: `both would have the number ${parted.uidNumber}.` });
  if (intent.roleMovedOn && !atLeast(survivor.siteRole, parted.siteRole)) {
    draft.warn(reason("undo.conflict", { subject: `The site role of ${nameOf(survivor)}` }));
    parted.siteRole = survivor.siteRole;
  }
  return orNoneOfIt(() => putBack(draft, parted));
}

/** Likewise, or the survivor would get what the other holds while the other stays. */
function remerge(draft: Draft, person: Person, survivorId: number, intent: Reversal<Person>): number {
  const { id } = person;
  if (!draft.access.sysadmin) refuse("forbidden.undo", {});
  if (person.mergedInto === survivorId) return id;
  const obstacle =
    person.deleted || !draft.people.get(survivorId)
      ? "one of the two has since been deleted or merged"
      : (intent.keptBecause ??
        (belongsSomewhere(draft, id) ? "they have gained a membership or a right since" : undefined));
  if (!obstacle) return orNoneOfIt(() => putPerson(draft, { ...person, ...intent.to }).id);
  return intent.early ? id : refuse("undo.merge", { reason: `${nameOf(person)} stays apart, as ${obstacle}.` });
}

function orNoneOfIt(step: () => number): number {
  try {
    return step();
  } catch (error) {
    const why = reasonOf(error);
    if (!why) throw error;
    return refuse("undo.merge", { reason: why.message });
  }
}

/** What a rule gave them, it takes away again. */
const belongsSomewhere = (draft: Draft, id: number): boolean =>
  draft.memberships.groupsOf(id).some(({ groupId }) => !draft.groups.known(groupId).filter) ||
  draft.grants.heldBy(id).length > 0;

/** Each attribute goes back, or stays, as a field of its own. */
function reversedPerson(draft: Draft, person: Person, intent: Reversal<Person>): Person {
  const names = differingNames(intent.from.attributes ?? {}, intent.to.attributes ?? {});
  for (const name of names) {
    const attribute = findAttribute(draft, name);
    if (attribute && !mayEditAttribute(draft.access, attribute, person.id)) refuse("forbidden.undo", {});
  }
  const spread = <Row extends Partial<Person>>({ attributes = {}, ...fields }: Row) => ({
    ...fields,
    ...Object.fromEntries(names.map((name) => [attributeField(name), attributes[name]])),
  });
  const flat: Record<string, unknown> = reversed(
    draft,
    { ...spread(person), deleted: person.deleted },
    { ...intent, from: spread(intent.from), to: spread(intent.to) },
    nameOf(person),
  );
  const values = {
    ...person.attributes,
    ...Object.fromEntries(names.map((name) => [name, flat[attributeField(name)]])),
  };
  return {
    ...(Object.fromEntries(Object.keys(person).map((field) => [field, flat[field]])) as Person),
    attributes: Object.fromEntries(
      Object.entries(values).filter(([, value]) => value !== undefined),
    ) as AttributeValues,
  };
}

export function undoAttribute(draft: Draft, intent: IntentOf<"undo.attribute">): number {
  const { id, to } = intent;
  draft.stored.heldAttributes.get(id);
  const attribute = draft.attributes.known(id);
  const subject = `The attribute ${quoted(attribute.displayName)}`;
  if (to.deleted === attribute.deleted) return id;
  // An administrator's SCIM client may have defined it by sending a value.
  if (to.deleted && !draft.access.sysadmin) return keep(intent, subject, "only a system administrator may remove it");
  authorizeDefining(draft);
  if (!to.deleted) {
    const next = reversed(draft, attribute, intent, subject);
    // People can edit it again only once the change's rules have gone.
    if (intent.early && next.editedBy === "self" && rulesUsing(draft, attribute).length > 0)
      next.editedBy = attribute.editedBy;
    // A choice can go only once the people have their former values back.
    const waits = intent.early && strayValues(draft, attribute, next).length > 0;
    return putAttribute(draft, waits ? { ...next, choices: attribute.choices } : next).id;
  }
  if (intent.keptBecause) return keep(intent, subject, intent.keptBecause);
  return hasValues(draft, attribute)
    ? keep(intent, subject, "people have values for it")
    : putAttribute(draft, { ...attribute, deleted: true }).id;
}
