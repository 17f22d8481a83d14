// How a call to another system is said to have failed: in that system's own words, and never with the secret.

import { reasonOf, refuse } from "@/lib/model/problems";

const MOST_CHARACTERS = 400;

export const fail = (reason: string): never => refuse("connection.failed", { reason });

/** One short line. A server may repeat what it was sent, so each spelling of the secrets is taken out. */
export function farWords(text: string, secrets: (string | undefined)[]): string {
  const spellings = secrets.flatMap((secret) =>
    secret ? [secret, encodeURIComponent(secret.toWellFormed()), JSON.stringify(secret).slice(1, -1)] : [],
  );
  const line = spellings
    .sort((a, b) => b.length - a.length)
    .reduce((rest, secret) => rest.replaceAll(secret, "•••"), text)
    .replace(/[\s\p{Cc}]+/gu, " ")
    .trim();
  return (line.length > MOST_CHARACTERS ? `${line.slice(0, MOST_CHARACTERS)}…` : line).toWellFormed();
}

export const asSentence = (words: string): string => (/[.!?…]$/.test(words) ? words : `${words}.`);

/** Node reports a name with several addresses as several errors, and no message of its own. */
function messageOf(error: unknown): string {
  if (error instanceof AggregateError) return error.errors.map(messageOf).join("; ");
  return error instanceof Error ? error.message : String(error);
}

export type Attempt = { signal: AbortSignal; secrets: (string | undefined)[] };

/** Refuses with what went wrong, after `what`, as in "The search failed". A refusal passes as it is. */
export function failWith(what: string, error: unknown, { signal, secrets }: Attempt): never {
  if (reasonOf(error)) throw error;
  if (signal.aborted) return fail(`${what}: it took too long, or Muster was stopping.`);
  return fail(asSentence(`${what}: ${farWords(messageOf(error), secrets)}`));
}
