// People, groups and the fixed entries as one reader is shown them.

import { keyOf } from "@/lib/base/normalize";
import { nameOf, usernameOf } from "@/lib/model/person";
import type { ReplicaGroup, ReplicaPerson } from "@/lib/read/replica/replica";
import type { ReplicaView } from "@/lib/read/replica/view";
import type { AttributeName } from "./schema";
import { SCHEMA_DN } from "./schema";
import type { FixedEntry, Tree } from "./tree";

/** Entries of one kind, each known by an id. */
export type Entries<Row extends { id: number }> = {
  /** In rising order. */
  ids(): ArrayLike<number>;
  /** Whether or not the reader may see it. */
  get(id: number): Row | undefined;
  isShown(row: Row): boolean;
  dnOf(row: Row): string;
  /** Every class that such an entry can have, where that is known. */
  classes?: string[];
  /** An attribute that is not here is one that no such entry has. */
  values: Partial<Record<AttributeName, (row: Row) => Iterable<string>>>;
  /** For some attributes: the ids, in rising order, of exactly the entries that have this value. */
  having: Partial<Record<AttributeName, (value: string) => ArrayLike<number>>>;
};

const one = (value: string | number | null | undefined): string[] => (value ? [String(value)] : []);
const idOf = (row: { id: number } | undefined): number[] => (row ? [row.id] : []);

/** Adds the attributes that follow from the DN. */
function withNames<Row extends { id: number }>(entries: Entries<Row>): Entries<Row> {
  const dn = (row: Row): string[] => one(entries.dnOf(row));
  Object.assign(entries.values, { distinguishedName: dn, entryDN: dn, subschemaSubentry: () => [SCHEMA_DN] });
  return entries;
}

export function fixedEntries(rows: FixedEntry[]): Entries<FixedEntry> {
  const names = rows.flatMap(({ values }) => Object.keys(values) as AttributeName[]);
  return withNames({
    ids: () => rows.map(({ id }) => id),
    get: (id) => rows.find((row) => row.id === id),
    isShown: () => true,
    dnOf: ({ dn }) => dn,
    values: Object.fromEntries(names.map((name) => [name, ({ values }: FixedEntry) => values[name] ?? []])),
    having: {},
  });
}

const groupName = ({ posix, path }: ReplicaGroup): string => posix?.name ?? path;

/** Only by the one name that is in their DN. */
export function personWithUid({ replica }: ReplicaView, uid: string): ReplicaPerson | undefined {
  const key = keyOf(uid);
  const person = replica.people.find("login", key);
  return person && keyOf(usernameOf(person)) === key ? person : undefined;
}

export function groupWithCn({ replica }: ReplicaView, cn: string): ReplicaGroup | undefined {
  const key = keyOf(cn);
  const group = replica.groups.find("posixName", key) ?? replica.groups.find("path", key);
  return group && keyOf(groupName(group)) === key && group.kind !== "entity" ? group : undefined;
}

/** A service identity is no group to a client, and a path never takes a name from a POSIX group. */
const hasEntry = ({ replica }: ReplicaView, { kind, posix, path }: ReplicaGroup): boolean =>
  kind !== "entity" && (!!posix || path.includes(":") || !replica.groups.find("posixName", keyOf(path)));

const PERSON_CLASSES = ["top", "person", "organizationalPerson", "inetOrgPerson"];
const GROUP_CLASSES = ["top", "groupOfNames", "groupOfUniqueNames"];

export function peopleEntries(tree: Tree, view: ReplicaView): Entries<ReplicaPerson> {
  const { people, groups } = view.replica;
  const shownName = (person: ReplicaPerson): string =>
    nameOf({ ...person, email: person.username ? null : person.email });
  const accountOf = (person: ReplicaPerson) => (view.seesAccountOf(person) ? person.account : null);
  const keysOf = (person: ReplicaPerson): string[] => (view.seesAccountOf(person) ? person.sshKeys : []);
  const byDn = (dn: string): number[] => idOf(personWithUid(view, tree.nameIn("people", dn) ?? ""));
  return withNames({
    ids: () => people.ids,
    get: (id) => people.get(id),
    classes: [...PERSON_CLASSES, "posixAccount", "ldapPublicKey"],
    isShown: (person) => view.sees(person),
    dnOf: (person) => tree.dnOf("people", usernameOf(person)),
    values: {
      objectClass: (person) =>
        PERSON_CLASSES.concat(
          accountOf(person) ? "posixAccount" : [],
          keysOf(person).length > 0 ? "ldapPublicKey" : [],
        ),
      uid: (person) => [usernameOf(person)],
      cn: (person) => [shownName(person)],
      displayName: (person) => [shownName(person)],
      sn: (person) => [person.lastName || usernameOf(person)],
      givenName: ({ firstName }) => one(firstName),
      mail: ({ email }) => one(email),
      // One at a time, since a filter's cost is counted by the values that it looks at.
      *memberOf({ id }) {
        for (const groupId of view.groupsOf(id)) {
          const group = groups.get(groupId);
          if (group && hasEntry(view, group)) yield tree.dnOf("groups", groupName(group));
        }
      },
      uidNumber: (person) => one(accountOf(person)?.uidNumber),
      gidNumber: (person) => one(accountOf(person)?.gidNumber),
      homeDirectory: (person) => one(accountOf(person)?.homeDirectory),
      loginShell: (person) => one(accountOf(person)?.loginShell),
      // A host shows it as a field of a line of passwd.
      gecos: (person) => one(accountOf(person) && shownName(person).replaceAll(":", " ")),
      sshPublicKey: keysOf,
      entryUUID: ({ uuid }) => [uuid],
    },
    having: {
      uid: (uid) => idOf(personWithUid(view, uid)),
      mail(mail) {
        const person = people.find("login", keyOf(mail));
        return person?.email && keyOf(person.email) === keyOf(mail) ? [person.id] : [];
      },
      uidNumber(number) {
        const person = people.find("uidNumber", Number(number));
        return person && accountOf(person) ? [person.id] : [];
      },
      entryUUID: (uuid) => idOf(people.find("uuid", keyOf(uuid))),
      distinguishedName: byDn,
      entryDN: byDn,
      memberOf(dn) {
        const group = groupWithCn(view, tree.nameIn("groups", dn) ?? "");
        return group ? view.membersOf(group) : [];
      },
    },
  });
}

export function groupEntries(tree: Tree, view: ReplicaView): Entries<ReplicaGroup> {
  const { people, groups } = view.replica;
  const members = (written: (uid: string) => string) =>
    function* (group: ReplicaGroup): Generator<string> {
      for (const id of view.membersOf(group)) {
        const person = people.get(id);
        if (person) yield written(usernameOf(person));
      }
    };
  const memberDns = members((uid) => tree.dnOf("people", uid));
  const withMember = (uid: string): number[] => idOf(personWithUid(view, uid)).flatMap((id) => view.groupsOf(id));
  const withMemberDn = (dn: string): number[] => withMember(tree.nameIn("people", dn) ?? "");
  const gidOf = (group: ReplicaGroup): number | null =>
    group.posix && view.may("read", group) ? group.posix.gidNumber : null;
  const byDn = (dn: string): number[] => idOf(groupWithCn(view, tree.nameIn("groups", dn) ?? ""));
  return withNames({
    ids: () => groups.ids,
    get: (id) => groups.get(id),
    classes: [...GROUP_CLASSES, "posixGroup"],
    isShown: (group) => hasEntry(view, group) && view.may("view", group),
    dnOf: (group) => tree.dnOf("groups", groupName(group)),
    values: {
      objectClass: (group) => GROUP_CLASSES.concat(gidOf(group) ? "posixGroup" : []),
      cn: (group) => [groupName(group)],
      description: ({ description }) => one(description),
      gidNumber: (group) => one(gidOf(group)),
      member: memberDns,
      uniqueMember: memberDns,
      memberUid: members((uid) => uid),
      entryUUID: ({ uuid }) => [uuid],
    },
    having: {
      cn: (cn) => idOf(groupWithCn(view, cn)),
      gidNumber(number) {
        const group = groups.find("gidNumber", Number(number));
        return group && gidOf(group) ? [group.id] : [];
      },
      entryUUID: (uuid) => idOf(groups.find("uuid", keyOf(uuid))),
      distinguishedName: byDn,
      entryDN: byDn,
      member: withMemberDn,
      uniqueMember: withMemberDn,
      memberUid: withMember,
    },
  });
}
