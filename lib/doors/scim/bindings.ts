// Where the attributes that users and groups share are kept.
import type { Condition, Field } from "@/lib/read/query/condition";
import { coreUrn, type Kind } from "./attributes";
import { type Element, NO_VALUE } from "./conditions";
import { type Profile, STANDARD } from "./profile";

export const constant = (text: string): Field => ({ constant: text });

export const lookUp =
  (fields: Record<string, Field>): Element =>
  (name) =>
    fields[name] ?? NO_VALUE;

export const refField = (kind: Kind): Field => ({ joined: [constant(STANDARD.refOf(kind, "")), STANDARD.idField] });

/** By dotted name. */
export function commonFields(profile: Profile, kind: Kind): Record<string, Field> {
  return {
    id: profile.idField,
    externalId: { column: "externalId" },
    "meta.resourceType": constant(kind),
    "meta.created": { column: "createdAt" },
    "meta.lastModified": { column: "changedAt" },
    "meta.location": refField(kind),
    "meta.version": { joined: [constant('W/"'), { column: "version" }, constant('"')] },
  };
}

export const hasCoreSchema = (kind: Kind, where: (element: Element) => Condition): Condition =>
  where(() => constant(coreUrn(kind)));
