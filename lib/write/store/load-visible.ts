// What planning needs to know of the policy that only its SQL can say.
import { type SQL, sql } from "drizzle-orm";
import { ints, rows } from "@/db/sql";
import { folderIsVisible, mayName, personIsVisible } from "@/lib/access/policy-sql";
import type { LoadCache } from "@/lib/write/draft/cache";
import type { Loader } from "./load-records";

export const loadVisible: Loader = async ({ tx, stored, access }) => {
  const load = async (cache: LoadCache<number, boolean>, visible: (ids: SQL) => SQL): Promise<boolean> => {
    const ids = cache.takePending();
    if (ids.length === 0) return false;
    for (const { id } of await rows<{ id: number }>(tx, visible(ints(ids)))) cache.put(id, true);
    for (const id of ids) cache.put(id, false);
    return true;
  };
  const loaded = await Promise.all([
    load(
      stored.visiblePeople,
      (ids) => sql`select id from person p where id = any(${ids}) and ${personIsVisible(access, { few: true })}`,
    ),
    load(stored.nameable, (ids) => sql`select id from person p where id = any(${ids}) and ${mayName(access)}`),
    load(
      stored.visibleFolders,
      (ids) => sql`select id from folder f where id = any(${ids}) and ${folderIsVisible(access)}`,
    ),
  ]);
  return loaded.includes(true);
};
