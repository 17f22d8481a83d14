import { z } from "zod";
import { Flag, listOf, Text, Whole } from "@/lib/base/lenient";

export const Member = z.looseObject({ value: Text, display: Text, type: Text, $ref: Text });

/** A user or a group, as far as Muster's own model goes. Only its attributes tell which it is. */
export const Resource = z.looseObject({
  id: Text,
  externalId: Text,
  displayName: Text,
  userName: Text,
  active: Flag,
  name: z.looseObject({ givenName: Text, familyName: Text }).nullish(),
  emails: listOf(z.looseObject({ value: Text, primary: Flag })),
  members: listOf(Member),
});
export type Resource = z.infer<typeof Resource>;

export const ListResponse = z.looseObject({ totalResults: Whole, Resources: listOf(Resource) });

export function primaryEmail({ emails = [] }: Pick<Resource, "emails">): string | undefined {
  return (emails.find(({ primary }) => primary) ?? emails[0])?.value;
}
