// Tells the sysadmins that a source or a target needs them.

import { sql } from "drizzle-orm";
import type { Reader } from "@/db/connection";
import { rows } from "@/db/sql";
import { publicUrl } from "@/lib/base/environment";
import { mailIsOn } from "@/lib/jobs/mail";
import { enqueue, type JobKind } from "@/lib/jobs/queue";
import { recipient } from "@/lib/workflows/inbox/recipient";

/** `path` is that of the page on which it is dealt with. */
export type Trouble = { subject: string; notes: string[]; path: string };

/** `troubleOf` is asked as the mail is written, and gives nothing if the trouble has passed. */
export const troubleMail = (
  name: string,
  label: string,
  troubleOf: (id: number) => Promise<Trouble | undefined>,
): JobKind => ({
  name,
  label,
  canRun: mailIsOn,
  async run({ payload, personId }) {
    const [to, trouble] = await Promise.all([recipient(personId), troubleOf((payload as { id: number }).id)]);
    if (!to?.access.sysadmin || !trouble) return "skipped";
    await to.send(trouble.subject, [
      `${trouble.subject}.`,
      ...trouble.notes,
      `${publicUrl()}${trouble.path}`,
      "It stays in your inbox until it is put right. You will not be mailed again about it.",
    ]);
    return undefined;
  },
});

export async function mailSysadmins(tx: Reader, kind: JobKind, id: number): Promise<void> {
  if (!mailIsOn()) return;
  const sysadmins = await rows<{ personId: number }>(
    tx,
    sql`select id as person_id from person where site_role = 'sysadmin' and active and not deleted and email is not null`,
  );
  await enqueue(
    tx,
    kind,
    sysadmins.map(({ personId }) => ({ key: `${id} ${personId}`, payload: { id }, personId })),
  );
}
