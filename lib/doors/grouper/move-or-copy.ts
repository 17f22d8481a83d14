// The parameters of a group save, which can turn it into a move or a copy.
import type { Access } from "@/lib/access/access";
import { COPY_PARTS, type CopyPart, type GroupFields } from "@/lib/model/intents/groups";
import type { Intent } from "@/lib/model/intents/intent";
import type { FolderRef } from "@/lib/model/refs";
import type { GroupRecord } from "@/lib/read/query/groups";
import { wordOf } from "./fields";
import { cantFindStem, groupNotFound, type Lookup, lookupText, pathFrom, stemFinder } from "./lookups";
import { refTo, type Saves } from "./saving";
import { type Kept, keptOf } from "./show";
import { fail, invalid } from "./status";

export type Params = Map<string | undefined, string | undefined>;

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

/** Translates each item. Grouper reports a bad parameter for every item, and not for the call. */
export async function mover(
  access: Access,
  params: Params,
  saves: Saves<GroupRecord>,
): Promise<(source: Lookup | undefined) => Intent[]> {
  const to = {
    name: params.get("moveOrCopyToStemName"),
    uuid: params.get("moveOrCopyToStemUuid"),
    idIndex: params.get("moveOrCopyToStemIdIndex"),
  };
  const findStem = await stemFinder(access, [to]);
  const destination = (): FolderRef => {
    if (Object.values(to).filter(Boolean).length !== 1)
      invalid("Give exactly one of moveOrCopyToStemName, moveOrCopyToStemUuid and moveOrCopyToStemIdIndex.");
    return to.name ? { path: pathFrom(to.name) } : { id: findStem(to)?.id ?? fail("STEM_NOT_FOUND", cantFindStem(to)) };
  };
  return (lookup = {}) => {
    const verb = wordOf("moveOrCopy", params.get("moveOrCopy"), ["move", "copy"]);
    const folder = destination();
    if (!lookupText(lookup)) invalid(`wsGroupLookup must say which group to ${verb}.`);
    const source = saves.find(lookup) ?? groupNotFound(lookup);
    const group = refTo(source);
    if (verb === "copy") {
      const parts = COPY_PARTS.filter((part) => isOn(params, COPY_PARAMS[part]));
      return [{ type: "group.copy", group, folder, fields: {}, parts, suffixOnClash: true }];
    }
    const keepOldPath = isOn(params, "moveAssignAlternateName");
    const leaves = keepOldPath && findStem(to)?.id !== source.stored?.folderId;
    const extras = keeping(source.stored, { alternateName: leaves ? source.path : undefined });
    return [{ type: "group.update", group, folder, fields: { extras }, keepOldPath }];
  };
}
