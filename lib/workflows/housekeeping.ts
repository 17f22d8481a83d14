import { sql } from "drizzle-orm";
import { db } from "@/db/connection";
import { logError } from "@/lib/base/log";
import { forgetOldFiles } from "@/lib/files/import/uploads/store";
import { sendEndingNotices } from "./ending-notices";

const HOUR = 60 * 60 * 1000;

/** No rule depends on this having run, and every instance may run it at once. Returns the way to stop it. */
export function startHousekeeping(): () => void {
  const round = async (): Promise<void> => {
    await db().execute(sql`delete from session where expires_at < now()`);
    await db().execute(sql`delete from link where expires_at < now()`);
    await db().execute(sql`delete from throttle where resets_at < now()`);
    await db().execute(sql`delete from ending_notice where ends_at < now()`);
    await forgetOldFiles();
    await sendEndingNotices();
  };
  const run = (): Promise<void> => round().catch(logError);
  const timer = setInterval(run, HOUR).unref();
  run();
  return () => clearInterval(timer);
}
