// Groups at a target. It touches only those that it made or was told to adopt.

import { type SQL, sql } from "drizzle-orm";
import { db } from "@/db/connection";
import type { mirror } from "@/db/schema/targets";
import { firstRow } from "@/db/sql";
import { quoted } from "@/lib/base/words";
import { type FarSide, type Found, Rejected, type SomeGroup } from "./kind";
import { orRejection, type Push } from "./push";
import { failedWith } from "./store";

type Mirror = typeof mirror.$inferSelect & SomeGroup & { path: string };

export const SOME_GROUP = sql`g.uuid, g.posix_name, g.gid_number, g.path`;

export const setMirror = (push: Push, groupId: number, settings: SQL): Promise<void> =>
  push.update("mirror", settings, sql`group_id = ${groupId}`);

/** One group that is due: makes it, adopts it or renames it. Says whether there was one. */
export async function pushGroup(push: Push, far: FarSide): Promise<boolean> {
  const group = await firstRow<Mirror>(
    db(),
    sql`select m.*, ${SOME_GROUP} from mirror m join grp g on g.id = m.group_id
        where ${push.isDue("m")} and ${push.groupIsLeft} order by m.tries, m.remote_id is null, m.is_wanted, m.due_at desc limit 1`,
  );
  if (!group) return false;
  push.subject = { groupId: group.groupId };
  const failure = await orRejection(settle(push, far, group));
  const settings = failure
    ? sql`${failedWith(failure.message)}, is_namesake = ${failure instanceof Namesake}`
    : // One that cannot be compared keeps its count, by which the next try waits longer.
      sql`due_at = null, error = null, is_namesake = false, tries = case when compared_at is null then tries else 0 end`;
  await setMirror(push, group.groupId, settings);
  return true;
}

class Namesake extends Rejected {}

async function settle(push: Push, far: FarSide, group: Mirror): Promise<void> {
  if (!group.remoteId && group.creating) await recoverLost(push, far, group, group.creating);
  if (!group.isWanted || (group.remoteId && group.remoteName === group.name)) return;

  const found = await far.findGroup(group);
  if (!group.remoteId) return found ? takeOver(push, group, found) : create(push, far, group);
  if (found && found.id !== group.remoteId)
    throw new Rejected(`It cannot be renamed there, since another group is called ${quoted(group.name)}.`);
  // Its name there is not known until the answer has come.
  await setMirror(push, group.groupId, sql`remote_name = null`);
  await far.renameGroup(group.remoteId, group);
  push.summary.groupsChanged++;
  await setMirror(push, group.groupId, sql`remote_name = name`);
}

/** Where the far side keeps no mark, one that is still empty is taken for the one that was being made. */
async function recoverLost(push: Push, far: FarSide, group: Mirror, name: string): Promise<void> {
  const found = await far.findGroup({ ...group, name });
  const isOwn =
    found &&
    !(await holderOf(push, found.id)) &&
    (found.mark ? found.mark === group.uuid : (await far.membersOf(found.id))?.length === 0);
  if (isOwn) await link(push, group, found.id, name, sql`is_adopted = false`);
  else await setMirror(push, group.groupId, sql`creating = null`);
}

async function create(push: Push, far: FarSide, group: Mirror): Promise<void> {
  await setMirror(push, group.groupId, sql`creating = name`);
  const id = await far.createGroup(group);
  push.summary.groupsCreated++;
  await link(push, group, id, group.name, sql`is_adopted = false, is_unsure = false, compared_at = now()`);
}

export type Holder = { groupId: number; path: string; isAdopted: boolean; isWanted: boolean; isEmptied: boolean };

export const holderOf = ({ target }: Pick<Push, "target">, remoteId: string): Promise<Holder | undefined> =>
  firstRow<Holder>(
    db(),
    sql`select m.group_id, g.path, m.is_adopted, m.is_wanted,
               not exists (select from mirrored_member r where (r.target_id, r.group_id) = (m.target_id, m.group_id)) as is_emptied
        from mirror m join grp g on g.id = m.group_id where m.target_id = ${target.id} and m.remote_id = ${remoteId}`,
  );

/** What the target made for a group that has gone passes to the next of that name. Anything else has to be adopted. */
export const mayTakeOver = ({ target }: Pick<Push, "target">, groupId: number, holder: Holder | undefined): boolean =>
  !holder?.isWanted && (target.adoptIds.includes(groupId) || holder?.isAdopted === false);

async function takeOver(push: Push, group: Mirror, found: Found): Promise<void> {
  const holder = await holderOf(push, found.id);
  if (holder && (holder.isWanted || !holder.isEmptied))
    throw new Rejected(`The group ${quoted(group.name)} there is that of ${quoted(holder.path)}.`);
  if (!mayTakeOver(push, group.groupId, holder))
    throw new Namesake(`There is a group ${quoted(group.name)} there that this target did not make.`);
  if (holder) await setMirror(push, holder.groupId, sql`remote_id = null, remote_name = null, strangers = null`);
  await link(
    push,
    group,
    found.id,
    group.name,
    sql`is_adopted = ${holder?.isAdopted ?? true}, is_unsure = true, compared_at = null`,
  );
}

async function link(push: Push, group: Mirror, remoteId: string, remoteName: string, more: SQL): Promise<void> {
  await setMirror(
    push,
    group.groupId,
    sql`remote_id = ${remoteId}, remote_name = ${remoteName}, creating = null, ${more}`,
  );
  Object.assign(group, { remoteId, remoteName });
}

/** It has been deleted there, so it is made again with all its members. */
export async function forgetGroup(push: Push, groupId: number): Promise<void> {
  await push.update("mirrored_member", sql`due_at = now(), tries = 0, error = null`, sql`group_id = ${groupId}`);
  await setMirror(push, groupId, sql`remote_id = null, remote_name = null, strangers = null, due_at = now()`);
}
