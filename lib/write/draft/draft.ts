import type { Access } from "@/lib/access/access";
import { folderRights, groupRights } from "@/lib/access/policy";
import { entry } from "@/lib/base/maps";
import type { Attribute, AttributeValues } from "@/lib/model/attribute";
import { attributeKeys } from "@/lib/model/attribute";
import { type Folder, folderKeys } from "@/lib/model/folder";
import type { Use } from "@/lib/model/group";
import { type Group, groupKeys } from "@/lib/model/group";
import { loginKeys, type Person } from "@/lib/model/person";
import type { Reason } from "@/lib/model/problems";
import { FIRST_CREATED, type GroupRef } from "@/lib/model/refs";
import { ALL_RIGHTS, FROM_GROUP_GRANT, has, type Right, type Rights } from "@/lib/model/rights";
import { isInFolderOf } from "@/lib/model/source";
import type { Rule } from "@/lib/read/rules/rule";
import { Edges } from "./edges";
import { Grants } from "./grants";
import { Journal } from "./journal";
import { Listings } from "./listings";
import { Memberships } from "./memberships";
import { Posix } from "./posix";
import type { Stored } from "./stored";
import { Table } from "./table";

/** Its `personId` is whoever makes it without administering the inner group. One that is moved is what the stored use was. */
export type PlannedUse = Use | (Omit<Use, "personId"> & { movedFrom: number });

/**
 * The directory as it would be after the items planned so far. Operations read and edit it as if it were the
 * database, and the difference from what is stored is the plan. Whatever it creates has a negative id until applied.
 */
export class Draft {
  readonly journal = new Journal();
  readonly people: Table<Person>;
  readonly groups: Table<Group>;
  readonly folders: Table<Folder>;
  readonly attributes: Table<Attribute>;
  readonly memberships: Memberships;
  readonly edges: Edges;
  readonly grants: Grants;
  readonly posix: Posix;
  readonly listings: Listings;

  /** The position of the item being planned. */
  item = 0;
  /** How many of the items so far have an error. */
  rejections = 0;
  readonly warnings: { item: number; reason: Reason }[] = [];
  /** For each lab whose PIs are in question, the items to refuse if it ends up without one. */
  readonly labItems = new Map<number, number[]>();
  readonly labsExcused = new Map<number, true>();
  /** People whom the actor cannot see, and named by a login. */
  readonly strangers: { item: number; id: number; login: string }[] = [];
  readonly offboarded = new Map<number, true>();
  /** Those to whom the request has given each external id. Only ever added to: a stale entry is filtered out. */
  readonly idsGiven = new Map<string, number[]>();
  /** Those whose address the request has changed because it knew them by an id. */
  readonly readdressed = new Map<number, true>();
  private readonly warned = new Map<string, true>();
  /** By `edgeKey`, each use of a group as a member or a factor that the request makes. */
  readonly uses = new Map<string, PlannedUse>();
  /** By group, the filters that the request sets or brings back. */
  readonly rulesSet = new Map<number, Rule>();
  /** What an erasure is about to make of everyone else's attributes. */
  redact?: (values: AttributeValues) => AttributeValues;
  readonly prunedGroups = new Map<number, true>();
  /** The groups that refused items were adding to, and the ids that those have been resolved to. */
  readonly rejectedGroups = { refs: new Set<GroupRef>(), ids: new Set<number>() };

  private nextId = FIRST_CREATED;

  constructor(
    readonly stored: Stored,
    readonly access: Access,
    readonly now: string,
  ) {
    this.people = new Table(stored.people, loginKeys, this.journal);
    this.groups = new Table(stored.groups, groupKeys, this.journal);
    this.folders = new Table(stored.folders, folderKeys, this.journal);
    this.attributes = new Table(stored.attributes, attributeKeys, this.journal);
    this.memberships = new Memberships(stored, this.journal);
    this.edges = new Edges(stored, this.journal);
    this.posix = new Posix(stored, this.journal);
    this.listings = new Listings(stored, this.journal);
    this.grants = new Grants(stored, this.journal);
  }

  newId(): number {
    return this.nextId--;
  }

  warn(reason: Reason): void {
    this.journal.push(this.warnings, { item: this.item, reason });
  }

  /** For what many rows of a file would each say. */
  warnOnce(reason: Reason): void {
    if (this.warned.has(reason.message)) return;
    this.journal.set(this.warned, reason.message, true);
    this.warn(reason);
  }

  watchLab(groupId: number): void {
    const items = entry(this.labItems, groupId, () => []);
    if (items.at(-1) !== this.item) this.journal.push(items, this.item);
  }

  /** The lab arrives in the state in which it was left, which may be without a PI. */
  excuseLab(groupId: number): void {
    this.journal.set(this.labsExcused, groupId, true);
  }

  /**
   * Rights are those held when the change began, so handing a group over and leaving it can be one change. The
   * actor has every right on what the change itself creates or restores.
   */
  rightsOn(group: Group): Rights {
    const { source } = this.access.actor;
    if (source && !isInFolderOf(source, group.path)) return FROM_GROUP_GRANT.view;
    if (this.access.sysadmin) return ALL_RIGHTS;
    const before = this.groups.before(group.id);
    if (!before || (before.deleted && !group.deleted)) return ALL_RIGHTS;
    return groupRights(this.access, before, this.stored.lineages.get(group.id) ?? []);
  }

  may(right: Right, group: Group): boolean {
    return has(this.rightsOn(group), right);
  }

  rightsOnFolder(folder: Folder): Rights {
    const lineage = this.lineageOf(folder);
    const isFresh = lineage.some((id) => (this.folders.before(id)?.deleted ?? true) && this.folders.get(id));
    return isFresh ? ALL_RIGHTS : folderRights(this.access, lineage);
  }

  /** From the root down to the folder itself. */
  lineageOf(folder: Folder): number[] {
    return folder.parentId === null ? [folder.id] : [...this.lineageOf(this.folders.known(folder.parentId)), folder.id];
  }
}
