/** Something that the operator can put right. Its message is one plain sentence, shown without a stack trace. */
export class OperatorError extends Error {}

/** The driver's own error. Drizzle's wrapper quotes the query's parameters, so it must never be shown or logged. */
export function rootCause(error: unknown): Error {
  if (!(error instanceof Error)) return new Error(String(error));
  return error.cause instanceof Error ? rootCause(error.cause) : error;
}

/** The SQLSTATE, or the driver's or the system's code for a failed connection. */
export function errorCode(error: unknown): string | undefined {
  const cause = rootCause(error);
  return "code" in cause && typeof cause.code === "string" ? cause.code : undefined;
}

/** The database cannot be reached, is starting, or went away in mid-query. */
export function isUnavailable(error: unknown): boolean {
  return /^(08|57P0|ECONN|EPIPE|ETIMEDOUT|ENOTFOUND|EHOSTUNREACH|ENETUNREACH|EAI_AGAIN|CONNECT|CANCEL_UNANSWERED)/.test(
    errorCode(error) ?? "",
  );
}
