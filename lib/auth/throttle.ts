import { sql } from "drizzle-orm";
import { db, type Reader } from "@/db/connection";
import { firstRow, onlyRow, texts } from "@/db/sql";
import { digest } from "./secrets";

const WINDOW = sql`interval '15 minutes'`;

/** Counts one try at `what`, and returns how many there have been in this quarter of an hour. */
export async function countTry(what: string): Promise<number> {
  const { tries } = await onlyRow<{ tries: number }>(
    db(),
    sql`insert into throttle as t values (${digest(what)}, 1, now() + ${WINDOW}) on conflict (key) do update
        set tries = case when t.resets_at > now() then t.tries + 1 else 1 end,
            resets_at = case when t.resets_at > now() then t.resets_at else excluded.resets_at end
        returning tries`,
  );
  return tries;
}

export async function triesAt(what: string): Promise<number> {
  return (
    (
      await firstRow<{ tries: number }>(
        db(),
        sql`select tries from throttle where key = ${digest(what)} and resets_at > now()`,
      )
    )?.tries ?? 0
  );
}

export async function forgetTries(reader: Reader, what: string[]): Promise<void> {
  await reader.execute(sql`delete from throttle where key = any(${texts(what.map(digest))})`);
}
