// What a run came to, and when the next is due.

import { eq, sql } from "drizzle-orm";
import { inTransaction } from "@/db/connection";
import { targetProgress } from "@/db/schema/targets";
import { instantOf, onlyRow } from "@/db/sql";
import { quoted } from "@/lib/base/words";
import { wake, wakeOnChange } from "@/lib/jobs/queue";
import { readSettings } from "@/lib/model/settings";
import { nextTime } from "@/lib/sync/schedule";
import { mailSysadmins, troubleMail } from "@/lib/sync/trouble-mail";
import { forgetErased } from "@/lib/workflows/erase/targets";
import type { Ending } from "./engine";
import { hasFailures, problemsOf } from "./problems";
import { firstRetry, loadTarget, PUSH_JOB, type Target } from "./store";

/** The first night after this instant, at an hour that every day has once. */
export const nightAfter = (instant: string, timeZone: string): string =>
  nextTime("17 4 * * *", timeZone, new Date(instant)) ?? instant;

/** Most failures pass by themselves, and are not worth a mail. */
const MAIL_AFTER = sql`interval '10 minutes'`;

export const TARGET_MAIL = troubleMail("mail.target", "Mail about a held or failing target", async (id) => {
  const target = await loadTarget(id);
  const errors = target ? (await problemsOf(target, 10)).filter(({ severity }) => severity === "error") : [];
  return target && errors.length > 0
    ? {
        subject: `${quoted(target.name)} is not in step with Muster`,
        notes: errors.map(({ message }) => message),
        path: `/targets/${id}`,
      }
    : undefined;
});

/** Without an ending, the far side was not called, and what was last known of it stands. */
export function recordPush({ id, pausedBy }: Target, ending: Ending | undefined): Promise<void> {
  return inTransaction(async (tx) => {
    const mine = eq(targetProgress.targetId, id);
    if (ending?.isGone)
      await tx.execute(sql`update target set paused_by = 'gone', version = version + 1 where id = ${id}`);
    if (ending) {
      const { failure, waitMs } = ending;
      const { trouble } = await onlyRow<{ trouble: "held" | "failed" | null }>(
        tx,
        sql`select case when exists (select from mirror where target_id = ${id} and is_wanted and strangers is not null) then 'held'
                        when ${!!failure} or ${hasFailures(id)} then 'failed' end as trouble`,
      );
      await tx
        .update(targetProgress)
        .set({
          error: failure?.message ?? null,
          failingSince: failure ? sql`coalesce(failing_since, now())` : null,
          notBefore: waitMs ? sql`now() + make_interval(secs => ${waitMs / 1000})` : null,
          ...(!failure && { succeededAt: sql`now()` }),
          trouble,
          troubledSince: trouble && sql`coalesce(troubled_since, now())`,
          ...(!trouble && { isTold: false }),
        })
        .where(mine);
      const isUrgent = trouble === "held" || !!ending.isGone;
      const told = await tx.execute(sql`update target_progress set is_told = true
        where target_id = ${id} and not is_told and (${isUrgent} or troubled_since < now() - ${MAIL_AFTER}) returning 1`);
      if (told.length > 0) await mailSysadmins(tx, TARGET_MAIL, id);
      await forgetErased(tx);
    }

    const [progress] = await tx.select().from(targetProgress).where(mine);
    if (!progress || pausedBy || ending?.isGone) return;
    const night = nightAfter(progress.comparedAt ?? new Date().toISOString(), (await readSettings(tx)).timeZone);
    // The longer it has been away, the less often it is tried. A new change is always tried at once.
    const again = sql`case when failing_since is not null then now() + least(interval '5 minutes', interval '1 second' + (now() - failing_since) / 4) end`;
    // A little way back, for what has come due since the run last looked.
    const work = sql`least(${firstRetry(id, sql`now() - interval '2 seconds'`)}, ${instantOf(night)})`;
    const at = sql`(select greatest(not_before, least(next_date, coalesce(${again}, ${work}), case when not is_told then troubled_since + ${MAIL_AFTER} end))
                    from target_progress where target_id = ${id})`;
    const [jobId = 0] = await wake(
      tx,
      { name: PUSH_JOB },
      sql`select ${id}::int`,
      sql`greatest(${at}, now() + interval '200 milliseconds')`,
    );
    await wakeOnChange(tx, jobId, progress.checkedTo ?? 0);
  });
}
