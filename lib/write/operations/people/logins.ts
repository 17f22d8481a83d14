// How logins pass from one use, or one person, to another.
import { keyOf } from "@/lib/base/normalize";
import { ownKeys, type Person } from "@/lib/model/person";
import { reason, refuse } from "@/lib/model/problems";
import type { Draft } from "@/lib/write/draft/draft";
import { calledIn, goesBy, holderOf } from "@/lib/write/draft/identify";
import { holdPerson } from "@/lib/write/draft/resolve";

/** With each other login once, sorted, and none that is the person's own. */
export function withTidyLogins(person: Person): Person {
  if (person.otherAddresses.length + person.otherUsernames.length === 0) return person;
  const seen = new Set(ownKeys(person));
  const tidied = (logins: string[]): string[] =>
    logins.filter((login) => seen.size < seen.add(keyOf(login)).size).sort();
  return { ...person, otherAddresses: tidied(person.otherAddresses), otherUsernames: tidied(person.otherUsernames) };
}

export function requireFreeLogins(draft: Draft, person: Person): void {
  const check = (login: string | null, field: string): void => {
    const holder = holderOf(draft, login);
    if (login && holder && holder.id !== person.id)
      refuse(goesBy(holder, login) ? "person.loginTaken" : "person.otherLoginTaken", { login }, field);
  };
  check(person.email, "email");
  check(person.username, "username");
  for (const login of person.otherAddresses) check(login, "otherAddresses");
  for (const login of person.otherUsernames) check(login, "otherUsernames");
}

/** Takes the person's own logins from those who have them as other ones, if `yields` says that they must give way. */
export function claimLogins(draft: Draft, person: Person, yields: (holder: Person) => boolean = () => true): void {
  for (const login of [person.email, person.username]) {
    const found = holderOf(draft, login);
    if (!login || !found || found.id === person.id || goesBy(found, login) || !yields(found)) continue;
    const holder = holdPerson(draft, { id: found.id });
    const without = (logins: string[]): string[] => logins.filter((other) => keyOf(other) !== keyOf(login));
    draft.people.put({
      ...holder,
      otherAddresses: without(holder.otherAddresses),
      otherUsernames: without(holder.otherUsernames),
    });
    draft.warn(reason("person.loginPassed", { login, person: calledIn(draft, holder) }, "email"));
  }
}

/** Without the other logins that have since become someone else's. */
export function withFreeLogins(draft: Draft, person: Person): Person {
  const free = (logins: string[]): string[] =>
    logins.filter((login) => (holderOf(draft, login)?.id ?? person.id) === person.id);
  return { ...person, otherAddresses: free(person.otherAddresses), otherUsernames: free(person.otherUsernames) };
}

/** The holder without the logins that have been reissued. Left with none, they go by their id. */
export function withoutLogins(draft: Draft, holder: Person, reissued: (string | null | undefined)[]): Person {
  const keys = reissued.map((login) => login && keyOf(login));
  const kept = (login: string | null): string | null => (login && keys.includes(keyOf(login)) ? null : login);
  const [email, username] = [kept(holder.email), kept(holder.username)];
  const standIn = (): string =>
    holder.externalId && !holderOf(draft, holder.externalId)
      ? holder.externalId
      : `${holder.externalId}-${Math.abs(holder.id)}`;
  return { ...holder, email, username: username ?? (email ? null : standIn()) };
}
