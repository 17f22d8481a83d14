// A group's members in a target's directory: from the DNs or uids that it lists to ids, and back.

import { batches } from "@/db/sql";
import { quoted } from "@/lib/base/words";
import { type Entry, readEntry } from "@/lib/sync/outbound/ldap-search";
import { valuesOf } from "@/lib/sync/sources/kinds/ldap-entries";
import { PLACEHOLDER } from "@/lib/sync/sources/kinds/ldap-gather";
import { Rejected } from "@/lib/sync/targets/kind";
import { groupById, groupIsGone } from "./ldap-groups";
import { changeList, readList } from "./ldap-list";
import { twoOf, uidHolders, uidOf, uidsOf, withoutUid } from "./ldap-people";
import type { Session } from "./ldap-session";

const READS_AT_ONCE = 20;
/** Begins the id of a value that leads to no one entry, as a DN does that was left behind by a rename. */
const AS_LISTED = "listed:";

/** Active Directory leaves out of `member` those whose primary group it is. They hold the last part of its SID. */
const primaryNumberOf = (group: Entry): string[] => valuesOf(group, "objectSid").map((sid) => sid.replace(/.*-/, ""));

export async function membersOf(session: Session, groupId: string): Promise<string[] | undefined> {
  const group = await groupById(session, groupId, ["objectSid"]);
  if (!group) return undefined;
  const values = await readList(session, group.dn);
  const { groupType, peopleBase } = session.settings;
  const ids = groupType === "posixGroup" ? await idsOfUids(session, values) : await idsOfDns(session, values);
  const primary = await session.having(peopleBase, "primaryGroupID", groupType === "ad" ? primaryNumberOf(group) : []);
  // Some directories fill an empty group with its own name.
  return [...new Set([...ids, ...primary.flatMap((entry) => session.idOf(entry) ?? [])])].filter(
    (id) => id !== groupId,
  );
}

async function idsOfUids(session: Session, uids: string[]): Promise<string[]> {
  const holders = await uidHolders(session, uids);
  return uids.map((uid) => {
    const [entry, rival] = holders(uid);
    return (entry && !rival && session.idOf(entry)) || AS_LISTED + uid;
  });
}

async function idsOfDns(session: Session, dns: string[]): Promise<string[]> {
  const { directory, memberIds, names } = session;
  async function read(dn: string): Promise<void> {
    const entry = await readEntry(directory, dn, [names.id]);
    const id = entry && session.idOf(entry);
    if (id) memberIds.set(dn, id);
  }
  const unread = dns.filter((dn) => dn !== "" && !memberIds.has(dn));
  for (const some of batches(unread, READS_AT_ONCE)) await Promise.all(some.map(read));
  return dns.flatMap((dn) => memberIds.get(dn) ?? (PLACEHOLDER.test(dn) ? [] : AS_LISTED + dn));
}

export async function changeMembers(
  session: Session,
  groupId: string,
  action: "add" | "remove",
  ids: string[],
): Promise<void> {
  const group = await groupById(session, groupId, ["objectSid"]);
  if (!group) throw groupIsGone();
  const entryIds = ids.filter((id) => !id.startsWith(AS_LISTED));
  const found = await session.byIds(session.settings.peopleBase, entryIds, ["uid", "primaryGroupID"]);
  const entries = [...found.values()];
  const isPrimary = (entry: Entry): boolean =>
    valuesOf(entry, "primaryGroupID").some((number) => primaryNumberOf(group).includes(number));
  const isPosix = session.settings.groupType === "posixGroup";

  if (action === "add") {
    if (ids.some((id) => !found.has(id))) throw new Rejected("Their entry is no longer in the directory.");
    const dns = entries.filter((entry) => !isPrimary(entry)).map(({ dn }) => dn);
    return changeList(session, group.dn, "add", isPosix ? await uidsToAdd(session, entries) : dns);
  }
  const staying = entries.find(isPrimary);
  if (staying) throw new Rejected(`It is the primary group of ${quoted(staying.dn)}. Give them another one there.`);
  const asListed = ids.flatMap((id) => (id.startsWith(AS_LISTED) ? id.slice(AS_LISTED.length) : []));
  // A member may have been read by its DN in a part of the directory that no search by id reaches.
  const unfound = new Set(entryIds.filter((id) => !found.has(id)));
  const asRead = unfound.size > 0 ? [...session.memberIds].flatMap(([dn, id]) => (unfound.has(id) ? dn : [])) : [];
  const values = isPosix ? await uidsToRemove(session, entries) : entries.map(({ dn }) => dn);
  return changeList(session, group.dn, "delete", [...values, ...asListed, ...asRead]);
}

/** A uid that two entries have would make members of both. */
async function uidsToAdd(session: Session, entries: Entry[]): Promise<string[]> {
  const holders = await uidHolders(session, entries.flatMap(uidsOf));
  return entries.map((entry) => {
    const uid = uidOf(entry);
    if (!uid) throw withoutUid(entry);
    const rival = holders(uid).find(({ dn }) => dn !== entry.dn);
    if (rival) throw new Rejected(`More than one entry there has the uid ${quoted(uid)}: ${twoOf(entry, rival)}.`);
    return uid;
  });
}

/** The uid of someone who was moved away may since have been given to another person. */
async function uidsToRemove(session: Session, entries: Entry[]): Promise<string[]> {
  const holders = await uidHolders(session, entries.flatMap(uidsOf));
  return entries.flatMap((entry) =>
    uidsOf(entry).filter((uid) => holders(uid).length === 0 || holders(uid).some(({ dn }) => dn === entry.dn)),
  );
}
