import { sql } from "drizzle-orm";
import { db, inTransaction } from "@/db/connection";
import { rows } from "@/db/sql";
import { loadAccess } from "@/lib/access/access";
import { showBound } from "@/lib/base/dates";
import { publicUrl } from "@/lib/base/environment";
import { logError } from "@/lib/base/log";
import { counted } from "@/lib/base/words";
import { inForce, present } from "@/lib/graph/time";
import { mailIsOn, sendMail } from "@/lib/jobs/mail";
import { NAME } from "@/lib/read/people/person-sql";
import { loadNames } from "@/lib/read/search/names";

const NOTICE_DAYS = 14;
const MOST_LISTED = 100;

/** Each manager or PI of a group, with each membership of it that ends soon and that they have not been told of. */
const DUE = sql`
  select lead.member_id as manager_id, m.group_id, m.member_id, m.ends_at
  from membership m join (select m.group_id, m.member_id from membership m where m.role <> 'member' and ${inForce()}) lead using (group_id)
  where m.ends_at > now() and m.ends_at <= now() + make_interval(days => ${NOTICE_DAYS}) and ${inForce()} and ${present(sql`m.member_id`)}
    and not exists (select from ending_notice n where (n.manager_id, n.group_id, n.member_id, n.ends_at) = (lead.member_id, m.group_id, m.member_id, m.ends_at))`;

type Manager = { id: number; email: string; name: string };

/** One mail to each manager. Nobody hears of the same ending twice, however many instances run this. */
export async function sendEndingNotices(): Promise<void> {
  if (!mailIsOn()) return;
  const managers = await rows<Manager>(
    db(),
    sql`select p.id, p.email, ${NAME} as name from person p where p.active and p.email is not null and p.id in (select manager_id from (${DUE}) due)`,
  );
  for (const manager of managers) await notify(manager).catch(logError);
}

/** The mail is sent inside the transaction that notes it, so one that fails is tried again in the next round. */
function notify(manager: Manager): Promise<void> {
  return inTransaction(async (tx) => {
    const endings = await rows<{ groupId: number; memberId: number; endsAt: string }>(
      tx,
      sql`with noted as (insert into ending_notice select * from (${DUE}) due where manager_id = ${manager.id} on conflict do nothing returning *)
          select group_id, member_id, ends_at from noted order by ends_at, group_id, member_id`,
    );
    if (endings.length === 0) return;
    const access = await loadAccess({ personId: manager.id, door: "console" });
    const shown = endings.slice(0, MOST_LISTED);
    const names = await loadNames(
      access,
      shown.flatMap(({ groupId, memberId }) => [groupId, memberId]),
    );
    const lines = shown.map(
      ({ groupId, memberId, endsAt }) =>
        `- ${names.member(memberId).name} in ${names.member(groupId).name}, until ${showBound(endsAt, "end", access.settings.timeZone)}`,
    );
    if (endings.length > shown.length) lines.push(`- and ${endings.length - shown.length} more`);
    const text = `Hello ${manager.name},\n\nThese memberships are about to end:\n\n${lines.join("\n")}\n\nTo renew any of them, go to ${publicUrl()}/. Otherwise you need do nothing.\n`;
    await sendMail(manager.email, `${counted(endings.length, "membership ends", "memberships end")} soon`, text);
  });
}
