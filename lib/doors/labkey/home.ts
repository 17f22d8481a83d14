// LabKey always has the project `/home`. Until a write creates that folder, it is an empty stand-in.
import type { Access } from "@/lib/access/access";
import { folderRights } from "@/lib/access/policy";
import { pathKey, ROOT_ID } from "@/lib/model/folder";
import type { Intent } from "@/lib/model/intents/intent";
import type { FolderRef } from "@/lib/model/refs";
import type { FolderRecord } from "@/lib/read/query/folders";
import { administers, type GrantSheet, readGrantSheets } from "@/lib/write/grant-sheets";

export const HOME = "home";

/** The stand-in's id. It goes on naming `/home` once that exists, since a script may have read it before. */
export const HOME_UUID = "00000000-0000-4000-8000-000000000001";

const UNMADE = -1;

export const isUnmade = ({ id }: FolderRecord): boolean => id === UNMADE;

export function unmadeHome(access: Access): FolderRecord {
  const lineage = [ROOT_ID, UNMADE];
  return {
    id: UNMADE,
    uuid: HOME_UUID,
    parentId: ROOT_ID,
    name: HOME,
    path: HOME,
    displayName: HOME,
    displayPath: HOME,
    description: "",
    reviewMonths: null,
    deleted: false,
    lineage,
    rights: folderRights(access, lineage),
  };
}

export const hasUuid = (container: FolderRecord, sent: string): boolean =>
  sent.toLowerCase() === container.uuid || (sent === HOME_UUID && pathKey(container.path) === HOME);

/** What must come first in a change that writes into the container. */
export const making = (container: FolderRecord): Intent[] =>
  isUnmade(container) ? [{ type: "folder.ensure", path: HOME }] : [];

export const folderRef = (container: FolderRecord): FolderRef =>
  isUnmade(container) ? { path: HOME } : { id: container.id };

export const UNMADE_SHEET: GrantSheet = {
  id: UNMADE,
  uuid: HOME_UUID,
  changedAt: new Date(0).toISOString(),
  grants: [],
  sysadminIds: [],
};

/** Of these containers and all above them, for those that the caller administers. */
export async function sheetsOver(access: Access, ...places: FolderRecord[]): Promise<Map<number, GrantSheet>> {
  const sheets = await readGrantSheets(
    access,
    places.flatMap(({ lineage }) => lineage),
  );
  return places.some((place) => isUnmade(place) && administers(access, place))
    ? sheets.set(UNMADE, UNMADE_SHEET)
    : sheets;
}
