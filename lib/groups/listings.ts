// Groups in bulk, for APIs that name them from one folder and do not page.
import { sql } from "drizzle-orm";
import { db } from "@/db/connection";
import { allOf, ints, rows, texts } from "@/db/sql";
import type { Access } from "@/lib/access/access";
import { mayOnGroup } from "@/lib/access/policy-sql";
import { Id } from "@/lib/changes/refs";
import { joinPath, pathKey, splitPath } from "@/lib/folders/folder";
import { keyOf, tidy } from "@/lib/text/normalize";
import { type Group, nameFromDisplayName } from "./group";
import type { GroupFields } from "./intents";

export type CatalogueGroup = Pick<
  Group,
  "id" | "folderId" | "name" | "displayName" | "path" | "kind" | "description" | "extras"
> & {
  uuid: string;
  /** The top-level folder that it lies beneath. Null for a group in the root. */
  top: { id: number; uuid: string; path: string } | null;
  /** Of its path and its former paths. */
  keys: string[];
};

type Filter = {
  /** Any numbers: one that cannot be an id finds nothing. */
  ids?: number[];
  paths?: string[];
  /** Those beneath these top-level folders, where null stands for those in the root itself. */
  tops?: (number | null)[];
  right?: "view" | "read";
};

/** In the order of their names. */
export function catalogueGroups(
  access: Access,
  { ids, paths, tops, right = "view" }: Filter = {},
): Promise<CatalogueGroup[]> {
  const keys = paths && texts(paths.map(pathKey));
  const conditions = allOf([
    sql`not g.deleted`,
    mayOnGroup(access, right),
    ids && sql`g.id = any(${ints(ids.filter((id) => Id.safeParse(id).success))})`,
    keys &&
      sql`g.id in (select id from grp where path_key = any(${keys}) and not deleted
                   union all select group_id from former_path where path_key = any(${keys}))`,
    tops && sql`coalesce(top.id, 0) = any(${ints(tops.map((id) => id ?? 0))})`,
  ]);
  return rows<CatalogueGroup>(
    db(),
    sql`select g.id, g.uuid, g.folder_id, g.name, g.display_name, g.path, g.kind, g.description, g.extras,
               case when top.id is not null then jsonb_build_object('id', top.id, 'uuid', top.uuid, 'path', top.path) end as top,
               g.path_key || array(select path_key from former_path where group_id = g.id) as keys
        from grp g join folder f on f.id = g.folder_id left join folder top on top.id = f.lineage[2]
        where ${conditions} order by g.search, g.id`,
  );
}

/** The path that a group gets when it is created in the folder at `home` with this display name. */
export const pathOfNamed = (home: string, name: string): string => joinPath(home, nameFromDisplayName(tidy(name)));

/** The group's one name as seen from `home`, which `groupsCalled` turns back into the group. */
export function nameFrom(home: string, { name, displayName, path }: CatalogueGroup): string {
  if (splitPath(path).folderPath !== home) return home ? path.slice(home.length + 1) : path;
  return keyOf(nameFromDisplayName(displayName)) === keyOf(name) ? displayName : name;
}

/** By name as given. A name is first a path from `home`, and then a display name there. */
export async function groupsCalled(
  access: Access,
  home: string,
  names: string[],
  right?: Filter["right"],
): Promise<Map<string, CatalogueGroup>> {
  const readings = (name: string): string[] => [joinPath(home, name), pathOfNamed(home, name)];
  const distinct = [...new Set(names)];
  const found = await catalogueGroups(access, { paths: distinct.flatMap(readings), right });
  const byKey = new Map(found.flatMap((group) => group.keys.map((key) => [key, group] as const)));
  return new Map(
    distinct.flatMap((name) => {
      const [group] = readings(name).flatMap((path) => byKey.get(pathKey(path)) ?? []);
      return group ? [[name, group] as const] : [];
    }),
  );
}

/** The fields that give the group this name as seen from `home`. It stays in its folder. */
export function renamedTo(home: string, group: CatalogueGroup, name: string): GroupFields {
  const wanted = splitPath(joinPath(home, name));
  const displayName = pathKey(wanted.folderPath) === pathKey(splitPath(group.path).folderPath) ? wanted.name : name;
  return { displayName, name: nameFromDisplayName(tidy(displayName)), nameFollows: true };
}
