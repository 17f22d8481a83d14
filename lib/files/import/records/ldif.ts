// The people and groups of an LDIF file. A row's number is its line.

import { entry } from "@/lib/base/maps";
import { keyOf } from "@/lib/base/normalize";
import { isDue } from "@/lib/base/pacing";
import { quoted } from "@/lib/base/words";
import { refusePartial } from "@/lib/files/import/json/shape";
import type { ReadOptions } from "@/lib/files/import/options";
import type { ParsedFile } from "@/lib/files/import/parsed";
import { badRow } from "@/lib/files/import/parsed";
import { accountIn, numberIn } from "@/lib/files/import/posix";
import { type GroupEntry, type MemberEntry, Roster } from "@/lib/files/import/roster";
import { partsOfDn } from "@/lib/files/import/table/dn";
import { notice } from "@/lib/files/import/table/doubts";
import { GONE, isDisabledAccount, wordKey } from "@/lib/files/import/table/words";
import { loginFields, splitName } from "@/lib/model/addresses";
import { asOneName } from "@/lib/model/group-cell";
import type { PersonFields } from "@/lib/model/intents/people";
import { type Reason, refuse } from "@/lib/model/problems";
import { keyOfDn, type Ldif, type LdifEntry, type Value } from "./ldif-entries";

const all = ({ values }: LdifEntry, ...names: string[]): Value[] => names.flatMap((name) => values.get(name) ?? []);
const first = (from: LdifEntry, ...names: string[]): string | undefined =>
  names.map((name) => from.values.get(name)?.[0]?.text).find(Boolean);
const isOfClass = (from: LdifEntry, classes: RegExp): boolean =>
  all(from, "objectclass").some(({ text }) => classes.test(text));

const isGroup = (from: LdifEntry): boolean =>
  isOfClass(from, /^(group(Of(Unique)?Names|OfMembers|OfEntries|OfURLs)?|posixGroup)$/i) ||
  ["member", "uniquemember", "memberuid"].some((name) => from.values.has(name));

/** Each kind of server has its own sign. OpenLDAP locks an account for good with the year zero. */
const isDisabled = (from: LdifEntry): boolean =>
  /^true$/i.test(first(from, "nsaccountlock", "logindisabled") ?? "") ||
  isDisabledAccount(first(from, "useraccountcontrol")) ||
  GONE.has(wordKey(first(from, "inetuserstatus", "accountstatus") ?? "")) ||
  first(from, "pwdaccountlockedtime") === "000001010000Z";

function faultOf(from: LdifEntry): string | undefined {
  const change = first(from, "changetype");
  if (change && !/^add$/i.test(change))
    return `The entry is a change (${quoted(change)}), and not a person or a group.`;
  return from.values.has("memberurl")
    ? "The group’s members are found by a search, and are not in the file."
    : from.fault;
}

/** Null stands for an entry that is rightly no member. */
type Found = Map<string, MemberEntry | null>;

export async function readLdif({ entries, keys, cut }: Ldif, options: ReadOptions): Promise<ParsedFile> {
  const roster = new Roster(options);
  if (cut) refusePartial(roster, cut);
  const [byDn, byUid]: [Found, Found] = [new Map(), new Map()];
  const groups = await groupsIn(roster, entries);
  for (const [from, group] of groups) byDn.set(keyOfDn(from.dn), group);

  let hasPeople = false;
  await roster.each(entries, (from) => {
    const fault = faultOf(from);
    const group = groups.get(from);
    if (fault) roster.reject({ row: from.line }, group ? [group] : [], badRow(fault));
    if (fault || group) return;
    const person = personIn(roster, from);
    hasPeople ||= !!person;
    byDn.set(keyOfDn(from.dn), person);
    for (const { text } of all(from, "uid", "samaccountname")) byUid.set(keyOf(text), person);
    if (person) readPerson(roster, from, person, groups.size === 0);
  });
  if (!hasPeople && groups.size === 0 && roster.items.length === 0)
    refuse("file.unreadable", { reason: "The LDIF holds no people or groups.", isEmpty: true });

  for (const [from, group] of groups) {
    if (isDue()) await roster.pause();
    if (faultOf(from)) continue;
    const described = roster.describe(group, { description: first(from, "description") }, true);
    const number = numberIn(first(from, "gidnumber"), "gidNumber");
    if (number === undefined) roster.other({ row: from.line }, [described]);
    else roster.number({ row: from.line }, group, number, described);
    roster.list(group);
    // A group may be of two classes, and then names each member in two ways.
    const added = new Set<MemberEntry>();
    const add = ({ line, text }: Value, member: MemberEntry | null | undefined): void => {
      if (member === undefined)
        roster.reject(
          { row: line },
          [group],
          badRow(`The member ${quoted(text)} is not in the file, and has no login to go by.`),
        );
      else if (member && !added.has(member)) roster.membership({ row: line }, group, member, {});
      if (member) added.add(member);
    };
    await roster.each(all(from, "member", "uniquemember"), (value) => {
      const key = keyOfDn(value.text);
      add(value, byDn.has(key) ? byDn.get(key) : absentMember(roster, value.text));
    });
    await roster.each(all(from, "memberuid"), (value) => {
      const key = keyOf(value.text);
      add(value, byUid.has(key) ? byUid.get(key) : key ? roster.person({ username: value.text }) : null);
    });
  }
  roster.finish({ people: true, groups: groups.size > 0, roles: false });
  return {
    about: { layout: "LDIF", rows: entries.length, columns: [], keys },
    mode: roster.mode,
    items: roster.items,
    notices: [
      ...(cut ? [notice(cut)] : []),
      ...(options.group && groups.size > 0
        ? [notice(`The file names its own groups, so ${quoted(options.group)} gets nobody.`)]
        : []),
    ],
  };
}

/** Two that have one name go in folders, which are named for where they lie. */
async function groupsIn(roster: Roster, entries: LdifEntry[]): Promise<Map<LdifEntry, ReturnType<Roster["group"]>>> {
  const byName = new Map<string, [name: string, from: LdifEntry][]>();
  await roster.each(entries, (from) => {
    if (!isGroup(from)) return;
    const [own] = partsOfDn(from.dn);
    const name = asOneName((own?.type === "cn" && own.value) || first(from, "cn") || own?.value || "");
    entry(byName, keyOf(name), () => []).push([name, from]);
  });
  const groups = new Map<LdifEntry, ReturnType<Roster["group"]>>();
  await roster.each(byName.values(), (namesakes) => {
    for (const [name, from] of namesakes) {
      const places =
        namesakes.length > 1
          ? partsOfDn(from.dn)
              .slice(1)
              .filter(({ type }) => type !== "dc")
          : [];
      groups.set(from, roster.group([...places.map(({ value }) => asOneName(value)).reverse(), name].join(":")));
    }
  });
  return groups;
}

function personIn(roster: Roster, from: LdifEntry): MemberEntry | null {
  const [username, email] = [first(from, "uid", "samaccountname"), first(from, "mail")];
  const skip = (because: string): null => {
    roster.skip(from.line, `Skipped: this entry ${because}.`);
    return null;
  };
  if (isOfClass(from, /^(organizationalUnit|organization|dcObject|domain|container|country|locality)$/i)) return null;
  if (isOfClass(from, /^(computer|device)$/i) || !(username || email))
    return skip("is no person with a login, and no group");
  if (isDisabled(from)) return skip("is a disabled account, and so is not a member");
  const [firstName, lastName] = [first(from, "givenname"), first(from, "sn")];
  const whole = first(from, "displayname", "cn");
  const names = firstName || !whole?.includes(" ") ? { firstName, lastName } : splitName(whole);
  const account = accountOf(from);
  if ("message" in account) roster.other({ row: from.line }, [], account);
  const usable = "message" in account ? undefined : account;
  return roster.person({ username, email, ...names, externalId: first(from, "employeenumber"), ...usable });
}

/** Active Directory has a share of Windows in `homeDirectory`, and the home on hosts in an attribute of its own. */
function accountOf(from: LdifEntry): PersonFields | Reason {
  const keys = all(from, "sshpublickey").flatMap(({ text }) => text || []);
  const sshKeys = keys.length > 0 ? { sshKeys: keys } : {};
  const uid = first(from, "uidnumber");
  if (!uid) return sshKeys;
  const home = first(from, "unixhomedirectory", "homedirectory");
  const account = accountIn({ uid, gid: first(from, "gidnumber"), home, shell: first(from, "loginshell") });
  return "message" in account ? account : { ...account, ...sshKeys };
}

/** `memberOf` only repeats what the groups say, and so counts only in a file without them. */
function readPerson(roster: Roster, from: LdifEntry, person: MemberEntry, isWithoutGroups: boolean): void {
  const named = all(from, "memberof").map(({ text }) => asOneName(partsOfDn(text)[0]?.value ?? ""));
  const chosen = roster.chosenGroup;
  const joined: GroupEntry[] = !isWithoutGroups ? [] : chosen ? [chosen] : named.map((name) => roster.group(name));
  if (joined.length === 0) roster.other({ row: from.line }, [person.ensure]);
  for (const group of joined) roster.membership({ row: from.line }, group, person, {});
}

/** A group must have a member, so an empty one is given an empty name or a dummy. */
function absentMember(roster: Roster, dn: string): MemberEntry | null | undefined {
  const [own] = partsOfDn(dn.replace(/#'[01]*'B$/, ""));
  if (!own || /^(dummy|nobody|empty|placeholder|empty-membership-placeholder)$/i.test(own.value)) return null;
  return own.type === "uid"
    ? roster.person({ username: own.value })
    : own.type === "mail"
      ? roster.person(loginFields(own.value))
      : undefined;
}
