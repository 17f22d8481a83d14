// A webhook's events: each is stored, and then sent until it is taken, in order for each group.

import { sql } from "drizzle-orm";
import { db, inTransaction, type Transaction } from "@/db/connection";
import { batches, firstRow, ints } from "@/db/sql";
import type { Connection } from "@/lib/sync/connector";
import { markLeavers } from "./accounts";
import { type Delivered, deliver, type WebhookEvent } from "./kinds/webhook";
import { type Batch, nextBatch, settleMembers } from "./members";
import type { Push } from "./push";
import { retryAt } from "./store";

/** An event is best kept under 20 kB. */
const PEOPLE_AT_ONCE = 100;

type Told = Pick<Batch, "groupId" | "name" | "isWanted" | "personIds">;

async function storeEvent(tx: Transaction, id: number, { groupId, name, isWanted, personIds }: Told): Promise<void> {
  const these = ints(personIds);
  // By the uuid that the receiver was given, which an erasure replaces.
  const people = sql`(
    select jsonb_agg(jsonb_build_object('uuid', a.remote_id, 'email', p.email, 'username', p.username) order by p.id)
    from person p join remote_account a on a.person_id = p.id and a.target_id = ${id} where p.id = any(${these}))`;
  const [added, removed] = isWanted ? [people, sql`'[]'::jsonb`] : [sql`'[]'::jsonb`, people];
  await tx.execute(sql`
    with named as (update mirror set remote_name = ${name} where target_id = ${id} and group_id = ${groupId} and remote_name is null)
    insert into remote_account (target_id, person_id, remote_id) select ${id}, id, uuid from person where id = any(${these}) on conflict do nothing`);
  await tx.execute(sql`
    insert into delivery (target_id, group_id, path, type, data, person_ids, due_at) values (${id}, ${groupId}, ${name}, 'members.changed',
      jsonb_build_object('group', ${name}::text, 'added', ${added}, 'removed', ${removed}), ${these}, now())`);
}

async function storeBatch(push: Push, isWanted: boolean): Promise<boolean> {
  const batch = await nextBatch(push, isWanted, PEOPLE_AT_ONCE, sql`true`);
  if (!batch) return false;
  await inTransaction(async (tx) => {
    await storeEvent(tx, push.target.id, batch);
    await settleMembers(tx, push, batch, batch.personIds);
  });
  return true;
}

/** The receiver knows a group only by its path, so everyone leaves the old one, and is then due to join the new. */
async function storeMove(push: Push): Promise<boolean> {
  const { id } = push.target;
  const moved = await firstRow<Omit<Told, "isWanted">>(
    db(),
    sql`select group_id, remote_name as name, array(select person_id from mirrored_member m where (m.target_id, m.group_id) = (g.target_id, g.group_id)) as person_ids
        from mirror g where target_id = ${id} and due_at is not null and remote_name <> name limit 1`,
  );
  if (!moved) return false;
  const its = sql`target_id = ${id} and group_id = ${moved.groupId}`;
  await inTransaction(
    async (tx) => {
      for (const personIds of batches(moved.personIds, PEOPLE_AT_ONCE))
        await storeEvent(tx, id, { ...moved, personIds, isWanted: false });
      await tx.execute(sql`with gone as (delete from mirrored_member where ${its} and not is_wanted),
        staying as (update mirrored_member set due_at = now() where ${its} and is_wanted) update mirror set remote_name = null where ${its}`);
      await tx.execute(markLeavers(id, moved.personIds));
    },
    { long: true },
  );
  return true;
}

/**
 * Turns some of what is due into events, and says whether there was any. Additions wait for every removal, since a path
 * may have passed from one group to another.
 */
export async function storeEvents(push: Push): Promise<boolean> {
  if (await storeMove(push)) return true;
  await push.update("mirror", sql`due_at = null`, sql`due_at is not null`);
  return (await storeBatch(push, false)) || storeBatch(push, true);
}

type StoredEvent = WebhookEvent & { id: number; groupId: number };

/** Sends the first event of one group. Says whether there was one whose turn has come. */
export async function sendEvent(push: Push, connection: Connection): Promise<boolean> {
  const event = await firstRow<StoredEvent>(
    db(),
    sql`select id, group_id, message_id, type, at, data from delivery d where ${push.isDue("d")} and ${push.groupIsLeft}
          and id = (select min(id) from delivery e where (e.target_id, e.path) = (d.target_id, d.path) and e.due_at is not null)
        order by tries, id desc limit 1`,
  );
  if (!event) return false;
  push.subject = { groupId: event.groupId };
  const sent = await deliver(connection, event);
  await recordAttempt(event.id, sent);
  if (sent.failure) throw sent.failure;
  const { added = [], removed = [] } = event.data as { added?: unknown[]; removed?: unknown[] };
  push.summary.membersAdded += added.length;
  push.summary.membersRemoved += removed.length;
  return true;
}

/** With `isLast`, it is not tried again. */
export async function recordAttempt(
  id: number,
  { status, failure, waitMs = 0 }: Delivered,
  isLast = false,
): Promise<void> {
  const next = isLast ? sql`null` : sql`greatest(${retryAt()}, now() + make_interval(secs => ${waitMs / 1000}))`;
  const outcome = failure
    ? sql`error = ${failure.message}, due_at = ${next}`
    : sql`error = null, due_at = null, delivered_at = now()`;
  await db().execute(
    sql`update delivery set status = ${status ?? null}, tries = tries + 1, ${outcome} where id = ${id}`,
  );
}
