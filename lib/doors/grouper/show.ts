// Groups and folders as Grouper's objects.

import { hash } from "node:crypto";
import { z } from "zod";
import { splitPath } from "@/lib/model/folder";
import { isDormant } from "@/lib/model/group-dates";
import type { FolderRecord } from "@/lib/read/query/folders";
import { detailsOfGroups } from "@/lib/read/query/group-details";
import { type GroupRecord, lookUpGroups } from "@/lib/read/query/groups";
import type { Call } from "./call";
import type { Lookup } from "./lookups";
import { flag, type Wire } from "./status";
import { bareUuid, SYSTEM } from "./subjects";

const Kept = z.object({ alternateName: z.string() }).partial().catch({});
export type Kept = z.infer<typeof Kept>;

/** What a group holds only for this API. `alternateName` says which of several former paths is the latest. */
export const keptOf = (group: GroupRecord | undefined): Kept => Kept.parse(group?.extras.grouper ?? {});

/** Reads what the details of these groups need, and then writes any of them. */
export async function groupWriter(
  call: Call,
  groups: (GroupRecord | undefined)[],
): Promise<(group: GroupRecord) => Wire> {
  if (!call.groupDetail) return (group) => wsGroup(call, group);
  const ids = groups.flatMap((group) => (group?.composite ? [group.composite.leftId, group.composite.rightId] : []));
  const [factors, details] = await Promise.all([
    lookUpGroups(call.access, { ids }),
    detailsOfGroups(
      call.access,
      groups.filter((group) => group !== undefined),
    ),
  ]);
  const factor = (id: number | undefined): Wire | undefined => {
    const found = factors.byId(id ?? 0);
    return found && wsGroup(call, found);
  };
  return (group) => {
    const attributes = Object.entries(group.attributes).sort(([a], [b]) => (a < b ? -1 : 1));
    const { isFactor = false, creator, changer } = details.get(group.id) ?? {};
    const detail = {
      hasComposite: flag(!!group.composite),
      isCompositeFactor: flag(isFactor),
      compositeType: group.composite?.operator,
      leftGroup: factor(group.composite?.leftId),
      rightGroup: factor(group.composite?.rightId),
      createSubjectId: creator ?? SYSTEM.subjectId,
      createTime: call.showTime(group.createdAt),
      modifySubjectId: changer ?? SYSTEM.subjectId,
      modifyTime: call.showTime(group.changedAt),
      typeNames: group.types,
      attributeNames: attributes.map(([name]) => name),
      attributeValues: attributes.map(([, value]) => value),
    };
    return { ...wsGroup(call, group), detail };
  };
}

export const showGroup = async (call: Call, group: GroupRecord): Promise<Wire> =>
  (await groupWriter(call, [group]))(group);

function wsGroup({ version, showTime }: Call, group: GroupRecord): Wire {
  const kept = keptOf(group);
  return {
    ...namesOf(group),
    typeOfGroup: version < 2001 ? undefined : group.kind === "lab" ? "group" : group.kind,
    alternateName: group.formerPaths.find((path) => path === kept.alternateName) ?? group.formerPaths[0],
    enabled: flag(!isDormant(group)),
    enabledTime: showTime(group.starts),
    disabledTime: showTime(group.ends),
  };
}

export const wsStem = (folder: FolderRecord): Wire => ({ ...namesOf(folder), name: folder.path || ":" });

function namesOf(entry: GroupRecord | FolderRecord): Wire {
  return {
    name: entry.path,
    extension: entry.name,
    displayName: entry.displayPath,
    displayExtension: entry.displayName,
    description: entry.description || undefined,
    uuid: bareUuid(entry.uuid),
    idIndex: String(entry.id),
  };
}

/** For what Grouper gives a uuid and Muster does not: the same parts always give the same one. */
export const derivedId = (...parts: unknown[]): string => hash("sha256", JSON.stringify(parts)).slice(0, 32);

/** What stands for the group or the stem in an item that failed. */
export const echoOf = ({ name, uuid }: Lookup): Wire => ({ name, extension: name && splitPath(name).name, uuid });
