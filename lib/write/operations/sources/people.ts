// What a source may do to a person.

import { keyOf } from "@/lib/base/normalize";
import type { IntentOf } from "@/lib/model/intents/intent";
import type { PersonFields } from "@/lib/model/intents/people";
import { atLeast, type Person } from "@/lib/model/person";
import { reason, refuse } from "@/lib/model/problems";
import type { Draft } from "@/lib/write/draft/draft";
import { calledIn, personWithId } from "@/lib/write/draft/identify";
import { holdPerson } from "@/lib/write/draft/resolve";
import { putPerson } from "@/lib/write/operations/people/edit";

/** A row's fields less the site role, and less what would reactivate someone. */
export function withoutPowers(draft: Draft, fields: PersonFields, person: Person | null): PersonFields {
  if (fields.siteRole === undefined && !fields.active) return fields;
  const { siteRole, active, ...rest } = fields;
  if (siteRole && siteRole !== (person?.siteRole ?? "user"))
    draft.warnOnce(reason("source.leftOut", { what: "site roles" }));
  if (active && person && !person.active) noteDeactivated(draft, person);
  return active === false ? { ...rest, active } : rest;
}

export const noteDeactivated = (draft: Draft, person: Person): void =>
  draft.warnOnce(reason("source.deactivated", { person: calledIn(draft, person) }));

/** Says so if the row differs from them in something that it gives. */
export function isBeyondSources(draft: Draft, person: Person, { attributes, ...fields }: PersonFields): boolean {
  if (!atLeast(person.siteRole, "admin")) return false;
  const held: Record<string, unknown> = { ...person.attributes, ...person };
  const differs = ([name, value]: [string, unknown]): boolean =>
    value !== undefined && keyOf(String(value ?? "")) !== keyOf(String(held[name] ?? ""));
  if (Object.entries({ ...attributes, ...fields }).some(differs))
    draft.warnOnce(reason("source.administrator", { person: calledIn(draft, person) }));
  return true;
}

export function deactivateMissing(draft: Draft, { id }: IntentOf<"source.deactivate">): number {
  if (!draft.access.actor.source) refuse("forbidden.sysadmin", { action: "run a source" });
  const person = personWithId(draft, id);
  // A rejected row may be theirs.
  if (!person?.active || draft.listings.people.has(person.id) || draft.rejections > 0) return id;
  if (isBeyondSources(draft, person, { active: false })) return id;
  return putPerson(draft, { ...holdPerson(draft, { id: person.id }), active: false }).id;
}
