import { z } from "zod";
import { inputShape } from "@/lib/model/fields/field";
import { PERSON_FIELDS } from "@/lib/model/fields/person";
import { PersonRef } from "@/lib/model/refs";

/** A field that is left out stays as it is. */
export const PersonFields = z.object(inputShape(PERSON_FIELDS));
export type PersonFields = z.infer<typeof PersonFields>;

export const personIntents = [
  z.object({ type: z.literal("person.create"), fields: PersonFields }),
  z.object({
    /** Creates the person unless one of the logins is known. */
    type: z.literal("person.ensure"),
    fields: PersonFields,
    /** Also sets the fields on someone who exists. Without it only their blank fields are filled. */
    overwrite: z.boolean().optional(),
    /** The username may instead be someone's external id. */
    opaque: z.boolean().optional(),
  }),
  z.object({ type: z.literal("person.update"), person: PersonRef, fields: PersonFields }),
  /** Deactivates, and removes every membership and grant. */
  z.object({ type: z.literal("person.offboard"), person: PersonRef }),
  z.object({ type: z.literal("person.delete"), person: PersonRef }),
] as const;
