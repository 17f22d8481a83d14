import { sql } from "drizzle-orm";
import { db } from "@/db/connection";
import { forgetOldFiles } from "@/lib/files/import/uploads/store";
import type { JobKind } from "@/lib/jobs/queue";
import { REQUEST_DAYS } from "@/lib/model/inbox";
import { EVENT_DAYS } from "@/lib/model/security";

/** No rule depends on this having run. */
export const HOUSEKEEPING: JobKind = {
  name: "housekeeping",
  label: "Clearing out what has expired",
  everyMs: 60 * 60_000,
  async run() {
    await db().execute(sql`delete from session where expires_at < now()`);
    await db().execute(sql`delete from link where expires_at < now()`);
    await db().execute(sql`delete from challenge where expires_at < now()`);
    await db().execute(sql`delete from security_event where at < now() - make_interval(days => ${EVENT_DAYS.refusal})
                           and (kind like 'refusal.%' or at < now() - make_interval(days => ${EVENT_DAYS.other}))`);
    await db().execute(sql`delete from throttle where resets_at < now()`);
    await db().execute(sql`delete from ending_notice where ends_at < now()`);
    await db().execute(sql`delete from job where run_at is null and created_at < now() - interval '30 days'`);
    // An approved request stays, for History. A stranger's details are kept no longer than they are needed.
    await db().execute(sql`delete from request where status <> 'approved' and coalesce(decided_at, expires_at) < now()
      - make_interval(days => case when status = 'unproved' then 0 when person_id is null then ${REQUEST_DAYS}::int else 400 end)`);
    await db().execute(sql`delete from delivery where due_at is null and at < now() - interval '30 days'`);
    await forgetOldFiles();
    return undefined;
  },
};
