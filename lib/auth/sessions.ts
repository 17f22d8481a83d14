import { sql } from "drizzle-orm";
import { db } from "@/db/connection";
import { firstRow } from "@/db/sql";
import { afterCommits } from "@/lib/graph/time";
import type { Actor } from "@/lib/model/actor";
import { digest, newSecret } from "./secrets";

export const SESSION_DAYS = 14;

/** Returns the secret that the browser's cookie is to carry. */
export async function startSession(personId: number): Promise<string> {
  const secret = newSecret();
  await db().execute(
    sql`insert into session values (${digest(secret)}, ${personId}, now() + make_interval(days => ${SESSION_DAYS}))`,
  );
  await db().execute(
    sql`insert into account (person_id, signed_in_at) values (${personId}, now()) on conflict (person_id) do update set signed_in_at = now()`,
  );
  return secret;
}

export async function actorOfSession(secret: string): Promise<Actor | undefined> {
  await afterCommits();
  const found = await firstRow<{ personId: number }>(
    db(),
    sql`select s.person_id from session s join person p on p.id = s.person_id where s.hash = ${digest(secret)} and s.expires_at > now() and p.active and not p.deleted`,
  );
  return found && { personId: found.personId, door: "console" };
}

export async function endSession(secret: string): Promise<void> {
  await db().execute(sql`delete from session where hash = ${digest(secret)}`);
}
