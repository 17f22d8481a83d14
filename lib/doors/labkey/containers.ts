import { z } from "zod";
import { type Access, loadAccess } from "@/lib/access/access";
import { Text, Whole } from "@/lib/base/lenient";
import { listsBy } from "@/lib/base/maps";
import { tidy } from "@/lib/base/normalize";
import { pathKey, ROOT_ID } from "@/lib/model/folder";
import { UUID } from "@/lib/model/refs";
import { type FolderRecord, lookUpFolders, searchFolders } from "@/lib/read/query/folders";
import { ownRecord } from "@/lib/read/query/people";
import { standingOf } from "@/lib/read/rights/standing";
import { requireApplied, submitIntents } from "@/lib/write/submit";
import { bind, type Call, containerPath, Switch } from "./call";
import { badArgument, Failure } from "./failures";
import { folderRef, HOME, HOME_UUID, making, unmadeHome } from "./home";
import { permissionsOf } from "./roles";

/** With `orRoot` a missing container is the root. */
export async function containerAt(access: Access, segments: string[], orRoot: boolean): Promise<FolderRecord> {
  const sent = segments.join(":");
  const path = sent === HOME_UUID ? HOME : sent;
  const uuid = path.toLowerCase();
  const found = await lookUpFolders(access, { ids: [ROOT_ID], paths: [path], uuids: UUID.test(uuid) ? [uuid] : [] });
  const container = found.byPath(path) ?? found.byUuid(uuid);
  if (container) return container;
  if (pathKey(path) === HOME) return unmadeHome(access);
  const root = orRoot && found.byId(ROOT_ID);
  if (root) return root;
  throw new Failure(404, `No such ${segments.length > 1 ? "folder or workbook" : "project"}: /${segments.join("/")}`);
}

export async function parentOf(access: Access, { parentId }: FolderRecord): Promise<FolderRecord | undefined> {
  return (await lookUpFolders(access, { ids: [parentId ?? 0] })).all[0];
}

/** `childrenOf` gives undefined when no subfolders were asked for. */
type Tree = { places: FolderRecord[]; childrenOf: (place: FolderRecord) => FolderRecord[] | undefined };

/** The container and those that the caller may see beneath it, down to `depth` levels. */
async function treeOf(access: Access, container: FolderRecord, depth: number): Promise<Tree> {
  if (depth <= 0) return { places: [container], childrenOf: () => undefined };
  const beneath = (await searchFolders(access, { where: { beneath: [container.id] } })).filter(
    ({ lineage }) => lineage.length - container.lineage.length <= depth,
  );
  const children = listsBy(beneath, ({ parentId }) => parentId);
  return { places: [container, ...beneath], childrenOf: ({ id }) => children.get(id) ?? [] };
}

export function treeAskedFor({ access, container, params }: Call): Promise<Tree> {
  const { includeSubfolders } = bind(z.object({ includeSubfolders: Switch }), params);
  return treeOf(access, container, includeSubfolders ? Infinity : 0);
}

/** The caller's, in each of these places. */
export async function ownPermissions(
  access: Access,
  places: FolderRecord[],
): Promise<(place: FolderRecord) => string[]> {
  const heldIn = await standingOf(access, await ownRecord(access), places);
  return (place) => permissionsOf(heldIn(place));
}

const Shown = z.object({
  includeSubfolders: Switch,
  depth: Whole,
  includeEffectivePermissions: Switch,
  includeStandardProperties: Switch,
});

export async function getContainers({ access, container, params }: Call): Promise<object> {
  const shown = bind(Shown, params);
  const { places, childrenOf } = await treeOf(
    access,
    container,
    shown.includeSubfolders ? (shown.depth ?? Infinity) : 1,
  );
  const permissionsIn = shown.includeEffectivePermissions === false ? undefined : await ownPermissions(access, places);
  const described = (place: FolderRecord, parent: FolderRecord | undefined): object => ({
    id: place.uuid,
    name: place.name,
    path: containerPath(place.path),
    ...(shown.includeStandardProperties !== false && {
      title: place.displayName,
      type: place.parentId === ROOT_ID ? "project" : "folder",
      // The Python client reads it from every container.
      folderType: "None",
      parentId: parent?.uuid ?? null,
      parentPath: parent ? containerPath(parent.path) : null,
    }),
    effectivePermissions: permissionsIn?.(place),
    children: (childrenOf(place) ?? []).map((child) => described(child, place)),
  });
  return described(container, await parentOf(access, container));
}

export async function createContainer({ access, container, params }: Call): Promise<object> {
  const { title, description, ...sent } = bind(z.object({ name: Text, title: Text, description: Text }), params);
  const name = tidy(sent.name ?? "");
  if (!name) throw badArgument("You must specify a name parameter!");
  if (/[/\\]|^\.\.?$/.test(name))
    throw badArgument("A container's name is part of its address, so it cannot hold a slash or be one or two dots.");
  const fields = { name, displayName: title?.trim() || undefined, description };
  const { subjects } = requireApplied(
    await submitIntents(access.actor, [
      ...making(container),
      { type: "folder.create", parent: folderRef(container), fields },
    ]),
    ({ code }) =>
      code === "folder.nameTaken" ? badArgument(`A child container with the name '${name}' already exists`) : undefined,
  );
  // Loaded again, since creating a folder brings rights with it.
  const creator = await loadAccess(access.actor);
  const [created] = (await lookUpFolders(creator, { ids: subjects })).all;
  if (!created) throw new Failure(404, `The container '${name}' was created, and has since been deleted.`);
  return getContainers({ access: creator, container: created, params: {} });
}
