import { z } from "zod";
import type { AttributeValues } from "@/lib/model/attribute";
import { inputShape } from "@/lib/model/fields/field";
import { PERSON_FIELDS } from "@/lib/model/fields/person";
import { Id, Identity, PersonRef } from "@/lib/model/refs";

/** A field that is left out stays as it is. */
export const PersonFields = z.object(inputShape(PERSON_FIELDS));
export type PersonFields = z.infer<typeof PersonFields>;

export const personIntents = [
  z.object({
    type: z.literal("person.create"),
    fields: PersonFields,
    /** Refuses an external id that someone has. */
    checkId: z.boolean().optional(),
    /** An identity provider, or a script that provisions accounts, has the last word on an address, even on one that is someone's other address. */
    byProvider: z.boolean().optional(),
    /** For a door that cannot warn: refuses a username that the actor may not give, where it would be left out. */
    needsUsername: z.boolean().optional(),
  }),
  z.object({
    /** Creates the person unless they are known. */
    type: z.literal("person.ensure"),
    fields: PersonFields,
    /** Also sets the fields on someone who exists. Without it only their blank fields are filled. */
    overwrite: z.boolean().optional(),
    /** Who they are, where that is more than the logins among the fields. */
    who: Identity.optional(),
  }),
  z.object({
    type: z.literal("person.update"),
    person: PersonRef,
    fields: PersonFields,
    /** An attribute that `extras.scim` lacks stays as it is. */
    isPatch: z.boolean().optional(),
  }),
  /** Adds or removes one key, so that a page which is out of date cannot bring back another that was removed since. */
  z.object({
    type: z.literal("person.sshKey"),
    person: z.strictObject({ id: Id }),
    action: z.enum(["add", "remove"]),
    key: z.string(),
  }),
  /** Makes a sysadmin a plain user or, if they lead a lab, a PI. Anyone else stays as they are. */
  z.object({ type: z.literal("person.demote"), person: PersonRef }),
  /** Deactivates, and removes every membership and grant. */
  z.object({ type: z.literal("person.offboard"), person: PersonRef }),
  z.object({
    type: z.literal("person.delete"),
    person: PersonRef,
    /** Refuses a lab's only PI, who otherwise goes like any leaver. */
    unlessOnlyPi: z.boolean().optional(),
  }),
  /** `person` survives. */
  z.object({ type: z.literal("person.merge"), person: PersonRef, from: PersonRef }),
] as const;

/** It has no schema, since it is only part of an erasure: `lib/workflows/erase.ts` does the whole. */
export type EraseIntent = {
  type: "person.erase";
  id: number;
  /** What the rest of it will make of other people's attributes, on which rules may turn. */
  redact?: (values: AttributeValues) => AttributeValues;
};

/** A user as an identity provider sends one, whole. They have no schema, since only SCIM's door makes them. */
export type ProvisionIntent =
  /** Creates the person, or links someone who is here already, who then gets only what was `stated`. */
  | { type: "person.provision"; fields: PersonFields; stated: PersonFields }
  | { type: "person.reprovision"; person: PersonRef; fields: PersonFields };
