import { noticeReadOnly } from "@/db/connection";
import { errorCode, isUnavailable } from "@/db/errors";
import type { Reason } from "./problems";
import { reason } from "./problems";

/** A wait for a turn, a lock or a statement ran out, or the server has no connection to spare. */
const BUSY = new Set(["MUSTER_BUSY", "QUEUE_TIMEOUT", "QUERY_TIMEOUT", "55P03", "57014", "53300"]);

/** What to tell the caller of an error that is nobody's mistake, and that trying later may cure. */
export function outageOf(error: unknown): Reason | undefined {
  const code = errorCode(error) ?? "";
  if (noticeReadOnly(error)) return reason("site.readOnly", {});
  if (BUSY.has(code)) return reason("site.busy", {});
  return isUnavailable(error) ? reason("site.unavailable", {}) : undefined;
}
