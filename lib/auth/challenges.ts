// What one step of a sign-in leaves for the next. It is in the database, so that any instance may take the next step.
import { sql } from "drizzle-orm";
import { db } from "@/db/connection";
import { firstRow } from "@/db/sql";
import { digest, newSecret } from "./secrets";

type Challenges<Data> = {
  /** Returns the key. Putting again under one key replaces what it held. */
  put(data: Data, more?: { key?: string; personId?: number }): Promise<string>;
  peek(key: string): Promise<Data | undefined>;
  /** Answers one caller only, however many ask at once. */
  spend(key: string): Promise<Data | undefined>;
};

/** A key opens only what was put for the same `purpose`. */
export function challenges<Data>(purpose: string, minutes: number): Challenges<Data> {
  const hashOf = (key: string): string => digest(`${purpose} ${key}`);
  const open = (key: string) => sql`hash = ${hashOf(key)} and expires_at > now()`;
  // As text, since a provider's claims may hold what `jsonb` refuses.
  const dataOf = (row?: { data: string }): Data | undefined => row && JSON.parse(row.data);
  return {
    async put(data, { key = newSecret(), personId } = {}) {
      await db().execute(
        sql`insert into challenge values (${hashOf(key)}, ${personId ?? null}, ${JSON.stringify(data)}, now() + make_interval(mins => ${minutes}))
            on conflict (hash) do update set data = excluded.data, expires_at = excluded.expires_at`,
      );
      return key;
    },
    peek: async (key) => dataOf(await firstRow(db(), sql`select data from challenge where ${open(key)}`)),
    spend: async (key) => dataOf(await firstRow(db(), sql`delete from challenge where ${open(key)} returning data`)),
  };
}
