import { sql } from "drizzle-orm";
import { db, noticeReadOnly, type Reader } from "@/db/connection";
import { firstRow, texts } from "@/db/sql";
import { digest } from "./secrets";

const MINUTES = 15;
const WINDOW = sql`make_interval(mins => ${MINUTES})`;

const shared = globalThis as { musterTries?: Map<string, { tries: number; resetsAt: number }> };

/** Tries that a read-only database could not take. Passwords are still checked then, so they must still be counted. */
function unstored(key: string): { tries: number; resetsAt: number } | undefined {
  const counted = shared.musterTries?.get(key);
  return counted && counted.resetsAt > Date.now() ? counted : undefined;
}

/** Counts one try at `what`, for a quarter of an hour from the first. */
export async function countTry(what: string): Promise<void> {
  const key = digest(what);
  try {
    await db().execute(
      sql`insert into throttle as t values (${key}, 1, now() + ${WINDOW}) on conflict (key) do update
          set tries = case when t.resets_at > now() then t.tries + 1 else 1 end,
              resets_at = case when t.resets_at > now() then t.resets_at else excluded.resets_at end`,
    );
  } catch (error) {
    if (!noticeReadOnly(error)) throw error;
    const { tries = 0, resetsAt = Date.now() + MINUTES * 60_000 } = unstored(key) ?? {};
    shared.musterTries ??= new Map();
    for (const other of shared.musterTries.keys()) {
      if (unstored(other)) break;
      shared.musterTries.delete(other);
    }
    shared.musterTries.set(key, { tries: tries + 1, resetsAt });
  }
}

export async function triesAt(what: string): Promise<number> {
  const key = digest(what);
  const stored = await firstRow<{ tries: number }>(
    db(),
    sql`select tries from throttle where key = ${key} and resets_at > now()`,
  );
  return (stored?.tries ?? 0) + (unstored(key)?.tries ?? 0);
}

export async function forgetTries(reader: Reader, what: string[]): Promise<void> {
  await reader.execute(sql`delete from throttle where key = any(${texts(what.map(digest))})`);
}
