import { recoverFrom } from "@/components/upgrade/recovery";

export const UNREACHABLE = "Muster could not be reached. Check the connection, and try again.";

const OUT_OF_DATE = "Muster has been upgraded, so that was not done. Reload the page, and try again.";

export type Unanswered = { ok: false; reason: { message: string } };

/** For the `catch` of every call to a server action. It gives the words to show, and reloads a page that is out of date. */
export const unanswered = (error: unknown): Unanswered => ({
  ok: false,
  reason: { message: recoverFrom(error) ? OUT_OF_DATE : UNREACHABLE },
});
