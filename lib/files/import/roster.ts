import { isDeepStrictEqual } from "node:util";
import { entry } from "@/lib/base/maps";
import { INDEXED_LENGTH } from "@/lib/base/normalize";
import { isDue, pause } from "@/lib/base/pacing";
import { claim } from "@/lib/files/turns";
import { TERM_KEYS, type Terms } from "@/lib/model/fields/membership";
import { joinPath, pathKey, splitPath } from "@/lib/model/folder";
import { type GroupCell, parseGroupCell } from "@/lib/model/group-cell";
import type { Intent, IntentOf, Item } from "@/lib/model/intents/intent";
import type { PersonFields } from "@/lib/model/intents/people";
import { type Code, MOST_FAULTS, type Reason, reason, refuse } from "@/lib/model/problems";
import type { GroupRef, Identity, MemberRef } from "@/lib/model/refs";
import { LIMITS, refuseTooLarge } from "./limits";
import type { ImportOptions, Mode } from "./options";

/** Where in the file something stands. The columns are those of its member and its group, in a table. */
export type Place = { row: number; memberColumn?: number; groupColumn?: number };
/** One that `isPlaceless` is a bad row whose group cannot be told. Only the first such is marked. */
export type ImportItem = Item & Partial<Place> & { isPlaceless?: boolean };

type Ensure = IntentOf<"group.ensure">;

/** One group or person of the file. Every row that names it shares these objects, which is what keeps a large file small. */
export type GroupEntry = {
  ref: GroupRef;
  ensure?: Ensure;
  /** The path that is meant instead, if it exists and the entry's own does not. */
  orElse?: string;
};
export type MemberEntry = { ref: MemberRef; ensure?: Ensure | IntentOf<"person.ensure"> };

/** What the file's format can say, and so what a replace may conclude from its silence. */
export type Reach = { people: boolean; groups: boolean; roles: boolean };

/** The length of a short row of CSV. */
const BYTES_PER_ITEM = 20;

export const CHOSEN_SKIP = "You chose to skip this row.";

const DETAILS = [
  "email",
  "username",
  "firstName",
  "lastName",
  "externalId",
  "siteRole",
  "uidNumber",
  "gidNumber",
  "homeDirectory",
  "loginShell",
  "sshKeys",
] as const;

const saysTheSame = (a: PersonFields, b: PersonFields): boolean =>
  DETAILS.every((detail) => a[detail] === b[detail]) &&
  (a.attributes === b.attributes || isDeepStrictEqual(a.attributes, b.attributes));

/** In an item that has a fault, this only says which group it was about. */
const heldBack = ({ ref }: GroupEntry): Intent => ({ type: "member.add", group: ref, member: {} });

const isSkip = (code: Code): boolean => code === "row.skipped";
const isPrivateGroup = (code: Code): boolean => code === "posix.privateGroup";
const isAlreadyOut = (code: Code): boolean => code === "person.notFound" || isSkip(code);

/** The usual row. Its intents are made each time that they are read, because a million of them would fill the memory. */
class Addition implements ImportItem {
  constructor(
    readonly row: number,
    readonly memberColumn: number | undefined,
    readonly groupColumn: number | undefined,
    private readonly group: GroupEntry,
    private readonly member: MemberEntry,
    private readonly terms: Terms,
    readonly fault: Reason | undefined,
  ) {}

  get intents(): Intent[] {
    const { group, member, terms } = this;
    const add: Intent = {
      type: "member.add",
      group: group.ref,
      member: member.ref,
      ...terms,
      promote: true,
    };
    return group.ensure && member.ensure
      ? [group.ensure, member.ensure, add]
      : [group.ensure ?? [], member.ensure ?? [], add].flat();
  }
}

/** Collects what a file says, whatever its format, and turns it into the items of one change. */
export class Roster {
  readonly items: ImportItem[] = [];
  readonly mode: Mode;
  /** Notices about the file, each said once. */
  readonly remarks = new Set<string>();
  private readonly groups = new Map<string, GroupEntry>();
  private readonly people = new Map<string, { ref: Identity; ensure: IntentOf<"person.ensure"> }>();
  /** The groups whose members the file lists. */
  private readonly listed = new Set<GroupEntry>();
  private readonly skipped: Set<number>;
  private readonly meant: Map<string, string>;
  /** The logins of those whose entries are not shared. */
  private readonly overwritten = new Set<string>();
  /** Of groups and folders. */
  private readonly paths = new Set<string>();
  /** By the path that each would have in its row's folder. */
  private readonly nearby = new Map<string, GroupEntry & { ensure: Ensure; name: string }>();
  /** The POSIX number that each group was last given, which its further rows need not give again. */
  private readonly numbers = new Map<GroupEntry, number>();
  private placeless?: ImportItem;
  /** Shared by a run of rows with the same terms. */
  private lastTerms: Terms = {};
  private faults = 0;
  /** Shared by the rows that are skipped for one cause, which may be most of a file. */
  private readonly skips = new Map<string, Reason>();

  constructor(private readonly options: ImportOptions) {
    this.mode = options.mode ?? "add";
    this.skipped = new Set(options.skipRows);
    this.meant = new Map(options.slips?.map(({ value, existing }) => [pathKey(value), existing]));
  }

  /** Lets others be served. A small file can unfold into much, so its turn is claimed again for what it has become. */
  async pause(): Promise<void> {
    await claim(this.items.length * BYTES_PER_ITEM);
    await pause();
  }

  async each<Entry>(entries: Iterable<Entry>, read: (entry: Entry, index: number) => void): Promise<void> {
    let index = 0;
    for (const entry of entries) {
      read(entry, index++);
      if (isDue()) await this.pause();
    }
  }

  /** The group that the caller chose for a file that names none. */
  get chosenGroup(): GroupEntry | undefined {
    return this.options.group ? this.group(this.options.group) : undefined;
  }

  /** A path from the file, beneath the chosen folder unless it already starts there. */
  pathOf(path: string): string {
    const { folder } = this.options;
    this.countPath(path);
    if (!folder || pathKey(path).startsWith(`${pathKey(folder)}:`)) return path;
    return path ? `${folder}:${path}` : folder;
  }

  /** `cell` follows the rule for colons in a file's group cell. */
  group(cell: string): GroupEntry & { ensure: Ensure } {
    let entry = this.groups.get(cell);
    if (!entry) {
      if (cell.length > LIMITS.cellLength) refuseTooLarge("A group’s name", LIMITS.cellLength, "characters");
      const parsed = parseGroupCell(cell);
      const path = this.pathOf(parsed.path);
      const meant = this.meant.get(pathKey(path));
      const ref: GroupCell = meant ? { path: meant } : { ...parsed, path };
      // Two spellings of one group share an entry, so that either can show it to be a lab.
      const key = `\0${pathKey(ref.path)}\0${ref.displayName ?? ""}`;
      entry = this.groups.get(key) ?? { ref, ensure: { type: "group.ensure", group: ref } };
      this.groups.set(key, entry).set(cell, entry);
    }
    return entry as GroupEntry & { ensure: Ensure };
  }

  /** A bare name is looked for in the row's folder, and then wherever else the file has it. `finish` settles which. */
  groupNear(folder: string, cell: string): GroupEntry {
    if (folder === "" || cell.includes(":")) return this.group(cell);
    const path = this.pathOf(joinPath(folder, cell));
    return entry(this.nearby, pathKey(path), () => {
      const ref = { path };
      return { ref, ensure: { type: "group.ensure", group: ref }, name: cell, orElse: this.pathOf(cell) };
    });
  }

  /** Each group that the file names, once. */
  get namedGroups(): GroupEntry[] {
    return [...new Set([...this.groups.values(), ...this.nearby.values()])];
  }

  /** For a cell that may hold anything. Only a replace needs to know which groups a bad row could be about. */
  possibleGroup(cell: string): GroupEntry[] {
    return this.mode === "replace" ? [this.group(cell)] : [];
  }

  /** Gives the group these fields. They are set on one that exists only if `overwrite` says so. */
  describe(entry: GroupEntry & { ensure: Ensure }, fields: NonNullable<Ensure["fields"]>, overwrite = false): Ensure {
    const given = Object.fromEntries(Object.entries(fields).filter(([, value]) => value !== undefined));
    entry.ensure.fields = { ...entry.ensure.fields, ...given };
    return overwrite && Object.keys(given).length > 0
      ? { ...entry.ensure, fields: entry.ensure.fields, overwrite }
      : entry.ensure;
  }

  person(
    given: PersonFields,
    { overwrite, ...flags }: { overwrite?: boolean } & Pick<Identity, "opaque" | "uuid" | "byLogin" | "alias"> = {},
  ): MemberEntry {
    const meant = this.meant.size > 0 && given.email && this.meant.get(pathKey(given.email));
    const fields = meant ? { ...given, email: meant } : given;
    const login = fields.email || fields.username || flags.uuid || "";
    const known = overwrite ? undefined : this.people.get(login);
    if (known && known.ref.uuid === flags.uuid && saysTheSame(known.ensure.fields, fields)) return known;

    const { email, username, externalId, firstName, lastName } = fields;
    const ref: Identity =
      externalId || flags.uuid
        ? { email, username, externalId, firstName, lastName, ...flags }
        : { email, username, ...flags };
    if (this.options.people?.all && (externalId || flags.uuid)) ref.answer = this.options.people.all;
    const entry = { ref, ensure: { type: "person.ensure" as const, fields, overwrite, who: ref } };
    if (overwrite) this.overwritten.add(login);
    else this.people.set(login, entry);
    if (Math.max(this.people.size, this.overwritten.size) > LIMITS.people)
      refuseTooLarge("The file", LIMITS.people, "people");
    return entry;
  }

  /**
   * Gives the group a POSIX number, in an item of its own, so that a bad one costs the group no member. A person's private
   * group is not created, unless another item needs it.
   */
  number(place: Place, group: GroupEntry, number: number | Reason, ensure = group.ensure): void {
    if (!ensure || this.mode === "remove" || this.numbers.get(group) === number) return;
    if (this.mode === "replace" || typeof number !== "number") this.other(place, [ensure]);
    if (typeof number !== "number") {
      this.other(place, [], number);
      return;
    }
    if (!this.skipped.has(place.row)) this.numbers.set(group, number);
    const numbering: Ensure = {
      type: "group.ensure",
      group: ensure.group,
      fields: { gidNumber: number },
      overwrite: true,
    };
    this.push({ ...place, intents: [ensure, numbering], tolerate: isPrivateGroup });
  }

  /** The file lists this group's members, even if it lists none. */
  list(group: GroupEntry): void {
    this.listed.add(group);
  }

  membership(place: Place, group: GroupEntry, member: MemberEntry, terms: Terms, fault?: Reason): void {
    this.listed.add(group);
    if (this.mode === "remove") {
      this.push({
        ...place,
        intents: [{ type: "member.remove", group: group.ref, member: member.ref }],
        fault,
        tolerate: isAlreadyOut,
      });
      return;
    }
    // A new group with a PI is a lab. The fields only count when the group is created.
    if (terms.role === "pi" && group.ensure && !group.ensure.fields?.kind)
      group.ensure.fields = { ...group.ensure.fields, kind: "lab" };
    const last = this.lastTerms;
    if (TERM_KEYS.some((key) => terms[key] !== last[key])) this.lastTerms = terms;
    this.push(new Addition(place.row, place.memberColumn, place.groupColumn, group, member, this.lastTerms, fault));
  }

  /** Anything but a membership. A file of removals creates and edits nothing. */
  other(place: Place, intents: (Intent | undefined)[], fault?: Reason): void {
    if (this.mode !== "remove" || fault) this.push({ ...place, intents: intents.flatMap((one) => one ?? []), fault });
  }

  /**
   * A row that cannot be read far enough to name a member. In a replace its groups lose nobody, and if even those
   * cannot be told, then no group of the file does.
   */
  reject(place: Place, groups: GroupEntry[], fault: Reason): void {
    this.push({ ...place, intents: groups.map(heldBack), fault });
    if (groups.length === 0)
      this.placeless ??= Object.assign(this.items.at(-1) ?? { intents: [] }, { isPlaceless: true });
  }

  /** A row that rightly is no membership. */
  skip(row: number, because: string): void {
    const fault = entry(this.skips, because, () => reason("row.skipped", { reason: because }));
    this.push({ row, intents: [], fault, tolerate: isSkip });
  }

  /** Call once, after the last row. */
  finish(reach: Reach): void {
    if (this.nearby.size > 0) this.settleNearby();
    if (this.mode !== "replace" || !(reach.people || reach.groups)) return;
    if (this.placeless) this.placeless.intents = [...this.placeless.intents, ...[...this.listed].map(heldBack)];
    const guards = { keepLeaders: !reach.roles, force: !!this.options.force };
    for (const { ref } of this.listed)
      this.items.push({
        intents: [{ type: "member.prune", group: ref, people: reach.people, groups: reach.groups, guards }],
      });
  }

  private settleNearby(): void {
    const [byPath, byName] = [new Map<string, GroupEntry>(), new Map<string, GroupEntry | null>()];
    for (const named of new Set(this.groups.values())) {
      const path = pathKey(named.ensure?.group.path ?? "");
      const { name } = splitPath(path);
      byPath.set(path, named);
      byName.set(name, byName.has(name) ? null : named);
    }
    for (const [path, near] of this.nearby) {
      const meant = byPath.get(path) ?? byPath.get(pathKey(near.orElse ?? "")) ?? byName.get(pathKey(near.name));
      if (!meant?.ensure) continue;
      Object.assign(near.ref, meant.ref);
      Object.assign(near, meant);
      this.nearby.delete(path);
    }
  }

  /** With the folders above it, as far up as any path could go. */
  private countPath(path: string): void {
    for (
      let above = path.slice(0, INDEXED_LENGTH);
      above !== "" && !this.paths.has(above);
      above = above.slice(0, Math.max(0, above.lastIndexOf(":")))
    )
      this.paths.add(above);
    if (this.paths.size > LIMITS.groups) refuseTooLarge("The file", LIMITS.groups, "groups and folders");
  }

  private push(item: ImportItem & Place): void {
    if (this.items.length >= LIMITS.rows) refuseTooLarge("The file", LIMITS.rows, "memberships");
    if (item.fault && !item.tolerate && ++this.faults > MOST_FAULTS)
      refuse("request.tooManyProblems", { limit: MOST_FAULTS, example: item.fault.message });
    // The rows that say the same of a person share one reference, so an answer to one of them holds for all.
    const answer = this.options.people?.[item.row];
    for (const intent of answer ? item.intents : []) {
      const who = intent.type === "person.ensure" ? intent.who : "member" in intent ? intent.member : undefined;
      if (who && !("id" in who) && !("path" in who)) who.answer = answer;
    }
    if (this.skipped.has(item.row))
      this.items.push({
        row: item.row,
        intents: item.intents,
        fault: reason("row.skipped", { reason: CHOSEN_SKIP }),
        tolerate: isSkip,
      });
    else this.items.push(item);
  }
}
