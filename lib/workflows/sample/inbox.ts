import { sql } from "drizzle-orm";
import { inTransaction } from "@/db/connection";
import { json } from "@/db/sql";
import { REQUEST_DAYS, REVIEW_DAYS } from "@/lib/model/inbox";
import { expiresInDays } from "@/lib/workflows/requests/request-sql";
import type { SampleInbox } from "./institute";

/** Written directly, so that nobody is mailed about them. */
export async function fillInbox({ requests, reviews }: SampleInbox): Promise<void> {
  await inTransaction(async (tx) => {
    const group = sql`(select id from grp where path = k.path and not deleted)`;
    await tx.execute(sql`insert into request (group_id, kind, person_id, reason, status, expires_at)
      select ${group}, kind, (select person_id from login where key = k.email), reason, 'pending', ${expiresInDays(REQUEST_DAYS)}
      from jsonb_to_recordset(${json(requests)}) k(path text, kind text, email text, reason text)`);
    await tx.execute(sql`insert into review (group_id, status, started_at, due_at)
      select ${group}, 'open', now() + make_interval(days => "dueIn" - ${REVIEW_DAYS}::int), now() + make_interval(days => "dueIn")
      from jsonb_to_recordset(${json(reviews)}) k(path text, "dueIn" int)`);
  });
}
