import { sql } from "drizzle-orm";
import { db, noticeReadOnly, type Reader } from "@/db/connection";
import { visitor } from "@/lib/base/visitor";
import type { EventKind } from "@/lib/model/security";

/** `detail` holds no secret. `actorId` is null for the operator, and for someone who is not signed in. */
type Event = { kind: EventKind; personId?: number | null; actorId?: number | null; detail?: string };

const storable = (detail: string): string =>
  detail
    .replace(/\p{Cc}/gu, " ")
    .slice(0, 600)
    .toWellFormed();

/** Adds to the security log. Give it the transaction that does the thing, so that both happen or neither. */
export async function recordEvent(
  tx: Reader,
  { kind, personId = null, actorId = null, detail = "" }: Event,
): Promise<void> {
  const { browser, address } = visitor();
  await tx.execute(sql`insert into security_event (kind, person_id, actor_id, detail, browser, address)
                       values (${kind}, ${personId}, ${actorId}, ${storable(detail)}, ${browser}, ${address})`);
}

/** A script with an old password must not fill the log, and a read-only database must not turn a refusal into an error. */
export async function recordRefusal(event: Event): Promise<void> {
  const { kind, personId = null, detail = "" } = event;
  try {
    const counted = await db().execute(sql`
      update security_event set times = times + 1 where id = (
        select max(id) from security_event where at > now() - interval '15 minutes' and kind = ${kind} and detail = ${storable(detail)}
          and person_id is not distinct from ${personId} and address is not distinct from ${visitor().address}) returning id`);
    if (counted.length === 0) await recordEvent(db(), event);
  } catch (error) {
    if (!noticeReadOnly(error)) throw error;
  }
}
