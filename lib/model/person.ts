import { fold, keyOf, searchText, sortKeyOf } from "@/lib/base/normalize";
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

export const NAME_FIELDS = ["displayName", "firstName", "lastName", "email", "username"] as const;
export type PersonNames = Pick<Person, (typeof NAME_FIELDS)[number]>;

export const loginOf = (person: Pick<Person, "email" | "username">): string => person.email ?? person.username ?? "";

/** For an API that needs a username. */
export const usernameOf = (person: Pick<Person, "email" | "username">): string => person.username ?? person.email ?? "";

const [HAN_OR_HANGUL, KANA] = ["\\u3005\\u3400-\\u9fff\\uac00-\\ud7a3", "\\u3041-\\u30ff"];

/** "LAST FIRST" of a name that is written family name first, with no space. PostgreSQL reads the pattern alike. */
export const FAMILY_FIRST = `^[${HAN_OR_HANGUL}]+ [${HAN_OR_HANGUL}${KANA}]+$`;
const familyFirst = new RegExp(FAMILY_FIRST);

const isFamilyFirst = ({ firstName, lastName }: PersonNames): boolean =>
  lastName >= "\u3005" && familyFirst.test(`${lastName} ${firstName}`);

const fullNameOf = (person: PersonNames): string =>
  isFamilyFirst(person) ? person.lastName + person.firstName : `${person.firstName} ${person.lastName}`.trim();

export const nameOf = (person: PersonNames): string => person.displayName || fullNameOf(person) || loginOf(person);

/** What lists search and sort the person by. The search text begins with the name as it is shown. */
export function listedAs(person: PersonNames): { search: string; sortKey: string; lastNameKey: string } {
  const { displayName, firstName, lastName, email, username } = person;
  const otherOrder = isFamilyFirst(person) ? firstName + lastName : null;
  const search = searchText(nameOf(person), displayName && fullNameOf(person), otherOrder, email, username);
  const sortKey = sortKeyOf(search);
  return { search, sortKey, lastNameKey: lastName ? sortKeyOf(`${fold(lastName)}  ${search}`) : sortKey };
}

/** The keys of the person's own email and username. */
export function ownKeys(person: Pick<Person, "email" | "username">): string[] {
  const keys = [person.email, person.username].filter((login) => login !== null).map(keyOf);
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
