// One member of a bulk update, from what was sent to what is planned or reported.

import type { z } from "zod";
import type { Access } from "@/lib/access/access";
import { mapItems } from "@/lib/base/pacing";
import type { BulkUpdate } from "@/lib/files/bodies/labkey";
import type { PersonFields } from "@/lib/model/intents/people";
import { loginOf } from "@/lib/model/person";
import { peopleById, peopleCalled } from "@/lib/read/query/people";
import { readEmail } from "./emails";
import { groupsById, type LabkeyGroup } from "./groups";

type Sent = NonNullable<z.infer<typeof BulkUpdate>["members"]>[number];

/** `key` is where an error about it goes in the answer. */
export type Entry = { key: string } & (
  | { fault: string }
  | { id: number; group?: LabkeyGroup }
  | { newcomer: PersonFields & { email: string } }
);

/** `docStyle` picks the keys and the wording of LabKey's documentation over those of its server. */
export async function entriesOf(access: Access, members: Sent[], docStyle: boolean): Promise<Entry[]> {
  const [byId, byLogin, groups] = await Promise.all([
    peopleById(
      access,
      members.flatMap(({ userId }) => userId ?? []),
    ),
    peopleCalled(
      access,
      members.flatMap(({ email }) => (email ? readEmail(email).email : [])),
    ),
    groupsById(
      access,
      members.flatMap(({ groupId }) => groupId ?? []),
    ),
  ]);
  const unknownId = (kind: "user" | "group", id: number, advice: string): Entry => ({
    key: docStyle ? String(id) : `${kind}Id ${id}`,
    fault: `Invalid ${kind} id.${docStyle ? " " : "  "}${advice}`,
  });

  return mapItems(members, (member): Entry => {
    const { userId, email: sent, groupId } = member;
    if (userId !== undefined) {
      if (sent !== undefined) return { key: sent, fault: "Specify either userId or email but not both." };
      const person = byId.get(userId);
      return person
        ? { key: loginOf(person), id: person.id }
        : unknownId("user", userId, "User must already exist when using id.");
    }
    if (sent !== undefined) {
      const { email, fault } = readEmail(sent);
      if (fault) return { key: sent, fault: docStyle ? "Invalid email address" : fault };
      const person = byLogin.get(email);
      return person
        ? { key: loginOf(person), id: person.id }
        : { key: sent, newcomer: { ...detailsOf(member), email } };
    }
    if (groupId === undefined) return { key: "Unknown", fault: "No id, name or email specified" };
    const group = groups.get(groupId);
    return group
      ? { key: group.name, id: group.id, group }
      : unknownId("group", groupId, "Member groups must already exist.");
  });
}

function detailsOf({ firstName, lastName, displayName, phone, mobile, pager, im, description }: Sent): PersonFields {
  const kept = Object.entries({ phone, mobile, pager, im, description }).filter(([, value]) => value);
  return {
    firstName,
    lastName,
    displayName,
    extras: kept.length > 0 ? { labkey: Object.fromEntries(kept) } : undefined,
  };
}
