// What a directory's entries are, and how they are written for the importer.

import { everyItem } from "@/lib/base/pacing";
import type { Entry } from "@/lib/sync/outbound/ldap-search";
import { GrowingFile } from "./growing-file";

export type Wanted = { idAttribute?: string; posix?: boolean; sshKeys?: boolean };

/** `members` are the DNs of those who were found, as their own entries have them. */
export type Group = Entry & { members: Set<string> };
export type Found = { groups: Map<string, Group>; people: Map<string, Entry> };

const words = (text: string): string[] => text.split(/\s+/);

const LISTS = words("member uniqueMember memberUid");
const LOGINS = words("uid sAMAccountName mail");
/** With each kind of server's sign of a disabled account, which the importer judges. */
const DETAILS = words(`givenName sn cn displayName
  userAccountControl nsAccountLock loginDisabled inetUserStatus accountStatus pwdAccountLockedTime`);
const POSIX = words("uidNumber gidNumber homeDirectory unixHomeDirectory loginShell");
/** An employee's number comes first, since other systems know it too. */
const IDS = words("employeeNumber employeeID entryUUID objectGUID nsUniqueId");

export const valuesOf = ({ values }: Entry, ...names: string[]): string[] =>
  names.flatMap((name) => values.get(name.toLowerCase()) ?? []);

export const isOfClass = (entry: Entry, classes: RegExp): boolean =>
  valuesOf(entry, "objectClass").some((name) => classes.test(name));

export const listsNobody = (entry: Entry): boolean => !LISTS.some((name) => entry.values.has(name.toLowerCase()));

/** The attribute in which a group of its class lists members. */
export function listOf(group: Entry): string {
  if (isOfClass(group, /^group(OfNames|OfMembers)?$/i)) return "member";
  if (isOfClass(group, /^groupOfUniqueNames$/i)) return "uniqueMember";
  return isOfClass(group, /^posixGroup$/i) ? "memberUid" : "member";
}

/** A person who shows no login is "nameless": it may only be hidden from this account. */
export function kindOf(entry: Entry): "group" | "person" | "nameless" | "other" {
  if (isOfClass(entry, /^(group(Of\w+)?|posixGroup)$/i) || !listsNobody(entry)) return "group";
  if (isOfClass(entry, /^(computer|device|organizationalUnit|organization|domain)$/i)) return "other";
  if (valuesOf(entry, ...LOGINS).length > 0) return "person";
  return isOfClass(entry, /^(inetOrgPerson|user|posixAccount|account)$/i) ? "nameless" : "other";
}

const idsOf = ({ idAttribute }: Wanted): string[] =>
  !idAttribute ? IDS : idAttribute.toLowerCase() === "none" ? [] : [idAttribute];

export const idOf = (person: Entry, wanted: Wanted): string | undefined => valuesOf(person, ...idsOf(wanted))[0];

const ofPeople = ({ posix, sshKeys }: Wanted): string[] => [
  ...LOGINS,
  ...DETAILS,
  ...(posix ? POSIX : []),
  ...(sshKeys ? ["sshPublicKey"] : []),
];

export const attributesToRead = (wanted: Wanted): string[] => [
  ...new Set([
    ...words("objectClass description memberURL objectSid primaryGroupID"),
    ...LISTS,
    ...ofPeople(wanted),
    ...idsOf(wanted),
  ]),
];

/** In base64 unless it is plain, so that no value can begin a line of its own or refer to a file. */
const line = (name: string, value: string): string =>
  /^(?![ :<])[ -~]*$/.test(value) ? `${name}: ${value}\n` : `${name}:: ${Buffer.from(value).toString("base64")}\n`;

/** In an order of its own, so that the same directory gives the same bytes, and a row keeps its number. */
export async function ldifOf({ groups, people }: Found, wanted: Wanted): Promise<Buffer> {
  const file = new GrowingFile();
  const inOrder = <T>(entries: Map<string, T>): T[] =>
    [...entries.keys()].sort().flatMap((key) => entries.get(key) ?? []);
  function begin(entry: Entry, objectClass: string, names: string[]): void {
    file.add(`\n${line("dn", entry.dn)}${line("objectClass", objectClass)}`);
    for (const name of names) for (const value of valuesOf(entry, name)) file.add(line(name, value));
  }

  file.add("version: 1\n");
  await everyItem(inOrder(groups), (group) => {
    begin(group, "groupOfNames", ["cn", "description", ...(wanted.posix ? ["gidNumber"] : [])]);
    for (const dn of [...group.members].sort()) file.add(line("member", dn));
  });
  const names = ofPeople(wanted);
  await everyItem(inOrder(people), (person) => {
    begin(person, "person", names);
    const id = idOf(person, wanted);
    // This is where the importer looks for an external id.
    if (id) file.add(line("employeeNumber", id));
  });
  return file.bytes();
}
