import { z } from "zod";
import type { Access } from "@/lib/access/access";
import { loadAccess } from "@/lib/access/access";
import { folderNamed } from "@/lib/doors/api/names";
import { pageFrom, q, stretchOf } from "@/lib/doors/api/parameters";
import { list, read, write } from "@/lib/doors/api/route";
import { exportedOf, exportedShape, shownShape } from "@/lib/model/fields/field";
import { FOLDER_FIELDS } from "@/lib/model/fields/folder";
import { ROOT_ID } from "@/lib/model/folder";
import type { Intent } from "@/lib/model/intents/intent";
import type { FolderRecord } from "@/lib/read/query/folders";
import { searchFolders } from "@/lib/read/query/folders";
import { submitIntents } from "@/lib/write/submit";
import { placeAt } from "./groups";

const path = z.string().describe("Names joined by colons. The root’s is empty");

const FolderItem = z.object({ uuid: z.string(), path, ...shownShape(FOLDER_FIELDS) }).meta({ id: "Folder" });
const Fields = z.strictObject(exportedShape(FOLDER_FIELDS));

const showFolder = (folder: FolderRecord): z.input<typeof FolderItem> => ({
  uuid: folder.uuid,
  ...exportedOf(FOLDER_FIELDS, folder),
});

/** With the rights that the change has left the caller. */
const afterwards = async ({ actor }: Access, word: string): Promise<z.input<typeof FolderItem>> =>
  showFolder(await folderNamed(await loadAccess(actor), word));

export const FOLDER_ROUTES = [
  list(
    {
      id: "listFolders",
      path: "/folders",
      summary: "List folders",
      about: "Those that you may see, in the order of their creation, without the root.",
      query: { q, folder: z.string().optional().describe("Only those beneath this folder") },
      item: FolderItem,
    },
    async ({ access, query }) => {
      const top = query.folder ? (await folderNamed(access, query.folder)).id : ROOT_ID;
      const where = { all: [{ matches: query.q ?? "" }, { beneath: [top] }] };
      return pageFrom(
        await searchFolders(access, { where, order: undefined, ...stretchOf(query) }),
        query,
        ({ id }) => id,
        showFolder,
      );
    },
  ),
  write(
    {
      id: "createFolder",
      method: "POST",
      path: "/folders",
      summary: "Create a folder, and any that are missing above it",
      body: z.strictObject({ path, ...Fields.shape }),
      item: FolderItem,
    },
    async ({ access, body: { path, ...fields }, query }) => {
      const { ensure, folder: parent, name } = placeAt(path);
      const intents: Intent[] = [...ensure, { type: "folder.create", parent, fields: { ...fields, name } }];
      return { outcome: await submitIntents(access.actor, intents, query), item: () => afterwards(access, path) };
    },
  ),
  read(
    { id: "getFolder", path: "/folders/{folder}", summary: "Read a folder", answer: FolderItem },
    async ({ access, path }) => showFolder(await folderNamed(access, path.folder)),
  ),
  write(
    {
      id: "updateFolder",
      method: "PATCH",
      path: "/folders/{folder}",
      summary: "Edit, rename or move a folder",
      body: z.strictObject({ path: path.optional(), ...Fields.shape }),
      item: FolderItem,
    },
    async ({ access, path, body: { path: to, ...fields }, query }) => {
      const { id, uuid } = await folderNamed(access, path.folder);
      const place = to === undefined ? undefined : placeAt(to);
      const intents: Intent[] = [
        ...(place?.ensure ?? []),
        { type: "folder.update", folder: { id }, fields: { ...fields, name: place?.name }, parent: place?.folder },
      ];
      return { outcome: await submitIntents(access.actor, intents, query), item: () => afterwards(access, uuid) };
    },
  ),
  write(
    {
      id: "deleteFolder",
      method: "DELETE",
      path: "/folders/{folder}",
      summary: "Delete an empty folder",
      item: FolderItem,
    },
    async ({ access, path, query }) => {
      const folder = await folderNamed(access, path.folder);
      return {
        outcome: await submitIntents(access.actor, [{ type: "folder.delete", folder: { id: folder.id } }], query),
        item: async () => showFolder(folder),
      };
    },
  ),
];
