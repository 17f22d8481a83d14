// The cookie that an API hands out for a token or a password, for clients that send those only once. It is a row of
// `session`, so it ends whenever the person's browsers are signed out, and it is never more than the token that earned it.
import { sql } from "drizzle-orm";
import { db, noticeReadOnly } from "@/db/connection";
import { firstRow } from "@/db/sql";
import type { Actor, Door } from "@/lib/model/actor";
import { isId } from "@/lib/model/refs";
import { passwordIsEnough } from "./factors/held";
import { digest, newSecret } from "./secrets";
import { SESSION_DAYS } from "./sessions";
import { actorOfTokenId } from "./tokens";

/** The token's id, or 0 for a password, and a secret. The digest covers both, so the id cannot be swapped. */
const COOKIE = /^(\d{1,10})x[0-9a-f]+$/;

/** The door's name keeps the row from matching at the console, whose hashes are bare digests, or at another door. */
const hashOf = (door: Door, cookie: string): string => `${door}:${digest(cookie)}`;

export async function actorOfApiSession(cookie: string, door: Door): Promise<Actor | undefined> {
  const tokenId = Number(COOKIE.exec(cookie)?.[1]);
  if (tokenId !== 0 && !isId(tokenId)) return undefined;
  const found = await firstRow<{ personId: number }>(
    db(),
    sql`select s.person_id from session s join person p on p.id = s.person_id
        where s.hash = ${hashOf(door, cookie)} and s.expires_at > now() and p.active and not p.deleted`,
  );
  if (!found) return undefined;
  if (tokenId) return actorOfTokenId(tokenId, door);
  const actor = { personId: found.personId, door };
  return (await passwordIsEnough(actor)) ? actor : undefined;
}

/** A script that keeps no cookies would otherwise add a row with every call. Each is handed out again for a day. */
const handedOut = new Map<string, string>();

/**
 * The cookie for someone who has just sent their credentials. There is none while the database is read-only or the person
 * is being changed, since the call must go on. `stillHolds` checks those credentials again: a password that changed
 * since they were first checked has ended every session but this one.
 */
export async function apiSessionFor(actor: Actor, stillHolds: () => Promise<boolean>): Promise<string | undefined> {
  const { door, personId, tokenId = 0 } = actor;
  const key = `${door} ${personId} ${tokenId}`;
  const kept = handedOut.get(key);
  const cookie = kept && (await isRecent(hashOf(door, kept))) ? kept : await start(actor);
  if (!cookie) return undefined;
  if (handedOut.size > 10_000) handedOut.clear();
  handedOut.set(key, cookie);
  return tokenId || (await stillHolds()) ? cookie : undefined;
}

async function isRecent(hash: string): Promise<boolean> {
  const soon = sql`now() + make_interval(days => ${SESSION_DAYS - 1})`;
  return !!(await firstRow(db(), sql`select 1 from session where hash = ${hash} and expires_at > ${soon}`));
}

/** The locks put this wholly before or after a deactivation or a new password, and never wait for one. */
async function start({ door, personId, tokenId = 0 }: Actor): Promise<string | undefined> {
  const cookie = `${tokenId}x${newSecret()}`;
  const started = await firstRow(
    db(),
    sql`insert into session (hash, person_id, expires_at)
        select ${hashOf(door, cookie)}, id, now() + make_interval(days => ${SESSION_DAYS}) from person
        where id = ${personId} and active and not deleted
          and (${tokenId > 0} or exists (select from account where person_id = ${personId} for share skip locked))
        for share skip locked returning 1`,
  ).catch((error: unknown) => {
    if (!noticeReadOnly(error)) throw error;
  });
  return started ? cookie : undefined;
}
