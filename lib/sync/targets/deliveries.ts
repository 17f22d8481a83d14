// A webhook's log, its test event, and replay.

import { type SQL, sql } from "drizzle-orm";
import { db, inTransaction } from "@/db/connection";
import { firstRow, json, onlyRow, rows } from "@/db/sql";
import type { Access } from "@/lib/access/access";
import { requireWritable } from "@/lib/access/policy";
import { refuse } from "@/lib/model/problems";
import { openConnection } from "@/lib/sync/connection";
import { deliver, testEvent } from "./kinds/webhook";
import { requireTarget, type Target, wakeTarget } from "./store";
import { recordAttempt } from "./webhook";

export type Delivery = {
  id: number;
  /** Its `webhook-id`. */
  messageId: string;
  type: string;
  at: string;
  group: string | null;
  added: number;
  removed: number;
  attempts: number;
  status: number | null;
  error: string | null;
  deliveredAt: string | null;
  /** Null unless it is still to be sent. */
  dueAt: string | null;
};

const select = (which: SQL): Promise<Delivery[]> =>
  rows<Delivery>(
    db(),
    sql`select id, 'msg_' || message_id as message_id, type, at, nullif(path, '') as "group", tries as attempts, status, error, delivered_at, due_at,
               coalesce(jsonb_array_length(data -> 'added'), 0) as added, coalesce(jsonb_array_length(data -> 'removed'), 0) as removed
        from delivery where ${which}`,
  );

async function requireWebhook(access: Access, id: number): Promise<Target> {
  const target = await requireTarget(access, id);
  return target.kind === "webhook" ? target : refuse("delivery.notFound", {});
}

/** The latest first. */
export async function listDeliveries(access: Access, id: number, { before = 0, limit = 50 } = {}): Promise<Delivery[]> {
  await requireWebhook(access, id);
  return select(sql`target_id = ${id} and ${before ? sql`id < ${before}` : sql`true`} order by id desc limit ${limit}`);
}

/** It is tried once, even while the target is paused, and is in the log. */
export async function sendTestEvent(access: Access, id: number): Promise<Delivery> {
  const target = await requireWebhook(access, id);
  requireWritable(access);
  const event = testEvent();
  const sent = await deliver(openConnection(target, 60_000), event);
  const stored = await onlyRow<{ id: number }>(
    db(),
    sql`insert into delivery (target_id, group_id, path, message_id, type, data, person_ids)
        values (${id}, 0, '', ${event.messageId}, ${event.type}, ${json(event.data)}, '{}') returning id`,
  );
  await recordAttempt(stored.id, sent, true);
  if (sent.failure) refuse("connection.failed", { reason: sent.failure.message });
  return (await select(sql`id = ${stored.id}`))[0] as Delivery;
}

/** With every later one of its group, since an old event alone could bring back someone who has left. Each keeps its id. */
export async function replayDelivery(
  access: Access,
  id: number,
  deliveryId: number,
  { dryRun = false } = {},
): Promise<void> {
  await requireWebhook(access, id);
  requireWritable(access);
  const found = await firstRow<{ path: string }>(
    db(),
    sql`select path from delivery where target_id = ${id} and id = ${deliveryId}`,
  );
  const { path } = found ?? refuse("delivery.notFound", {});
  if (dryRun) return;
  await inTransaction(async (tx) => {
    await tx.execute(sql`update delivery set due_at = now(), delivered_at = null, error = null, tries = 0
                         where target_id = ${id} and path = ${path} and (id = ${deliveryId} or (id > ${deliveryId} and group_id > 0))`);
    await wakeTarget(tx, id);
  });
}
