// Grouper's lookups of groups and stems, resolved many at a time.
import { z } from "zod";
import type { Access } from "@/lib/access/access";
import { Text } from "@/lib/base/lenient";
import { GroupLookup as WsGroupLookup } from "@/lib/files/bodies/grouper";
import { refuseTooLarge } from "@/lib/files/import/limits";
import { Id } from "@/lib/model/refs";
import type { Keys } from "@/lib/read/query/condition";
import { type FolderRecord, lookUpFolders } from "@/lib/read/query/folders";
import { type GroupRecord, lookUpGroups } from "@/lib/read/query/groups";
import type { Found } from "@/lib/read/query/search";
import { fail, invalid } from "./status";

/** A group's or a stem's. A `WsGroup` or a `WsStem` will do as one. */
export type Lookup = { name?: string; uuid?: string; idIndex?: string };

export const GroupLookup = WsGroupLookup.transform(
  ({ groupName, uuid, idIndex }): Lookup => ({ name: groupName, uuid, idIndex }),
);
export const StemLookup = z
  .object({ stemName: Text, uuid: Text, idIndex: Text })
  .transform(({ stemName, uuid, idIndex }): Lookup => ({ name: stemName, uuid, idIndex }));

export const lookupText = (lookup: Lookup | undefined): string | undefined =>
  lookup?.name ?? lookup?.uuid ?? lookup?.idIndex;

/** With its dashes, which Grouper leaves out. Undefined if it is not a uuid. */
export function uuidFrom(text: string | undefined): string | undefined {
  const parts = /^([\da-f]{8})-?([\da-f]{4})-?([\da-f]{4})-?([\da-f]{4})-?([\da-f]{12})$/.exec(
    text?.toLowerCase() ?? "",
  );
  return parts?.slice(1).join("-");
}

const idFrom = (text: string | undefined): number | undefined => Id.safeParse(Number(text)).data;

/** Grouper writes the root as a colon. */
export const pathFrom = (name: string): string => (name === ":" ? "" : name);

/** Goes by the first key given, and fails if there is none or a further one disagrees. */
export type Finder<Entry> = (lookup: Lookup) => Entry | undefined;

function keysOf(lookups: Lookup[]): Keys {
  return {
    paths: lookups.flatMap(({ name }) => (name === undefined ? [] : [pathFrom(name)])),
    uuids: lookups.flatMap(({ uuid }) => uuidFrom(uuid) ?? []),
    ids: lookups.flatMap(({ idIndex }) => idFrom(idIndex) ?? []),
  };
}

function finderOf<Entry>(found: Found<Entry>, mismatchCode: string): Finder<Entry> {
  return ({ name, uuid, idIndex }) => {
    const matches = [
      ...(name === undefined ? [] : [found.byPath(pathFrom(name))]),
      ...(uuid === undefined ? [] : [found.byUuid(uuidFrom(uuid) ?? "")]),
      ...(idIndex === undefined ? [] : [found.byId(idFrom(idIndex) ?? 0)]),
    ];
    if (matches.length === 0) invalid("A lookup needs a name, a uuid or an idIndex.");
    const [first] = matches;
    if (first && matches.some((match) => match !== first))
      fail(mismatchCode, `The keys of the lookup for '${name ?? uuid}' do not agree.`);
    return first;
  };
}

export async function groupFinder(
  access: Access,
  lookups: Lookup[],
  mismatchCode = "GROUP_UUID_DOESNT_MATCH_NAME",
): Promise<Finder<GroupRecord>> {
  return finderOf(await lookUpGroups(access, keysOf(lookups)), mismatchCode);
}

export async function stemFinder(access: Access, lookups: Lookup[]): Promise<Finder<FolderRecord>> {
  return finderOf(await lookUpFolders(access, keysOf(lookups)), "INVALID_QUERY");
}

/** A client splits messages at commas and equals signs to find the name, so its place in this is fixed. */
export function describeLookup({ name = "", uuid = "", idIndex = "" }: Lookup): string {
  return `WsGroupLookup[pitGroups=[],groupName=${name},uuid=${uuid},idIndex=${idIndex}]`;
}

export function groupNotFound(lookup: Lookup, field = "wsGroupLookup"): never {
  return fail("GROUP_NOT_FOUND", `Invalid group for '${field}', ${describeLookup(lookup)}`);
}

export const cantFindStem = (lookup: Lookup): string => `Cant find stem: '${lookupText(lookup)}'`;

export async function oneGroup(access: Access, lookup: Lookup = {}): Promise<GroupRecord> {
  return (await groupFinder(access, [lookup]))(lookup) ?? groupNotFound(lookup);
}

export async function oneStem(access: Access, lookup: Lookup, missingCode = "STEM_NOT_FOUND"): Promise<FolderRecord> {
  return (await stemFinder(access, [lookup]))(lookup) ?? fail(missingCode, cantFindStem(lookup));
}

/** Each is answered with a whole record, where a subject takes a few fields. */
const MOST_GROUPS = 25_000;

export function required<Item>(field: string, items: Item[] | undefined): Item[] {
  if (items && /^ws(Group|Stem)/.test(field) && items.length > MOST_GROUPS) refuseTooLarge(field, MOST_GROUPS, "items");
  return items?.length ? items : invalid(`${field} must hold at least one item.`);
}
