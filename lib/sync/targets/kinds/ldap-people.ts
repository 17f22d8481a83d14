// People's entries in a target's directory, which Muster only reads.

import { listsBy } from "@/lib/base/maps";
import { keyOf } from "@/lib/base/normalize";
import { quoted } from "@/lib/base/words";
import { partsOfDn } from "@/lib/files/import/table/dn";
import type { Entry } from "@/lib/sync/outbound/ldap-search";
import { isOfClass, kindOf, valuesOf } from "@/lib/sync/sources/kinds/ldap-entries";
import { type Expected, type Found, Rejected, type Someone } from "@/lib/sync/targets/kind";
import type { Session } from "./ldap-session";

/** Looks up all the values at once, and gives the way to ask who holds one. */
async function holdersOf(
  session: Session,
  base: string,
  attribute: string,
  values: string[],
): Promise<(value: string | null) => Entry[]> {
  const entries = await session.having(base, attribute, values, ["objectClass", session.names.login]);
  // A group, a computer or a contact may have an address too.
  const people = entries.filter(
    (entry) => kindOf(entry) === "person" && (session.settings.groupType !== "ad" || isOfClass(entry, /^user$/i)),
  );
  const held = people.flatMap((entry) => valuesOf(entry, attribute).map((value) => ({ entry, value })));
  const byValue = listsBy(held, ({ value }) => keyOf(value));
  return (value) => (value ? (byValue.get(keyOf(value)) ?? []) : []).map(({ entry }) => entry);
}

export const twoOf = (first: Entry, second: Entry): string => `${quoted(first.dn)} and ${quoted(second.dn)}`;

export async function findPeople(session: Session, people: Someone[]): Promise<(Found | Rejected | undefined)[]> {
  const { peopleBase, findBy, groupType } = session.settings;
  const logins = (field: "username" | "email"): string[] =>
    findBy === field || findBy === "either" ? people.flatMap((person) => person[field] ?? []) : [];
  const byUsername = await holdersOf(session, peopleBase, session.names.login, logins("username"));
  const byEmail = await holdersOf(session, peopleBase, "mail", logins("email"));
  return people.map(({ username, email }) => {
    const [entry, ...more] = [...byUsername(username), ...byEmail(email)];
    if (!entry) return undefined;
    const rival = more.find(({ dn }) => dn !== entry.dn);
    if (rival) return new Rejected(`More than one entry there has their login: ${twoOf(entry, rival)}.`);
    if (groupType === "posixGroup" && !uidOf(entry)) return withoutUid(entry);
    const id = session.idOf(entry);
    return id ? { id } : session.withoutId(entry);
  });
}

export async function checkPeople(
  session: Session,
  accounts: Expected[],
): Promise<{ gone: string[]; differing: string[] }> {
  const ids = accounts.map(({ id }) => id);
  const found = await session.byIds(session.settings.peopleBase, ids);
  return { gone: ids.filter((id) => !found.has(id)), differing: [] };
}

/** Those of its uids that a `memberUid` can hold. */
export const uidsOf = (entry: Entry): string[] => valuesOf(entry, "uid").filter((uid) => /^\p{ASCII}+$/u.test(uid));

/** Of several, hosts take the one that names the entry. */
export function uidOf(entry: Entry): string | undefined {
  const uids = uidsOf(entry);
  return uids.find((uid) => uid === partsOfDn(entry.dn)[0]?.value) ?? uids[0];
}

export const withoutUid = ({ dn }: Entry): Rejected =>
  new Rejected(`${quoted(dn)} has no uid in ASCII, which a posixGroup needs.`);

/** Who has exactly this uid: beneath the base for people, or else among those who were moved out of it. */
export async function uidHolders(session: Session, uids: string[]): Promise<(uid: string) => Entry[]> {
  const { peopleBase } = session.settings;
  async function beneath(base: string, some: string[]): Promise<(uid: string) => Entry[]> {
    const holders = await holdersOf(session, base, "uid", some);
    return (uid) => holders(uid).filter((entry) => valuesOf(entry, "uid").includes(uid));
  }
  const near = await beneath(peopleBase, uids);
  const rest = uids.filter((uid) => near(uid).length === 0);
  if (rest.length === 0) return near;
  const far = await beneath(await session.around(peopleBase), rest);
  return (uid) => (near(uid).length > 0 ? near(uid) : far(uid));
}
