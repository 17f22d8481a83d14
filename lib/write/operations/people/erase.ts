import { requireSysadmin } from "@/lib/access/policy";
import { blankOf } from "@/lib/model/fields/field";
import { PERSON_FIELDS } from "@/lib/model/fields/person";
import type { IntentOf } from "@/lib/model/intents/intent";
import { ERASED_NAME, nameOf } from "@/lib/model/person";
import { reason, refuse } from "@/lib/model/problems";
import type { Draft } from "@/lib/write/draft/draft";

/** Empties a deleted person's record, and those merged into it. The rows stay, for the past's memberships to refer to. */
export function erasePerson(draft: Draft, { id, redact }: IntentOf<"person.erase">): number {
  requireSysadmin(draft.access, "erase people");
  draft.stored.heldPeople.get(id);
  const person = draft.people.known(id);
  if (!person.deleted || person.mergedInto) refuse("erase.notDeleted", { person: nameOf(person) });
  draft.warn(reason("erase.final", {}));
  draft.redact = redact;
  for (const record of [person, ...draft.people.knownAll(draft.stored.mergedFrom.get(id))]) {
    const { uuid, active, mergedInto } = record;
    const kept = { id: record.id, uuid, active, mergedInto, deleted: true, erased: true };
    draft.people.put({ ...blankOf(PERSON_FIELDS), ...kept, username: `erased-${record.id}`, displayName: ERASED_NAME });
  }
  return id;
}
