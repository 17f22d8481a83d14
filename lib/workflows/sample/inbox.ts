import { sql } from "drizzle-orm";
import { inTransaction } from "@/db/connection";
import { json } from "@/db/sql";
import type { Access } from "@/lib/access/access";
import { dayAfter, parseInstant, today } from "@/lib/base/dates";
import { REQUEST_DAYS, REVIEW_DAYS } from "@/lib/model/inbox";
import { expiresInDays } from "@/lib/workflows/requests/request-sql";
import type { SampleInbox } from "./institute";

/** Written directly, so that no request is announced by mail. */
export async function fillInbox(
  { actor, settings: { timeZone } }: Access,
  { requests, reviews }: SampleInbox,
): Promise<void> {
  const dated = reviews.map(({ path, dueIn }) => ({
    path,
    due: parseInstant(dayAfter(today(timeZone), { days: dueIn }), "end", timeZone),
  }));
  await inTransaction(async (tx) => {
    const group = sql`(select id from grp where path = k.path and not deleted)`;
    await tx.execute(sql`insert into request (group_id, kind, person_id, reason, status, expires_at)
      select ${group}, kind, (select person_id from login where key = k.email), reason, 'pending', ${expiresInDays(REQUEST_DAYS)}
      from jsonb_to_recordset(${json(requests)}) k(path text, kind text, email text, reason text)`);
    await tx.execute(sql`insert into review (group_id, status, started_by, started_at, due_at)
      select ${group}, 'open', ${actor.personId}::int, due - make_interval(days => ${REVIEW_DAYS}), due
      from jsonb_to_recordset(${json(dated)}) k(path text, due timestamptz)`);
  });
}
