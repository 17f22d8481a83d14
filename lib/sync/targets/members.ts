// Members at a target, a batch at a time. Removals go first, and then the latest, so that no backlog holds up a change.

import { type SQL, sql } from "drizzle-orm";
import { db, inTransaction, type Transaction } from "@/db/connection";
import { firstRow, ints, rows, texts } from "@/db/sql";
import { ensureAccounts, forgetAccounts, loadAccounts, markLeavers } from "./accounts";
import { forgetGroup, setMirror } from "./groups";
import type { FarSide, Rejected } from "./kind";
import { isRejected, orRejection, type Push } from "./push";
import { failedWith, retryAt, SETTLED } from "./store";

/** Making accounts takes a request or two each, and must leave time for what is more urgent. */
const ACCOUNTS_MS = 1000;
/** After so many refusals with no success between, it is the group that is at fault. */
const MOST_REFUSALS = 24;
/** After so many tries, members are added to a group that cannot be read, though some may be there already. */
const MOST_READS = 5;

export type Batch = {
  groupId: number;
  name: string;
  remoteId: string | null;
  isUnsure: boolean;
  /** Of those who have been tried least. */
  tries: number;
  isWanted: boolean;
  personIds: number[];
};

/** `isReady` says of the mirror `g` whether its members can be sent. */
export async function nextBatch(push: Push, isWanted: boolean, size: number, isReady: SQL): Promise<Batch | undefined> {
  const due = sql`from mirrored_member m where ${push.isDue("m")} and m.is_wanted = ${isWanted} and ${push.personIsLeft}`;
  const order = sql`order by m.tries, m.due_at desc`;
  const unready = sql`array(select group_id from mirror g where target_id = ${push.target.id} and due_at is not null and not (${isReady}))`;
  return firstRow<Batch>(
    db(),
    sql`select g.group_id, g.name, g.remote_id, g.is_unsure, ${isWanted}::boolean as is_wanted,
               (select min(tries) ${due} and m.group_id = g.group_id) as tries,
               array(select person_id ${due} and m.group_id = g.group_id ${order} limit ${size}) as person_ids
        from mirror g where target_id = ${push.target.id}
          and group_id = (select group_id ${due} and ${push.groupIsLeft} and group_id <> all(${unready}) ${order} limit 1)`,
  );
}

const among = ({ groupId }: Batch, personIds: number[]): SQL =>
  sql`group_id = ${groupId} and person_id = any(${ints(personIds)})`;

/** The far side has these as they should be. */
export async function settleMembers(
  tx: Transaction,
  { target }: Push,
  batch: Batch,
  personIds: number[],
): Promise<void> {
  const these = sql`target_id = ${target.id} and ${among(batch, personIds)} and is_wanted = ${batch.isWanted}`;
  if (batch.isWanted) {
    await tx.execute(sql`with back as (update remote_account set let_go_at = null
                           where target_id = ${target.id} and person_id = any(${ints(personIds)}) and let_go_at is not null)
                         update mirrored_member set ${SETTLED} where ${these}`);
    return;
  }
  await tx.execute(sql`delete from mirrored_member where ${these}`);
  await tx.execute(markLeavers(target.id, personIds));
}

const settle = async (push: Push, batch: Batch, personIds: number[]): Promise<void> =>
  personIds.length > 0 ? inTransaction((tx) => settleMembers(tx, push, batch, personIds)) : undefined;

const fail = (push: Push, batch: Batch, personId: number, { message }: Rejected): Promise<void> =>
  push.update("mirrored_member", failedWith(message), among(batch, [personId]));

type Member = { personId: number; remoteId: string };

/** Says whether there was anybody to remove. */
export async function pushRemovals(push: Push, far: FarSide): Promise<boolean> {
  const batch = await nextBatch(push, false, far.membersAtOnce, sql`true`);
  if (!batch) return false;
  const known = await rows<Member>(
    db(),
    sql`select person_id, remote_id from remote_account
        where target_id = ${push.target.id} and person_id = any(${ints(batch.personIds)}) and remote_id is not null`,
  );
  // Without a group or an account there, they cannot have been added.
  const members = batch.remoteId ? known : [];
  const sent = new Set(members.map(({ personId }) => personId));
  await settle(
    push,
    batch,
    batch.personIds.filter((id) => !sent.has(id)),
  );
  // A group that will not let go of a leaver must not keep their account active.
  if (!(await send(push, far, batch, members))) await db().execute(markLeavers(push.target.id, batch.personIds));
  return true;
}

/** Says whether there was anybody to add. */
export async function pushAdditions(push: Push, far: FarSide): Promise<boolean> {
  const batch = await nextBatch(push, true, far.membersAtOnce, sql`g.remote_id is not null`);
  if (!batch?.remoteId) return false;
  const until = Date.now() + ACCOUNTS_MS;
  const accounts = await loadAccounts(push.target.id, sql`p.id = any(${ints(batch.personIds)})`);
  let members: Member[] = [];
  for (const [personId, result] of await ensureAccounts(push, far, accounts, () => Date.now() < until))
    if (isRejected(result)) await fail(push, batch, personId, result);
    else members.push({ personId, remoteId: result });
  if (members.length === 0) return true;

  push.subject = { groupId: batch.groupId };
  if (batch.isUnsure) {
    // Some services would list them twice.
    const there = await orRejection(far.membersOf(batch.remoteId));
    if (!there) return forgetGroup(push, batch.groupId).then(() => true);
    if (isRejected(there) && batch.tries < MOST_READS) {
      for (const { personId } of members) await fail(push, batch, personId, there);
      return true;
    }
    const ids = new Set(isRejected(there) ? [] : there);
    await push.update(
      "mirrored_member",
      SETTLED,
      sql`group_id = ${batch.groupId} and is_wanted and due_at is not null and person_id in (
            select person_id from remote_account where target_id = ${push.target.id} and remote_id = any(${texts(ids)}) and let_go_at is null)`,
    );
    await settle(
      push,
      batch,
      members.flatMap(({ personId, remoteId }) => (ids.has(remoteId) ? personId : [])),
    );
    members = members.filter(({ remoteId }) => !ids.has(remoteId));
  } else await setMirror(push, batch.groupId, sql`is_unsure = true`);
  if (await send(push, far, batch, members)) await setMirror(push, batch.groupId, sql`is_unsure = false`);
  return true;
}

/** A batch that is refused is halved, down to those who are to blame. Says whether the far side took every one. */
async function send(push: Push, far: FarSide, batch: Batch, members: Member[]): Promise<boolean> {
  const { groupId, remoteId: id, isWanted } = batch;
  const waiting = members.length > 0 ? [members] : [];
  let [refusals, isWhole] = [0, true];
  for (let some = waiting.pop(); some && id; some = waiting.pop()) {
    push.subject = { groupId };
    const ids = some.map(({ remoteId }) => remoteId);
    const failure = await orRejection(far.changeMembers(id, isWanted ? "add" : "remove", ids));
    if (!failure) {
      push.summary[isWanted ? "membersAdded" : "membersRemoved"] += some.length;
      await settle(
        push,
        batch,
        some.map(({ personId }) => personId),
      );
      refusals = 0;
      continue;
    }
    const [only, another] = some;
    if (another) waiting.push(some.slice(some.length >> 1), some.slice(0, some.length >> 1));
    else if (only) {
      if (isWhole && (await isGone(push, far, batch))) return false;
      isWhole = false;
      await fail(push, batch, only.personId, failure);
      const checked = await orRejection(far.checkPeople([{ id: only.remoteId, isActive: true }]));
      if (!isRejected(checked) && checked.gone.length > 0) await forgetAccounts(push, texts(checked.gone));
    }
    if (++refusals < MOST_REFUSALS) continue;
    // Their own tries do not count it, so that they go before those who are known to fail.
    const later = sql`error = ${failure.message}, due_at = ${retryAt(sql`(select max(tries) from mirrored_member where target_id = ${push.target.id} and group_id = ${groupId} and due_at is not null)`)}`;
    await push.update(
      "mirrored_member",
      later,
      sql`group_id = ${groupId} and is_wanted = ${isWanted} and due_at <= now()`,
    );
    return false;
  }
  return isWhole;
}

async function isGone(push: Push, far: FarSide, { groupId, remoteId }: Batch): Promise<boolean> {
  if (!remoteId || (await orRejection(far.membersOf(remoteId)))) return false;
  await forgetGroup(push, groupId);
  return true;
}
