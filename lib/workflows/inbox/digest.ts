// One mail a day at most, with all that waits on someone, and only when some of it is news.

import { type SQL, sql } from "drizzle-orm";
import { db } from "@/db/connection";
import { firstRow, instantOf, ints, rows } from "@/db/sql";
import { dayOf, showBound, showDay } from "@/lib/base/dates";
import { publicUrl } from "@/lib/base/environment";
import type { Page } from "@/lib/base/page";
import { showNumber } from "@/lib/base/words";
import { mailIsOn } from "@/lib/jobs/mail";
import type { JobKind } from "@/lib/jobs/queue";
import { enqueue, GiveUp } from "@/lib/jobs/queue";
import { ESCALATION_DAYS, REQUEST_DAYS } from "@/lib/model/inbox";
import { listPending } from "@/lib/workflows/requests/list";
import { asksWords } from "@/lib/workflows/requests/mail";
import { IS_PENDING, REQUESTS, requestWaitsOn } from "@/lib/workflows/requests/request-sql";
import { listWaitingReviews } from "@/lib/workflows/reviews/list";
import { REVIEWS, reviewWaitsOn } from "@/lib/workflows/reviews/review-sql";
import { waitingWords } from "./counts";
import type { Recipient } from "./recipient";
import { recipient } from "./recipient";
import { possiblyResponsible } from "./responsible";

/** The last of these days after `instant` to have come. */
const lastOf = (instant: SQL, days: number[]): SQL =>
  sql`(select max(at) from (select ${instant} + make_interval(days => day) as at from unnest(${ints(days)}) day) reminders where at <= now())`;

/** When each was last news. A request has had its own mail when it was made. */
const REQUEST_NEWS = lastOf(sql`q.created_at`, [3, 14, REQUEST_DAYS - 3]);
const REVIEW_NEWS = sql`greatest(v.started_at, ${lastOf(sql`v.due_at`, [-3, 0, ESCALATION_DAYS, 14, 28, 56])})`;

const NOT_TODAY = sql`coalesce(sent_at <= now() - interval '24 hours', true)`;

export const FIND_NEWS: JobKind = {
  name: "inbox.news",
  label: "Looking for news in inboxes",
  everyMs: 60 * 60_000,
  canRun: mailIsOn,
  async run() {
    // By the hour, so that the work does not grow with each request. The digest itself looks again.
    const news = await rows<{ at: string; groupIds: number[] }>(
      db(),
      sql`select max(at) as at, array_agg(distinct group_id) as group_ids from (
            select q.group_id, ${REQUEST_NEWS} as at from request q where ${IS_PENDING}
            union all select v.group_id, ${REVIEW_NEWS} from ${REVIEWS} where v.status = 'open') news
          where at > now() - interval '7 days' group by date_trunc('hour', news.at)`,
    );
    for (const { at, groupIds } of news) {
      const behind = await rows<{ personId: number }>(
        db(),
        sql`select k.id as person_id from unnest(${ints(await possiblyResponsible(db(), groupIds))}) k(id) left join inbox_digest d on d.person_id = k.id
            where coalesce(checked_at < ${instantOf(at)}, true) and ${NOT_TODAY}
              and not exists (select from job where kind = ${DIGEST_MAIL.name} and key = k.id::text and run_at is not null)`,
      );
      await enqueue(
        db(),
        DIGEST_MAIL,
        behind.map(({ personId }) => ({ key: String(personId), personId })),
      );
    }
    return undefined;
  },
};

const MOST_LISTED = 20;

export const DIGEST_MAIL: JobKind = {
  name: "mail.digest",
  label: "Digest of an inbox",
  canRun: mailIsOn,
  async run({ personId }) {
    const to = await recipient(personId);
    if (!to) return "skipped";
    const since = sql`coalesce(checked_at, '-infinity')`;
    const state = await firstRow<{ now: string; hasNews: boolean }>(
      db(),
      sql`select now(), exists (select from ${REQUESTS} where ${requestWaitsOn(to.access)} and ${REQUEST_NEWS} > ${since})
                     or exists (select from ${REVIEWS} where ${reviewWaitsOn(to.access)} and ${REVIEW_NEWS} > ${since}) as has_news
          from (select) one left join inbox_digest on person_id = ${personId} where ${NOT_TODAY}`,
    );
    if (!state) return "skipped";

    const note = (wasSent: boolean): Promise<unknown> =>
      db().execute(sql`insert into inbox_digest as d values (${personId}, ${instantOf(state.now)}, ${wasSent ? sql`now()` : null})
        on conflict (person_id) do update set checked_at = excluded.checked_at, sent_at = coalesce(excluded.sent_at, d.sent_at)`);
    if (state.hasNews)
      await send(to).catch(async (error: unknown) => {
        // An address that is refused for good is not tried again each hour.
        if (error instanceof GiveUp) await note(false);
        throw error;
      });
    await note(state.hasNews);
    return state.hasNews ? undefined : "skipped";
  },
};

async function send(to: Recipient): Promise<void> {
  const { timeZone } = to.access.settings;
  const [requests, reviews] = await Promise.all([listPending(to.access, "mine", 1), listWaitingReviews(to.access, 1)]);
  const lines = <Row>({ rows: some, total }: Page<Row>, words: (row: Row) => string): string =>
    [
      ...some.slice(0, MOST_LISTED).map(words),
      ...(total > MOST_LISTED ? [`and ${showNumber(total - MOST_LISTED)} more`] : []),
    ]
      .map((line) => `- ${line}`)
      .join("\n");
  await to.send(`Waiting for you: ${waitingWords({ requests: requests.total, reviews: reviews.total })}`, [
    lines(requests, (row) => `${asksWords(row)}, since ${showDay(dayOf(row.createdAt, "start", timeZone))}`),
    lines(
      reviews,
      ({ group, dueAt, isOverdue }) =>
        `Review of ${group.name}, ${isOverdue ? "overdue: it was " : ""}due by ${showBound(dueAt, "end", timeZone)}`,
    ),
    reviews.total > 0 && "A review asks whether each member should stay. Nobody is removed unless you say so.",
    `Your inbox is here: ${publicUrl()}/inbox`,
  ]);
}
