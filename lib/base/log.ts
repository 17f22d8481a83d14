import { AsyncLocalStorage } from "node:async_hooks";
import { errorCode, rootCause } from "@/db/errors";

const shared = globalThis as { musterLogs?: boolean; musterErrors?: AsyncLocalStorage<unknown[]> };

/**
 * Only the server logs. A command's output is for its user. `quietly` also takes over what Next and other libraries
 * print, which is several lines for an error and, for a failed query, has its parameters.
 */
export function startLogging({ quietly }: { quietly: boolean }): void {
  shared.musterLogs = true;
  if (!quietly) return;
  console.error = console.warn = (...parts: unknown[]): void => {
    const error = parts.find((part) => part instanceof Error);
    if (error) logError(error);
    else log("warning", { message: withoutQuery(parts.filter((part) => typeof part === "string").join(" ")) });
  };
}

/** One line of JSON. Callers pass no secret and no SQL parameter. */
export function log(event: string, fields: Record<string, unknown>): void {
  if (shared.musterLogs) console.log(JSON.stringify({ time: new Date().toISOString(), event, ...fields }));
}

const withoutQuery = (text: string): string => text.replace(/Failed query:.*/s, "Failed query");

/** What went wrong, without the values of a query, which PostgreSQL quotes in a complaint about data or syntax. */
export function safeMessage(error: unknown): string {
  const message = withoutQuery(rootCause(error).message);
  return /^(22|42601)/.test(errorCode(error) ?? "") ? message.replace(/".*"/s, '"…"') : message;
}

const logged = new WeakSet<Error>();

export function logError(error: unknown): void {
  const cause = rootCause(error);
  shared.musterErrors?.getStore()?.push(error);
  // Next reports a page's error once for each layer that it passes through.
  if (logged.has(cause)) return;
  logged.add(cause);
  const trace = cause.stack?.replace(cause.message, "").split("\n") ?? [];
  log("error", {
    code: errorCode(error),
    message: safeMessage(error),
    stack: trace.flatMap((line) => (/^\s+at /.test(line) ? [line.trim()] : [])).slice(0, 8),
  });
}

/** Collects in `errors` whatever is logged in the course of the work, such as the errors that Next catches. */
export function collectingErrors<T>(errors: unknown[], work: () => T): T {
  shared.musterErrors ??= new AsyncLocalStorage();
  return shared.musterErrors.run(errors, work);
}
