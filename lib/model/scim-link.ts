// What a person's extras say of their tie to an identity provider, and of an address that they list without holding it.

import { z } from "zod";
import { isObject } from "@/lib/base/json";
import type { Person } from "./person";

/** The key in the extras. Only someone who was in Muster before the provider claimed them has it. */
export const SCIM_LINK = "scimLink";

/** With `keepsId`, the person's external id is their own, and the provider's is the one here. */
const ScimLink = z.object({ keepsId: z.boolean().optional(), externalId: z.string().optional() });
export type ScimLink = z.infer<typeof ScimLink>;

export const linkOf = ({ extras }: Pick<Person, "extras">): ScimLink | undefined =>
  extras[SCIM_LINK] ? ScimLink.safeParse(extras[SCIM_LINK]).data : undefined;

/** The external id that SCIM answers with. */
export function providerIdOf(person: Pick<Person, "extras" | "externalId">): string | null {
  const link = linkOf(person);
  return link?.keepsId ? (link.externalId ?? null) : person.externalId;
}

/** How a person's address is labelled until a client says otherwise. */
export const PLAIN_EMAIL = { type: "work", primary: true };

type Entries = Record<string, unknown>;

/** SCIM's `emails`: those that `scim`, its part of the extras, keeps, with the person's own address in its place. */
export function listedEmails(address: string | null | undefined, scim: unknown): Entries[] {
  const { emails, ownEmail }: Entries = isObject(scim) ? scim : {};
  const { position = 0, ...labels }: Entries = isObject(ownEmail) ? ownEmail : PLAIN_EMAIL;
  const others = Array.isArray(emails) ? emails.filter(isObject) : [];
  return address ? others.toSpliced(Number(position), 0, { value: address, ...labels }) : others;
}

/** The same `emails`, for someone who does not hold the address. One that they get later is not a second primary. */
export const withAddressListed = (address: string, scim: unknown): Entries => ({
  ...(isObject(scim) && scim),
  emails: listedEmails(address, scim),
  ownEmail: { type: PLAIN_EMAIL.type },
});

/** As in RFC 7396: objects are merged, null removes a key, and anything else takes the place of what was there. */
export function mergedWith(stored: unknown, patch: unknown): unknown {
  if (!isObject(patch)) return patch;
  const before = isObject(stored) ? stored : {};
  const changed = Object.entries(patch).map(([key, value]) => [key, mergedWith(before[key], value)]);
  const kept = Object.entries({ ...before, ...Object.fromEntries(changed) }).filter(([, value]) => value != null);
  return kept.length > 0 ? Object.fromEntries(kept) : null;
}
