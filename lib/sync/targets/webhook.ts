// A webhook's events: each is stored, and then sent until it is taken, in order for each group.

import { sql } from "drizzle-orm";
import { db, inTransaction } from "@/db/connection";
import { firstRow, ints } from "@/db/sql";
import type { Connection } from "@/lib/sync/connector";
import { type Delivered, deliver, type WebhookEvent } from "./kinds/webhook";
import { nextBatch, settleMembers } from "./members";
import type { Push } from "./push";
import { retryAt } from "./store";

/** An event is best kept under 20 kB. */
const PEOPLE_AT_ONCE = 100;

/** Turns one batch of what is due into an event. Says whether there was one. */
export async function storeEvent(push: Push, isWanted: boolean): Promise<boolean> {
  const batch = await nextBatch(push, isWanted, PEOPLE_AT_ONCE, sql`true`);
  if (!batch) return false;
  const { id } = push.target;
  const these = ints(batch.personIds);
  // By the uuid that the receiver was given, which an erasure replaces.
  const people = sql`(
    select jsonb_agg(jsonb_build_object('uuid', a.remote_id, 'email', p.email, 'username', p.username) order by p.id)
    from person p join remote_account a on a.person_id = p.id and a.target_id = ${id} where p.id = any(${these}))`;
  const [added, removed] = isWanted ? [people, sql`'[]'::jsonb`] : [sql`'[]'::jsonb`, people];
  await inTransaction(async (tx) => {
    await tx.execute(sql`insert into remote_account (target_id, person_id, remote_id)
                         select ${id}, id, uuid from person where id = any(${these}) on conflict do nothing`);
    await tx.execute(sql`
      insert into delivery (target_id, group_id, type, data, person_ids, due_at) values (${id}, ${batch.groupId}, 'members.changed',
        jsonb_build_object('group', ${batch.name}::text, 'added', ${added}, 'removed', ${removed}), ${these}, now())`);
    await settleMembers(tx, push, batch, batch.personIds);
  });
  return true;
}

type StoredEvent = WebhookEvent & { id: number; groupId: number };

/** Sends the first event of one group. Says whether there was one whose turn has come. */
export async function sendEvent(push: Push, connection: Connection): Promise<boolean> {
  const firsts = sql`select distinct on (group_id) id, target_id, group_id, due_at, tries from delivery
                     where target_id = ${push.target.id} and due_at is not null order by group_id, id`;
  const event = await firstRow<StoredEvent>(
    db(),
    sql`select id, group_id, message_id, type, at, data from delivery where id = (
          select id from (${firsts}) d where ${push.isDue("d")} and ${push.groupIsLeft} order by tries, id desc limit 1)`,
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
