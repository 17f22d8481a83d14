// Answers that take a pass over the whole site are kept for exactly as long as they stay true.
import { sql } from "drizzle-orm";
import { db } from "@/db/connection";
import { onlyRow } from "@/db/sql";
import type { Access } from "@/lib/access/access";

const MOST_KEPT = 40;

type Kept = { lastChange: string | null; answer: Promise<unknown>; until?: string | null };
const kept = new Map<string, Kept>();

/** `work` may depend only on the directory and on who is reading. It is done again after any change, or once a start or an end date has come. */
export async function remembered<T>({ actor }: Access, name: string, work: () => Promise<T>): Promise<T> {
  const { lastChange, now } = await onlyRow<{ lastChange: string | null; now: string }>(
    db(),
    sql`select (select number || ' ' || at from change where number is not null order by number desc limit 1) as last_change, now()`,
  );
  const key = `${actor.personId} ${actor.folderId} ${name}`;
  let found = kept.get(key);
  if (!found || found.lastChange !== lastChange || (found.until && found.until <= now)) {
    const fresh: Kept = { lastChange, answer: nextDate().then((until) => Object.assign(fresh, { until }) && work()) };
    fresh.answer.catch(() => kept.get(key) === fresh && kept.delete(key));
    found = fresh;
  }
  // A map keeps the order of insertion, so the first is the one that has gone longest unused.
  kept.delete(key);
  kept.set(key, found);
  if (kept.size > MOST_KEPT) kept.delete(kept.keys().next().value ?? "");
  return found.answer as Promise<T>;
}

async function nextDate(): Promise<string | null> {
  const { at } = await onlyRow<{ at: string | null }>(
    db(),
    sql`select least((select min(ends_at) from membership where ends_at > now() and removed_by is null),
                     (select min(starts_at) from membership where starts_at > now() and removed_by is null),
                     (select min(bound) from group_dates, unnest(array[starts, ends]) bound where bound > now() and removed_by is null)) as at`,
  );
  return at;
}
