import { type SQL, sql } from "drizzle-orm";
import type { Transaction } from "@/db/connection";
import { ints, rows, texts } from "@/db/sql";
import type { Access } from "@/lib/access/access";
import { mayOnGroup } from "@/lib/access/policy-sql";
import { everyItem } from "@/lib/base/pacing";
import type { Attribute } from "@/lib/model/attribute";
import { attributeKeys } from "@/lib/model/attribute";
import { ATTRIBUTE, FOLDER, GROUP, PERSON } from "@/lib/model/columns";
import { type Folder, folderKeys } from "@/lib/model/folder";
import { type Group, groupKeys } from "@/lib/model/group";
import { loginKeys, type Person } from "@/lib/model/person";
import { isFitPosixName } from "@/lib/model/posix";
import type { Records, Stored } from "@/lib/write/draft/stored";
import type { Locks } from "./locks";

export type Loading = { tx: Transaction; stored: Stored; locks: Locks; access: Access };

/** Loads what is pending from some caches, and says whether anything was. */
export type Loader = (loading: Loading) => Promise<boolean>;

type Source<Row> = {
  /** Gives `(key, id)` for the keys that are in use. */
  find: (keys: SQL) => SQL;
  /** Locks the rows, and only then reads them. */
  read: (ids: number[]) => Promise<Row[]>;
  keysOf: (row: Row) => string[];
  onFreeKey?: (key: string) => void;
};

async function loadRecords<Row extends { id: number }>(
  tx: Transaction,
  records: Records<Row>,
  source: Source<Row>,
): Promise<boolean> {
  const keys = records.idByKey.takePending();
  const found = keys.length > 0 ? await rows<{ key: string; id: number }>(tx, source.find(texts(keys))) : [];
  await everyItem(found, ({ id }) => records.byId.prefetch(id));

  const ids = records.byId.takePending();
  if (ids.length > 0) await everyItem(await source.read(ids), (row) => records.byId.put(row.id, row));
  for (const id of ids) records.byId.put(id, null);

  // A row may have been renamed while this waited for its lock.
  await everyItem(found, ({ key, id }) => {
    const row = records.byId.peek(id);
    if (row && source.keysOf(row).includes(key)) records.idByKey.put(key, id);
  });
  await everyItem(keys, (key) => {
    records.idByKey.put(key, null);
    if (source.onFreeKey && records.idByKey.peek(key) === null) source.onFreeKey(key);
  });
  return keys.length + ids.length > 0;
}

export const loadHolds: Loader = async ({ stored, locks }) => {
  const people = stored.heldPeople.takePending();
  const folders = stored.heldFolders.takePending();
  const attributes = stored.heldAttributes.takePending();
  await locks.attributes(attributes, "edit");
  await locks.people(people, "edit");
  await locks.folders(folders, "edit");
  for (const id of people) stored.heldPeople.put(id, true);
  for (const id of folders) stored.heldFolders.put(id, true);
  for (const id of attributes) stored.heldAttributes.put(id, true);
  return people.length + folders.length + attributes.length > 0;
};

export const loadPeople: Loader = ({ tx, stored, locks }) =>
  loadRecords<Person>(tx, stored.people, {
    find: (keys) => sql`select key, coalesce(person_id, other_of) as id from login where key = any(${keys})`,
    keysOf: loginKeys,
    async read(ids) {
      await locks.people(
        ids.filter((id) => !stored.heldPeople.peek(id)),
        "refer",
      );
      const people = await rows<Person>(tx, sql`select ${PERSON} from person p where p.id = any(${ints(ids)})`);
      for (const { mergedInto } of people) if (mergedInto) stored.people.byId.prefetch(mergedInto);
      // An id that is no person's is most likely a group's.
      const found = new Set(people.map(({ id }) => id));
      for (const id of ids) if (!found.has(id)) stored.groups.byId.prefetch(id);
      return people;
    },
  });

export const loadFolders: Loader = ({ tx, stored, locks }) =>
  loadRecords<Folder>(tx, stored.folders, {
    find: (keys) => sql`select path_key as key, id from folder where path_key = any(${keys}) and not deleted`,
    keysOf: folderKeys,
    async read(ids) {
      await locks.folders(ids, "refer");
      const folders = await rows<Folder & { lineage: number[] }>(
        tx,
        sql`select ${FOLDER}, f.lineage from folder f where f.id = any(${ints(ids)})`,
      );
      return folders.map(({ lineage, ...folder }) => {
        for (const id of lineage) stored.folders.byId.prefetch(id);
        return folder;
      });
    },
  });

export const loadGroups: Loader = ({ tx, stored, locks }) => {
  // A membership is read only under its group's lock.
  for (const id of stored.memberships.pendingGroupIds()) stored.groups.byId.prefetch(id);
  return loadRecords<Group>(tx, stored.groups, {
    find: (keys) => sql`select path_key as key, id from grp where path_key = any(${keys}) and not deleted
                        union all select path_key, group_id from former_path where path_key = any(${keys})`,
    keysOf: groupKeys,
    // A group may be about to take it, and asking only then would cost a pass.
    onFreeKey: (key) => isFitPosixName(key) && stored.posixNames.prefetch(key),
    async read(ids) {
      await locks.groups(ids);
      const groups = await rows<Group & { lineage: number[]; isListed: true | null }>(
        tx,
        sql`select ${GROUP}, f.lineage, (select true from listing where group_id = g.id and removed_by is null limit 1) as is_listed
            from grp g join folder f on f.id = g.folder_id where g.id = any(${ints(ids)})`,
      );
      return groups.map(({ lineage, isListed, ...group }) => {
        if (!isListed) stored.unlistedGroups.add(group.id);
        stored.lineages.set(group.id, lineage);
        return { ...group, formerPaths: group.formerPaths.sort() };
      });
    },
  });
};

export const loadAttributes: Loader = ({ tx, stored, locks }) =>
  loadRecords<Attribute>(tx, stored.attributes, {
    find: (keys) => sql`select name_key as key, id from attribute where name_key = any(${keys}) and not deleted`,
    keysOf: attributeKeys,
    async read(ids) {
      await locks.attributes(ids, "refer");
      return rows<Attribute>(tx, sql`select ${ATTRIBUTE} from attribute t where t.id = any(${ints(ids)})`);
    },
  });

export const loadGroupUuids: Loader = async ({ tx, stored }) => {
  const uuids = stored.groupUuids.takePending();
  if (uuids.length === 0) return false;
  const taken = await rows<{ uuid: string }>(tx, sql`select uuid from grp where uuid = any(${texts(uuids)}::uuid[])`);
  for (const { uuid } of taken) stored.groupUuids.put(uuid, true);
  for (const uuid of uuids) stored.groupUuids.put(uuid, false);
  return true;
};

export const loadOthersGroupIds: Loader = async ({ tx, stored, access }) => {
  const ids = stored.othersGroupIds.takePending();
  if (ids.length === 0) return false;
  const taken = await rows<{ externalId: string }>(
    tx,
    sql`select external_id from grp g where external_id = any(${texts(ids)}) and not deleted and not ${mayOnGroup(access, "admin")}`,
  );
  for (const { externalId } of taken) stored.othersGroupIds.put(externalId, true);
  for (const id of ids) stored.othersGroupIds.put(id, false);
  return true;
};
