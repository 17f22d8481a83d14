import { keyOf } from "@/lib/base/normalize";
import type { RecordOf } from "./fields/field";
import type { PERSON_FIELDS } from "./fields/person";

/** In rising order: each role includes those before it. */
export const SITE_ROLES = ["user", "pi", "admin", "sysadmin"] as const;
export type SiteRole = (typeof SITE_ROLES)[number];

export const SITE_ROLE_LABELS: Record<SiteRole, string> = {
  user: "User",
  pi: "PI",
  admin: "Administrator",
  sysadmin: "System administrator",
};

export const atLeast = (role: SiteRole, floor: SiteRole): boolean =>
  SITE_ROLES.indexOf(role) >= SITE_ROLES.indexOf(floor);

export type Person = RecordOf<typeof PERSON_FIELDS>;

export type PersonNames = Pick<Person, "displayName" | "firstName" | "lastName" | "email" | "username">;

export const loginOf = (person: Pick<Person, "email" | "username">): string => person.email ?? person.username ?? "";

/** For an API that needs a username. */
export const usernameOf = (person: Pick<Person, "email" | "username">): string => person.username ?? person.email ?? "";

export function nameOf(person: PersonNames): string {
  return person.displayName || `${person.firstName} ${person.lastName}`.trim() || loginOf(person);
}

/** The keys of the person's own email and username. */
export function ownKeys(person: Pick<Person, "email" | "username">): string[] {
  const keys = [person.email, person.username].flatMap((login) => (login === null ? [] : [keyOf(login)]));
  return keys[0] === keys[1] ? keys.slice(0, 1) : keys;
}

/** The entries that the person holds in the namespace of logins. */
export function loginKeys(person: Person): string[] {
  if (person.deleted) return [];
  const { otherAddresses, otherUsernames } = person;
  if (otherAddresses.length + otherUsernames.length === 0) return ownKeys(person);
  return [...ownKeys(person), ...otherAddresses.map(keyOf), ...otherUsernames.map(keyOf)];
}

/** What History and every list call someone who has been erased. */
export const ERASED_NAME = "an erased person";

/** What an erasure leaves in the place of their address. */
export const erasedAddress = (personId: number): string => `erased-${personId}@erased.invalid`;

export const holdsStandIn = (value: unknown): boolean => {
  const text = JSON.stringify(value ?? null);
  return text.includes(ERASED_NAME) || text.includes("@erased.invalid");
};

// Quoted local parts are refused, since no directory uses them. A domain needs no dot, as in LabKey.
const EMAIL = /^[^\s@<>()[\]\\,;:".]+(?:\.[^\s@<>()[\]\\,;:".]+)*@[\p{L}\p{M}\p{N}_-]+(?:\.[\p{L}\p{M}\p{N}_-]+)*$/u;

export const isEmail = (text: string): boolean => text.length <= 254 && EMAIL.test(text);
