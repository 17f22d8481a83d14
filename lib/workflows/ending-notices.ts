import { sql } from "drizzle-orm";
import { z } from "zod";
import { db, inTransaction } from "@/db/connection";
import { ints, rows } from "@/db/sql";
import { loadAccess } from "@/lib/access/access";
import { HAS_MAILBOX } from "@/lib/auth/link-mail";
import { showBound } from "@/lib/base/dates";
import { publicUrl } from "@/lib/base/environment";
import { counted } from "@/lib/base/words";
import { groupNotEnded } from "@/lib/graph/dormancy";
import { inForce, present } from "@/lib/graph/time";
import { mailIsOn, sendMail } from "@/lib/jobs/mail";
import type { JobKind } from "@/lib/jobs/queue";
import { enqueue } from "@/lib/jobs/queue";
import { NAME } from "@/lib/read/people/person-sql";
import { loadNames } from "@/lib/read/search/names";

const NOTICE_DAYS = 14;
const MOST_LISTED = 100;

/** Each manager or PI of a group, with each membership of it that ends soon. */
const ENDING = sql`
  select lead.member_id as manager_id, m.group_id, m.member_id, m.ends_at
  from membership m join (select m.group_id, m.member_id from membership m where m.role <> 'member' and ${inForce()}) lead using (group_id)
  join person p on p.id = lead.member_id and ${HAS_MAILBOX}
  where m.ends_at > now() and m.ends_at <= now() + make_interval(days => ${NOTICE_DAYS}) and ${inForce()} and ${present(sql`m.member_id`)}
    and ${groupNotEnded(sql`m.group_id`)}`;

/** The first few as `[groupId, memberId]`, and how many more there are. */
const Notice = z.object({ first: z.array(z.tuple([z.int(), z.int()])), more: z.int() });

/** Queues one mail for each manager, in the transaction that notes it, so nobody hears of the same ending twice. */
export const FIND_ENDINGS: JobKind = {
  name: "endings",
  label: "Looking for memberships that end soon",
  everyMs: 60 * 60_000,
  canRun: mailIsOn,
  run: () =>
    inTransaction(async (tx) => {
      const due = await rows<{ managerId: number; total: number; first: number[][] }>(
        tx,
        sql`with noted as (insert into ending_notice ${ENDING} on conflict do nothing returning *)
            select manager_id, count(*) as total,
                   to_jsonb((array_agg(jsonb_build_array(group_id, member_id) order by ends_at, group_id, member_id))[1:${MOST_LISTED}]) as first
            from noted group by 1`,
      );
      const jobs = due.map(({ managerId, total, first }) => ({
        personId: managerId,
        payload: { first, more: total - first.length },
      }));
      await enqueue(tx, ENDING_MAIL, jobs);
      return undefined;
    }),
};

export const ENDING_MAIL: JobKind = {
  name: "mail.ending",
  label: "Notice of memberships that end soon",
  canRun: mailIsOn,
  async run({ personId, payload }) {
    const { first, more } = Notice.parse(payload);
    // Read again, since by a later try some may have been renewed, or the manager may be one no longer.
    const endings = await rows<{ groupId: number; memberId: number; endsAt: string; email: string; name: string }>(
      db(),
      sql`select e.*, p.email, ${NAME} as name from (${ENDING}) e join person p on p.id = e.manager_id
          where manager_id = ${personId} and (group_id, member_id) in (
            select * from unnest(${ints(first.map(([groupId]) => groupId))}, ${ints(first.map(([, memberId]) => memberId))}))
          order by ends_at, group_id, member_id`,
    );
    const [manager] = endings;
    if (!manager) return "skipped";
    const access = await loadAccess({ personId, door: "console" });
    const names = await loadNames(
      access,
      endings.flatMap(({ groupId, memberId }) => [groupId, memberId]),
    );
    const lines = endings.map(
      ({ groupId, memberId, endsAt }) =>
        `- ${names.member(memberId).name} in ${names.member(groupId).name}, until ${showBound(endsAt, "end", access.settings.timeZone)}`,
    );
    if (more > 0) lines.push(`- and ${more} more`);
    const text = `Hello ${manager.name},\n\nThese memberships are about to end:\n\n${lines.join("\n")}\n\nTo renew any of them, go to ${publicUrl()}/. Otherwise you need do nothing.\n`;
    await sendMail(manager.email, `${counted(endings.length + more, "membership ends", "memberships end")} soon`, text);
    return undefined;
  },
};
