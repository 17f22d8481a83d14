// The parameters of a save, which can turn it into a move or a copy.
import type { Access } from "@/lib/access/access";
import { COPY_PARTS, type CopyPart, type GroupFields } from "@/lib/model/intents/groups";
import type { Intent } from "@/lib/model/intents/intent";
import type { FolderRef } from "@/lib/model/refs";
import type { FolderRecord } from "@/lib/read/query/folders";
import type { GroupRecord } from "@/lib/read/query/groups";
import { wordOf } from "./fields";
import { cantFindStem, groupNotFound, type Lookup, lookupText, pathFrom, stemFinder } from "./lookups";
import { refTo, type Saves } from "./saving";
import { type Kept, keptOf } from "./show";
import { cannotHonour, fail, invalid } from "./status";

export type Params = Map<string | undefined, string | undefined>;

const DESTINATIONS = ["moveOrCopyToStemName", "moveOrCopyToStemUuid", "moveOrCopyToStemIdIndex"];

export function paramsOf(given: { paramName?: string; paramValue?: string }[] = []): Params {
  const params: Params = new Map(given.map(({ paramName, paramValue }) => [paramName, paramValue]));
  const stray = params.get("moveOrCopy") ? undefined : DESTINATIONS.find((name) => params.get(name));
  return stray ? cannotHonour(stray, "It needs moveOrCopy, which says whether to move or to copy.") : params;
}

/** Each of these switches is on unless it is turned off. */
export const isOn = (params: Params, name: string): boolean =>
  !/^f/i.test(wordOf(name, params.get(name), ["true", "false", "T", "F"]) ?? "");

const COPY_PARAMS: Record<CopyPart, string> = {
  members: "copyListMembersOfGroup",
  parents: "copyListGroupAsMember",
  grantsOn: "copyPrivilegesOfGroup",
  grantsHeld: "copyGroupAsPrivilege",
  attributes: "copyAttributes",
};

/** The extras that keep these details beside those that the group has, or undefined if there is nothing to keep. */
export function keeping(group: GroupRecord | undefined, { alternateName }: Kept): GroupFields["extras"] {
  // A first former path is the latest without being marked so.
  return alternateName && group?.formerPaths.length ? { grouper: { ...keptOf(group), alternateName } } : undefined;
}

const partsOf = (params: Params): CopyPart[] => COPY_PARTS.filter((part) => isOn(params, COPY_PARAMS[part]));

type Order = { verb: "move" | "copy" | undefined; folder: FolderRef; folderId: number | undefined };

/** What to do and where to, read for each item: Grouper reports a bad parameter for every item, and not for the call. */
async function orderReader(access: Access, params: Params): Promise<() => Order> {
  const [name, uuid, idIndex] = DESTINATIONS.map((each) => params.get(each));
  const to = { name, uuid, idIndex };
  const findStem = await stemFinder(access, [to]);
  return () => {
    const verb = wordOf("moveOrCopy", params.get("moveOrCopy"), ["move", "copy"]);
    if (Object.values(to).filter(Boolean).length !== 1)
      invalid("Give exactly one of moveOrCopyToStemName, moveOrCopyToStemUuid and moveOrCopyToStemIdIndex.");
    const folderId = findStem(to)?.id;
    const folder = name ? { path: pathFrom(name) } : { id: folderId ?? fail("STEM_NOT_FOUND", cantFindStem(to)) };
    return { verb, folder, folderId };
  };
}

type Mover = (source: Lookup | undefined) => Intent[];

export async function stemMover(access: Access, params: Params, saves: Saves<FolderRecord>): Promise<Mover> {
  const readOrder = await orderReader(access, params);
  return (lookup = {}) => {
    const { verb, folder: parent } = readOrder();
    if (!lookupText(lookup)) invalid(`wsStemLookup must say which stem to ${verb}.`);
    const folder = refTo(saves.find(lookup) ?? fail("STEM_NOT_FOUND", cantFindStem(lookup)));
    return [
      verb === "copy"
        ? {
            type: "folder.copy",
            folder,
            parent,
            parts: partsOf(params),
            folderGrants: isOn(params, "copyPrivilegesOfStem"),
          }
        : { type: "folder.update", folder, parent, fields: {}, keepOldPaths: isOn(params, "moveAssignAlternateName") },
    ];
  };
}

export async function mover(access: Access, params: Params, saves: Saves<GroupRecord>): Promise<Mover> {
  const readOrder = await orderReader(access, params);
  return (lookup = {}) => {
    const { verb, folder, folderId } = readOrder();
    if (!lookupText(lookup)) invalid(`wsGroupLookup must say which group to ${verb}.`);
    const source = saves.find(lookup) ?? groupNotFound(lookup);
    const group = refTo(source);
    if (verb === "copy")
      return [{ type: "group.copy", group, folder, fields: {}, parts: partsOf(params), suffixOnClash: true }];
    const keepOldPath = isOn(params, "moveAssignAlternateName");
    const leaves = keepOldPath && folderId !== source.stored?.folderId;
    const extras = keeping(source.stored, { alternateName: leaves ? source.path : undefined });
    return [{ type: "group.update", group, folder, fields: { extras }, keepOldPath }];
  };
}
