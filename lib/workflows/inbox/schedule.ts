import { inTransaction } from "@/db/connection";
import type { JobKind } from "@/lib/jobs/queue";
import { markLapsed } from "@/lib/workflows/requests/settle";
import { startScheduled } from "@/lib/workflows/reviews/start";

export const INBOX_SCHEDULE: JobKind = {
  name: "inbox.schedule",
  label: "Starting scheduled reviews, and ending old requests",
  everyMs: 60 * 60_000,
  async run() {
    await inTransaction(startScheduled);
    await inTransaction((tx) => markLapsed(tx));
    return undefined;
  },
};
