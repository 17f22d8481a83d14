// A page from before an upgrade calls actions and asks for scripts that the server no longer has. It is loaded again, and
// leaves a note for the page that takes its place. Next does the same for a navigation, which is why every page leaves one.

import { unstable_isUnrecognizedActionError } from "next/navigation";
import { type Typed, typedSoFar } from "./typed";

/** `hasFailed` says that something was asked of the page, and was not done. */
export type Note = { build: string; hasFailed: boolean; typed: Typed[] };

const NOTE = "muster.note";
const RELOADED_AT = "muster.reloadedAt";

/** A page that is still out of date once reloaded, as when instances run different builds, must not reload for ever. */
const RELOAD_ONCE_IN_MS = 60_000;

let hasFailed = false;

/** Undefined where the browser refuses storage, or it is full. */
function withStorage<T>(work: (storage: Storage) => T): T | undefined {
  try {
    return work(sessionStorage);
  } catch {
    return undefined;
  }
}

/** Whether it could be kept. */
export const leaveNote = (build: string): boolean =>
  withStorage((storage) => {
    storage.setItem(NOTE, JSON.stringify({ build, hasFailed, typed: typedSoFar() } satisfies Note));
    return true;
  }) ?? false;

/** The note was written by another build, so a later one may only add to its form. */
export const takeNote = (): Note | undefined =>
  withStorage((storage) => {
    const note = storage.getItem(NOTE);
    storage.removeItem(NOTE);
    return note ? (JSON.parse(note) as Note) : undefined;
  });

/** Not unless there is room for what was typed, and a record of the reload. */
function reloadOnce(): void {
  withStorage((storage) => {
    if (Date.now() - Number(storage.getItem(RELOADED_AT)) < RELOAD_ONCE_IN_MS || !leaveNote("")) return;
    storage.setItem(RELOADED_AT, String(Date.now()));
    hasFailed = true;
    window.location.reload();
  });
}

/** A reload or a refresh that fails would replace the page with the browser's own error. */
export const serverAnswers = (): Promise<boolean> =>
  fetch("/api/health").then(
    ({ ok }) => ok,
    () => false,
  );

/** Reloads the page if that may mend the error. Returns whether the error proves the page to be out of date. */
export function recoverFrom(error: unknown): boolean {
  const isOutOfDate = unstable_isUnrecognizedActionError(error);
  if (isOutOfDate) reloadOnce();
  // A script is also missed when the connection is down.
  else if (error instanceof Error && error.name === "ChunkLoadError")
    void serverAnswers().then((answers) => answers && reloadOnce());
  return isOutOfDate;
}
