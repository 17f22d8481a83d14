// The entries that searches find, and everything that their groups lead to.

import { entry as entryIn, listsBy } from "@/lib/base/maps";
import { keyOf } from "@/lib/base/normalize";
import { everyItem } from "@/lib/base/pacing";
import { LIMITS } from "@/lib/files/import/limits";
import { keyOfDn } from "@/lib/files/import/records/ldif-entries";
import type { Directory } from "@/lib/sync/outbound/ldap";
import { type Entry, readEntry, rootOf, searchPages } from "@/lib/sync/outbound/ldap-search";
import { requireWithin } from "./growing-file";
import { type Found, type Group, kindOf, listOf, listsNobody, valuesOf } from "./ldap-entries";

const AT_ONCE = 10;
const TERMS_IN_FILTER = 100;
/** A group of names must have a member, so an empty one is given an empty name or a dummy. */
export const PLACEHOLDER = /^\s*$|^\w+=(dummy|nobody|empty|placeholder|empty-membership-placeholder)(,|$)/i;

function* batches<T>(items: T[], size: number): Generator<T[]> {
  for (let at = 0; at < items.length; at += size) yield items.slice(at, at + size);
}

const dnsIn = (group: Entry): string[] =>
  valuesOf(group, "member", "uniqueMember").map((dn) => dn.replace(/#'[01]*'B$/, ""));

export class Gathering implements Found {
  readonly groups = new Map<string, Group>();
  readonly people = new Map<string, Entry>();
  readonly referrals = new Set<string>();
  /** By DN or login. `hidden` are groups, and `missing` are members who lead to no one person whom this account sees. */
  readonly passedOver = { missing: new Set<string>(), other: new Set<string>(), hidden: new Set<string>() };
  /** Every DN that has been read or asked for, and what was there. */
  private readonly seen = new Map<string, ReturnType<typeof kindOf> | "absent">();
  private memberships = 0;
  private root?: string;

  constructor(
    private readonly directory: Directory,
    private readonly base: string,
    private readonly attributes: string[],
  ) {}

  /** Keeps what matches beneath the base, and says how many that is. */
  async search(filter: string): Promise<number> {
    let count = 0;
    for await (const page of searchPages(this.directory, { base: this.base, filter, attributes: this.attributes })) {
      for (const referral of page.referrals) this.referrals.add(referral);
      for (const entry of page.entries) {
        const kind = this.keep(entry);
        if (kind === "group" || kind === "person") count++;
        else this.passedOver[kind === "other" ? "other" : "missing"].add(entry.dn);
      }
    }
    return count;
  }

  async findMembers(): Promise<void> {
    // A map's iterator also visits what is added meanwhile, so this reaches every nested group, once.
    for (const group of this.groups.values()) {
      const dns = dnsIn(group);
      const unseen = dns.filter((dn) => dn.trim() !== "" && !this.seen.has(keyOfDn(dn)));
      for (const batch of batches(unseen, AT_ONCE)) await Promise.all(batch.map((dn) => this.fetch(dn)));
      await everyItem(dns, (dn) => this.join(group, dn));
      // A filter on an attribute that this account may not read is neither true nor false, and so matches nothing.
      if (listsNobody(group) && !(await readEntry(this.directory, group.dn, ["1.1"], `(!(${listOf(group)}=*))`)))
        this.passedOver.hidden.add(group.dn);
    }
    await this.findByLogin();
    await this.findByPrimaryGroup();
  }

  private keep(entry: Entry, key = keyOfDn(entry.dn)): ReturnType<typeof kindOf> {
    const kind = kindOf(entry);
    if (kind === "person") entryIn(this.people, key, () => entry);
    if (kind === "group" && !this.groups.has(key)) {
      this.groups.set(key, { ...entry, members: new Set() });
      this.memberships += dnsIn(entry).length || valuesOf(entry, "memberUid").length;
    }
    this.seen.set(key, kind);
    requireWithin(this.people.size, LIMITS.people, "people");
    requireWithin(this.groups.size, LIMITS.groups, "groups");
    requireWithin(this.memberships, LIMITS.rows, "memberships");
    return kind;
  }

  /** The server may spell the DN in another way than the group does. */
  private async fetch(dn: string): Promise<void> {
    const entry = await readEntry(this.directory, dn, this.attributes);
    if (entry) this.keep({ ...entry, dn: keyOfDn(entry.dn) === keyOfDn(dn) ? entry.dn : dn });
    else this.seen.set(keyOfDn(dn), "absent");
  }

  private join(group: Group, dn: string): void {
    const key = keyOfDn(dn);
    const member = this.people.get(key) ?? this.groups.get(key);
    if (member === group || (!member && PLACEHOLDER.test(dn))) return;
    if (member) group.members.add(member.dn);
    else this.passedOver[this.seen.get(key) === "other" ? "other" : "missing"].add(dn);
  }

  /** Entries with any of the values, from the whole of the base's tree, since people are seldom beneath their groups. */
  private async *having(attribute: string, values: Iterable<string>): AsyncGenerator<Entry> {
    const { EqualityFilter } = await import("ldapts");
    for (const batch of batches([...values], TERMS_IN_FILTER)) {
      this.root ??= await rootOf(this.directory, this.base);
      const filter = `(|${batch.map((value) => new EqualityFilter({ attribute, value })).join("")})`;
      for await (const page of searchPages(this.directory, { base: this.root, filter, attributes: this.attributes }))
        yield* page.entries;
    }
  }

  /** A POSIX group lists logins. One that two entries hold is doubt, which makes nobody a member. */
  private async findByLogin(): Promise<void> {
    const groups = [...this.groups.values()];
    const holders = new Map<string, Map<string, Entry>>();
    for await (const entry of this.having("uid", new Set(groups.flatMap((group) => valuesOf(group, "memberUid")))))
      for (const uid of valuesOf(entry, "uid")) entryIn(holders, keyOf(uid), () => new Map()).set(entry.dn, entry);
    await everyItem(groups, (group) => {
      for (const uid of valuesOf(group, "memberUid")) {
        const found = [...(holders.get(keyOf(uid))?.values() ?? [])];
        const [holder, rival] = found;
        if (holder && !rival) this.admit(group, holder);
        else if (!found.some(({ dn }) => group.members.has(dn))) this.passedOver.missing.add(uid);
      }
    });
  }

  /** Active Directory leaves out of `member` those whose primary group it is. They hold the last part of its SID. */
  private async findByPrimaryGroup(): Promise<void> {
    const sidOf = (entry: Entry): string[] =>
      /^(S-.+)-(\d+)$/.exec(valuesOf(entry, "objectSid")[0] ?? "")?.slice(1) ?? [];
    const byNumber = listsBy(this.groups.values(), (group) => sidOf(group)[1] ?? "");
    byNumber.delete("");
    for await (const entry of this.having("primaryGroupID", byNumber.keys())) {
      const [domain] = sidOf(entry);
      for (const group of byNumber.get(valuesOf(entry, "primaryGroupID")[0] ?? "") ?? [])
        if (!domain || domain === sidOf(group)[0]) this.admit(group, entry);
    }
  }

  private admit(group: Group, entry: Entry): void {
    this.keep(entry);
    this.join(group, entry.dn);
  }
}
