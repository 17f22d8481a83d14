import type { Folder } from "@/lib/model/folder";
import type { Grant } from "@/lib/model/grant";
import type { Group } from "@/lib/model/group";
import type { Person } from "@/lib/model/person";
import { PairShelf, Shelf } from "./cache";

export class Records<Row> {
  /** Deleted rows are here too. Null is "no such id". */
  readonly byId = new Shelf<number, Row | null>();
  /** By the key of a login or a path. */
  readonly idByKey = new Shelf<string, number | null>();
}

/** As much of the directory as one plan has needed, as it stood before the change. Lists are in a stable order. */
export class Stored {
  readonly people = new Records<Person>();
  readonly groups = new Records<Group>();
  readonly folders = new Records<Folder>();
  readonly memberships = new PairShelf();

  /** Rows that are about to be edited, and so are locked against every other change that names them. */
  readonly heldPeople = new Shelf<number, true>();
  readonly heldFolders = new Shelf<number, true>();

  /** For each loaded group, the lineage of its folder. */
  readonly lineages = new Map<number, number[]>();
  /** The person with this external id, if there is exactly one. */
  readonly externalIds = new Shelf<string, number | null>();
  readonly groupUuids = new Shelf<string, boolean>();
  readonly sysadmins = new Shelf<"active", number[]>();
  readonly subfolders = new Shelf<number, number[]>();
  readonly groupsInFolder = new Shelf<number, number[]>();

  readonly membersOf = new Shelf<number, number[]>();
  readonly pisOf = new Shelf<number, number[]>();
  readonly groupsOf = new Shelf<number, number[]>();
  readonly labsLedBy = new Shelf<number, number[]>();
  /** One step up or down the graph of nesting and factors, leaving out nesting that has ended. */
  readonly above = new Shelf<number, number[]>();
  readonly below = new Shelf<number, number[]>();

  readonly grantsOn = { group: new Shelf<number, Grant[]>(), folder: new Shelf<number, Grant[]>() };
  readonly grantsHeldBy = new Shelf<number, Grant[]>();
}
