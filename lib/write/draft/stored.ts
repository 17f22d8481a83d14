import type { Attribute } from "@/lib/model/attribute";
import type { Folder } from "@/lib/model/folder";
import type { Grant } from "@/lib/model/grant";
import type { Group } from "@/lib/model/group";
import type { Person } from "@/lib/model/person";
import type { Claim } from "@/lib/model/posix";
import type { Listing } from "@/lib/model/source";
import { LoadCache, MembershipCache } from "./cache";

export class Records<Row> {
  /** Deleted rows are here too. Null is "no such id". */
  readonly byId = new LoadCache<number, Row | null>();
  /** By the key of a login or a path. */
  readonly idByKey = new LoadCache<string, number | null>();
}

/** As much of the directory as one plan has needed, as it stood before the change. Lists are in a stable order. */
export class Stored {
  readonly people = new Records<Person>();
  readonly groups = new Records<Group>();
  readonly folders = new Records<Folder>();
  readonly attributes = new Records<Attribute>();
  readonly memberships = new MembershipCache();
  /** By group and member, for the memberships that are loaded. Nothing is asked about a group that is known to have none. */
  readonly listings = new Map<number, Map<number, Listing[]>>();
  readonly unlistedGroups = new Set<number>();

  /** Rows that are about to be edited, and so are locked against every other change that names them. */
  readonly heldPeople = new LoadCache<number, true>();
  readonly heldFolders = new LoadCache<number, true>();
  readonly heldAttributes = new LoadCache<number, true>();

  /** For each loaded group, the lineage of its folder. */
  readonly lineages = new Map<number, number[]>();
  /** The records with this external id or this uuid, merged ones among them. */
  readonly externalIds = new LoadCache<string, number[]>();
  readonly personUuids = new LoadCache<string, number[]>();
  readonly mergedFrom = new LoadCache<number, number[]>();
  /** Whether the person has a password, a tie to single sign-on or a token. */
  readonly signsIn = new LoadCache<number, boolean>();
  /** Whether SCIM made the person or a record that was merged into theirs, or gave them a username or an id. */
  readonly provisioned = new LoadCache<number, boolean>();
  /** By an attribute's id, the people who have a value for it, deleted ones apart. */
  readonly valueHolders = new LoadCache<number, number[]>();
  readonly deletedValueHolders = new LoadCache<number, number[]>();
  /** By an attribute's id, each text that is a value or in a list, with the people who have it, deleted ones apart. */
  readonly valuesHeld = new LoadCache<number, { value: string; holders: number[] }[]>();
  /** By the key of an attribute's name, the groups whose filters have it. */
  readonly rulesUsing = new LoadCache<string, Pick<Group, "id" | "path">[]>();
  /** Whether the actor can list this person, or see this folder. */
  readonly visiblePeople = new LoadCache<number, boolean>();
  readonly visibleFolders = new LoadCache<number, boolean>();
  /** Whether the actor may give this person their name. */
  readonly nameable = new LoadCache<number, boolean>();
  /** The groups that have borrowed this one, and that its admins have not kept. */
  readonly borrowers = new LoadCache<number, number[]>();
  readonly groupUuids = new LoadCache<string, boolean>();
  /** Whether a group that the actor does not administer has this external id. */
  readonly othersGroupIds = new LoadCache<string, boolean>();
  /** The live group with this POSIX name, and who has or had this POSIX number. */
  readonly posixNames = new LoadCache<string, number | null>();
  readonly posixClaims = new LoadCache<number, Claim[]>();
  readonly sysadmins = new LoadCache<"active", number[]>();
  readonly subfolders = new LoadCache<number, number[]>();
  readonly groupsInFolder = new LoadCache<number, number[]>();

  readonly membersOf = new LoadCache<number, number[]>();
  readonly pisOf = new LoadCache<number, number[]>();
  readonly groupsOf = new LoadCache<number, number[]>();
  readonly labsLedBy = new LoadCache<number, number[]>();
  /** One step up or down the graph of nesting and factors, leaving out nesting that has ended. */
  readonly above = new LoadCache<number, number[]>();
  readonly below = new LoadCache<number, number[]>();

  readonly grantsOn = { group: new LoadCache<number, Grant[]>(), folder: new LoadCache<number, Grant[]>() };
  readonly grantsHeldBy = new LoadCache<number, Grant[]>();
}
