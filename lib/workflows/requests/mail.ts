// The mail about a request: to those who decide it when it is made, and to its asker when it ends.

import { sql } from "drizzle-orm";
import { z } from "zod";
import type { Reader } from "@/db/connection";
import { db } from "@/db/connection";
import { firstRow } from "@/db/sql";
import { HAS_MAILBOX, HAS_NO_WAY_IN, mailWayIn } from "@/lib/auth/link-mail";
import { countTry, triesAt } from "@/lib/auth/throttle";
import { showBound } from "@/lib/base/dates";
import { publicUrl } from "@/lib/base/environment";
import { logError } from "@/lib/base/log";
import { mailIsOn, sendMail } from "@/lib/jobs/mail";
import type { JobKind } from "@/lib/jobs/queue";
import { enqueue } from "@/lib/jobs/queue";
import { ASKS_TO, REQUEST_DAYS } from "@/lib/model/inbox";
import { readSettings } from "@/lib/model/settings";
import { NAME, nameOfPerson } from "@/lib/read/people/person-sql";
import { recipient } from "@/lib/workflows/inbox/recipient";
import { possiblyResponsible } from "@/lib/workflows/inbox/responsible";
import type { RequestRow } from "./list";
import { findRequest } from "./list";
import { REQUESTS, requestWaitsOn, STATUS } from "./request-sql";

const About = z.object({ requestId: z.int() });

/** To one person in a quarter of an hour. A whole class may scan one code. */
const MOST_PROMPT = 5;

export async function announce(tx: Reader, requestId: number, groupId: number): Promise<void> {
  if (!mailIsOn()) return;
  const people = await possiblyResponsible(tx, [groupId]);
  await enqueue(
    tx,
    REQUEST_MAIL,
    people.map((personId) => ({ personId, payload: { requestId } })),
  );
}

export async function tellAskers(tx: Reader, ids: number[]): Promise<void> {
  if (mailIsOn())
    await enqueue(
      tx,
      ANSWER_MAIL,
      ids.map((requestId) => ({ payload: { requestId } })),
    );
}

/** Each line is marked, so that the words cannot pass for Muster's own. */
const asQuote = (text: string): string => text.replace(/^/gm, "> ");

export const asksWords = ({ person, kind, group }: RequestRow): string =>
  `${person.name} asks ${ASKS_TO[kind]} ${group.name}`;

export const REQUEST_MAIL: JobKind = {
  name: "mail.request",
  label: "Notice of a request",
  canRun: mailIsOn,
  async run({ personId, payload }) {
    const { requestId } = About.parse(payload);
    const to = await recipient(personId);
    if (
      !to ||
      !(await firstRow(db(), sql`select 1 from ${REQUESTS} where q.id = ${requestId} and ${requestWaitsOn(to.access)}`))
    )
      return "skipped";
    const tally = `request ${personId}`;
    const sent = await triesAt(tally);
    if (sent >= MOST_PROMPT) return "skipped";

    const row = await findRequest(to.access, requestId);
    await to.send(asksWords(row), [
      `${asksWords(row)}. ${row.personId ? "Their login is" : "They are new to Muster, and have proved the address"} ${row.person.hint}.`,
      row.reason && asQuote(row.reason),
      `Approve or decline it here: ${publicUrl()}/inbox`,
      sent >= MOST_PROMPT - 1 &&
        "Further requests in the next quarter of an hour will be in your inbox there, and will not be mailed one by one.",
    ]);
    await countTry(tally).catch(logError);
    return undefined;
  },
};

type Answered = Pick<RequestRow, "kind" | "status" | "answer" | "endsAt" | "personId" | "decidedBy"> &
  Record<"email" | "name" | "group", string> & { isNew: boolean };

export const ANSWER_MAIL: JobKind = {
  name: "mail.answer",
  label: "Answer to a request",
  canRun: mailIsOn,
  async run({ payload }) {
    const found = await firstRow<Answered>(
      db(),
      sql`select q.kind, ${STATUS} as status, q.answer, held.ends_at, p.id as person_id, g.display_name as "group",
                 coalesce(p.email, q.email) as email, coalesce(${NAME}, q.first_name) as name,
                 ${nameOfPerson(sql`q.decided_by`)} as decided_by,
                 ${HAS_NO_WAY_IN} as is_new
          from ${REQUESTS} where q.id = ${About.parse(payload).requestId} and (p.id is null or ${HAS_MAILBOX})`,
    );
    if (!found) return "skipped";

    const { kind, status, answer, endsAt, personId, group, email, name, decidedBy, isNew } = found;
    const subject = `Your request ${ASKS_TO[kind]} ${group} ${status === "lapsed" ? "has lapsed" : `was ${status}`}`;
    const isIn = status === "approved" && kind !== "leave";
    const text = [
      status === "lapsed"
        ? `${subject}, since nobody answered it in ${REQUEST_DAYS} days. You may ask again.`
        : `${subject} by ${decidedBy}.`,
      answer && asQuote(answer),
      isIn && endsAt && `Your membership runs until ${showBound(endsAt, "end", (await readSettings(db())).timeZone)}.`,
    ]
      .filter(Boolean)
      .join("\n\n");
    if (isIn && isNew && personId) return mailWayIn(personId, subject, text);
    await sendMail(email, subject, `Hello ${name},\n\n${text}\n`);
    return undefined;
  },
};
