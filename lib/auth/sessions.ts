import { sql } from "drizzle-orm";
import { db, inTransaction, noticeReadOnly, type Reader } from "@/db/connection";
import { firstRow, onlyRow } from "@/db/sql";
import { type Access, loadAccess } from "@/lib/access/access";
import { needsSecondFactor } from "@/lib/access/policy";
import { passkeysAreOn, passwordsAreOn } from "@/lib/base/sign-in-settings";
import { visitor } from "@/lib/base/visitor";
import { afterCommits } from "@/lib/graph/time";
import { refuse } from "@/lib/model/problems";
import { METHOD_LABELS, type Method } from "@/lib/model/security";
import { recordEvent } from "@/lib/write/security-event";
import { challenges } from "./challenges";
import { hasFactor } from "./factors/held";
import { digest, newSecret } from "./secrets";

export const SESSION_DAYS = 14;
const FULL_TERM = sql`now() + make_interval(days => ${SESSION_DAYS})`;
/** For giving the second factor, and for changing factors without showing again who one is. */
const SHORT_WHILE = sql`interval '15 minutes'`;

export type Session = {
  id: number;
  personId: number;
  method: Method;
  access: Access;
  /** The person has just shown who they are. */
  isFresh: boolean;
  /**
   * What must come before the console opens: their second `factor`, or the `enrolment` of a first one. It is worked out for
   * each request, so that a promotion, a new factor or a new setting holds at once for a browser that gave only a password.
   */
  owes?: "factor" | "enrolment";
};

/** Returns the secret that the browser's cookie is to carry. */
export async function startSession(personId: number, method: Method): Promise<string> {
  const secret = newSecret();
  const { browser, address } = visitor();
  await inTransaction(async (tx) => {
    const { id, isHalfway } = await onlyRow<{ id: number; isHalfway: boolean }>(
      tx,
      sql`insert into session (hash, person_id, expires_at, method, browser, address, seen_at)
          values (${digest(secret)}, ${personId}, now() + ${SHORT_WHILE}, ${method}, ${browser}, ${address}, now())
          returning id, method = 'password' and ${hasFactor(personId)} as is_halfway`,
    );
    if (!isHalfway) await completeSignIn(tx, { id, personId }, method);
  });
  return secret;
}

export async function completeSignIn(
  tx: Reader,
  { id, personId }: Pick<Session, "id" | "personId">,
  method: Method,
): Promise<void> {
  await tx.execute(
    sql`update session set method = ${method}, expires_at = ${FULL_TERM}, confirmed_at = now() where id = ${id}`,
  );
  await tx.execute(
    sql`insert into account (person_id, signed_in_at) values (${personId}, now()) on conflict (person_id) do update set signed_in_at = now()`,
  );
  await recordEvent(tx, { kind: "signIn.done", personId, actorId: personId, detail: METHOD_LABELS[method] });
}

/** A way in that has been turned off also ends what it let in. */
export const methodIsOn = (method: Method): boolean =>
  method.startsWith("password") ? passwordsAreOn() : method !== "passkey" || passkeysAreOn();

export async function readSession(secret: string): Promise<Session | undefined> {
  await afterCommits();
  const found = await firstRow<Omit<Session, "access" | "owes"> & { hasFactor: boolean; isNoted: boolean | null }>(
    db(),
    sql`select s.id, s.person_id, s.method, coalesce(s.confirmed_at > now() - ${SHORT_WHILE}, false) as is_fresh,
          s.seen_at > now() - interval '5 minutes' as is_noted, s.method = 'password' and ${hasFactor(sql`p.id`)} as has_factor
        from session s join person p on p.id = s.person_id where s.hash = ${digest(secret)} and s.expires_at > now() and p.active and not p.deleted`,
  );
  if (!found || !methodIsOn(found.method)) return undefined;
  const { id, personId, method, isFresh } = found;
  if (!found.isNoted) await noteSeen(id);
  const access = await loadAccess({ personId, door: "console" });
  const owes = found.hasFactor
    ? "factor"
    : method === "password" && needsSecondFactor(access)
      ? "enrolment"
      : undefined;
  return { id, personId, method, isFresh, access, owes };
}

/** A database that cannot note it must still answer. */
async function noteSeen(id: number): Promise<void> {
  const { browser, address } = visitor();
  await db()
    .execute(sql`update session set seen_at = now(), browser = coalesce(${browser}, browser), address = coalesce(${address}, address)
                 where hash = (select hash from session where id = ${id} for no key update skip locked)`)
    .catch(noticeReadOnly);
}

/** So that a browser that was left open cannot be used to take the account for good. */
export function requireFresh({ isFresh, owes }: Session): void {
  if (!isFresh || owes === "factor") refuse("auth.stale", {});
}

export async function endSession(secret: string): Promise<void> {
  await inTransaction(async (tx) => {
    const ended = await firstRow<{ personId: number }>(
      tx,
      sql`delete from session where hash = ${digest(secret)} returning person_id`,
    );
    if (ended) await recordEvent(tx, { kind: "signIn.ended", personId: ended.personId, actorId: ended.personId });
  });
}

/** Someone who has shown who they are, on their way to the cookie. It never leaves the server. */
export type Admission = { personId: number; method: Method };
export const ADMISSIONS = challenges<Admission>("admission", 1);
