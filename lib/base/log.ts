import { errorCode, rootCause } from "@/db/errors";

const shared = globalThis as { musterLogs?: boolean };

/** Only the server logs. A command's output is for its user. */
export function startLogging(): void {
  shared.musterLogs = true;
}

/** One line of JSON. Callers pass no secret and no SQL parameter. */
export function log(event: string, fields: Record<string, unknown>): void {
  if (shared.musterLogs) console.log(JSON.stringify({ time: new Date().toISOString(), event, ...fields }));
}

export function logError(error: unknown): void {
  const cause = rootCause(error);
  log("error", {
    code: errorCode(error),
    message: cause.message,
    stack: cause.stack
      ?.split("\n")
      .slice(1, 9)
      .map((line) => line.trim()),
  });
}
