// What the list of people asks for, as a change.
import { z } from "zod";
import type { Access } from "@/lib/access/access";
import { addressesIn, loginFields } from "@/lib/model/addresses";
import { Terms } from "@/lib/model/fields/membership";
import type { Intent, Item } from "@/lib/model/intents/intent";
import { appointing } from "@/lib/model/intents/members";
import { reason } from "@/lib/model/problems";
import { Id, type PersonRef, refText } from "@/lib/model/refs";
import { matchingPeople, PeopleQuery } from "@/lib/read/people/list";
import { peopleCalled } from "@/lib/read/query/people";
import type { RunOptions } from "@/lib/write/report";
import { type Outcome, submit } from "@/lib/write/submit";

export const PeopleBulk = z.object({
  /** Chosen one by one, pasted as logins, or all that the list shows on all its pages. */
  chosen: z.union([z.array(z.object({ id: Id })), z.string().max(500_000), PeopleQuery]),
  action: z.discriminatedUnion("type", [
    z.object({ type: z.literal("add"), toGroupId: Id, terms: Terms }),
    z.object({
      type: z.literal("offboard"),
      successors: z.array(z.object({ groupId: Id, personId: Id, isLab: z.boolean() })),
    }),
  ]),
});
export type PeopleBulk = z.infer<typeof PeopleBulk>;

export async function changePeople(access: Access, { chosen, action }: PeopleBulk, run: RunOptions): Promise<Outcome> {
  const people: PersonRef[] =
    typeof chosen === "string"
      ? [...new Set(Array.from(addressesIn(chosen), ({ login }) => login))].map(loginFields)
      : Array.isArray(chosen)
        ? chosen
        : await matchingPeople(access, chosen);
  const each = (intents: Intent[]): Item[] => intents.map((intent) => ({ intents: [intent] }));
  if (action.type === "add") {
    const group = { id: action.toGroupId };
    return submit(access.actor, {
      ...run,
      items: each(people.map((member) => ({ type: "member.add", group, member, ...action.terms }))),
    });
  }
  const pasted = typeof chosen === "string" ? await peopleCalled(access, people.map(refText)) : undefined;
  const isSelf = (person: PersonRef): boolean =>
    ("id" in person ? person : pasted?.get(refText(person)))?.id === access.actor.personId;
  const others = people.filter((person) => people.length === 1 || !isSelf(person));
  return submit(access.actor, {
    ...run,
    // The successors come first, so that one who is leaving too is not left in charge.
    items: each([
      ...action.successors.map(appointing),
      ...others.map((person): Intent => ({ type: "person.offboard", person })),
    ]),
    notes: async () => (others.length < people.length ? [reason("person.selfLeftOut", {})] : []),
  });
}
