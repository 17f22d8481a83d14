import { createHmac } from "node:crypto";
import { hash, verify } from "@node-rs/argon2";
import { sql } from "drizzle-orm";
import { db, inTransaction, type Reader } from "@/db/connection";
import { firstRow, onlyRow, rows } from "@/db/sql";
import { keyOf } from "@/lib/base/normalize";
import { passwordsAreOn } from "@/lib/base/sign-in-settings";
import type { Door } from "@/lib/model/actor";
import { DOOR_LABELS } from "@/lib/model/actor";
import { refuse } from "@/lib/model/problems";
import { LOGIN } from "@/lib/read/people/person-sql";
import { recordEvent, recordRefusal } from "@/lib/write/security-event";
import { passwordIsEnough } from "./factors/held";
import { newSecret } from "./secrets";
import type { Session } from "./sessions";
import { countTry, forgetTries, triesAt } from "./throttle";

const LENGTH = { least: 8, most: 256 };
const MOST_WRONG = 10;

const tryName = (key: string): string => `password ${key}`;

export async function hashPassword(password: string): Promise<string> {
  if (password.length < LENGTH.least || password.length > LENGTH.most) refuse("password.weak", LENGTH, "password");
  return hash(password.normalize("NFKC"));
}

/** Also signs out every browser but the session `keep`, and ends every link and lockout. `how` is for the security log. */
export async function storePassword(
  tx: Reader,
  personId: number,
  passwordHash: string,
  how: string,
  keep = 0,
): Promise<void> {
  await recordEvent(tx, { kind: "credential.passwordSet", personId, actorId: personId, detail: how });
  await tx.execute(sql`insert into account (person_id, password_hash) values (${personId}, ${passwordHash})
                       on conflict (person_id) do update set password_hash = excluded.password_hash`);
  await tx.execute(sql`delete from session where person_id = ${personId} and id <> ${keep}`);
  await tx.execute(sql`delete from link where person_id = ${personId}`);
  const logins = await rows<{ login: string | null }>(
    tx,
    sql`select unnest(array[email, username]) as login from person where id = ${personId}`,
  );
  await forgetPasswordTries(
    tx,
    logins.flatMap(({ login }) => login ?? []),
  );
}

export type Verdict = { personId: number } | "wrong" | "throttled" | "off";

const shared = globalThis as { musterPasswordQueues?: Map<string, Promise<unknown>> };

/**
 * The one check behind every door that takes a password. A login that nobody has is counted, timed and answered
 * like any other. Checks of one login take turns, so that guesses sent at once cannot all slip under the limit.
 * Only the console can go on to ask for a second factor, so at any other door a password that needs one is `wrong`.
 */
export function checkPassword(login: string, password: string, door: Door = "console"): Promise<Verdict> {
  shared.musterPasswordQueues ??= new Map();
  const queues = shared.musterPasswordQueues;
  const key = keyOf(login.slice(0, 600));
  const verdict = (queues.get(key) ?? Promise.resolve()).then(() =>
    judge(key, password.slice(0, LENGTH.most + 1).normalize("NFKC"), door),
  );
  const turn: Promise<unknown> = verdict.catch(() => {}).then(() => queues.get(key) === turn && queues.delete(key));
  queues.set(key, turn);
  return verdict;
}

let decoy: Promise<string> | undefined;

const WHY = {
  wrong: "Wrong password",
  throttled: "Too many wrong passwords",
  off: "Passwords are off",
};

async function judge(key: string, password: string, door: Door): Promise<Verdict> {
  const account = await firstRow<{ personId: number; active: boolean; passwordHash: string | null }>(
    db(),
    sql`select l.person_id, p.active, a.password_hash from login l join person p on p.id = l.person_id left join account a using (person_id) where l.key = ${key}`,
  );
  // What was typed for an unknown login is not kept: it may be a password in the wrong box.
  const refused = async (verdict: keyof typeof WHY, why = WHY[verdict]): Promise<Verdict> => {
    await recordRefusal({
      kind: "refusal.password",
      personId: account?.personId,
      detail: `${why} (${DOOR_LABELS[door]})`,
    });
    return verdict;
  };
  if (!passwordsAreOn()) return refused("off");
  if ((await triesAt(tryName(key))) >= MOST_WRONG) return refused("throttled");
  decoy ??= hash(newSecret());
  if (!(await matches((account?.active && account.passwordHash) || (await decoy), password)) || !account) {
    await countTry(tryName(key));
    return refused("wrong", !account ? "Unknown login" : account.active ? undefined : "Deactivated");
  }
  const { personId } = account;
  return door === "console" || (await passwordIsEnough({ personId, door }))
    ? { personId }
    : refused("wrong", "Right password, but a second factor is needed");
}

/** A script that uses HTTP Basic sends its password with every call, and argon2 is slow on purpose. */
const proven = { key: newSecret(), marks: new Set<string>() };

async function matches(passwordHash: string, password: string): Promise<boolean> {
  const mark = createHmac("sha256", proven.key).update(passwordHash).update(password).digest("hex");
  if (!proven.marks.has(mark) && !(await verify(passwordHash, password))) return false;
  if (proven.marks.size > 1000) proven.marks.clear();
  proven.marks.add(mark);
  return true;
}

export async function hasPassword(personId: number): Promise<boolean> {
  return !!(await firstRow(
    db(),
    sql`select 1 from account where person_id = ${personId} and password_hash is not null`,
  ));
}

async function requireOwnPassword(personId: number, password: string): Promise<void> {
  const { login } = await onlyRow<{ login: string }>(
    db(),
    sql`select ${LOGIN} as login from person p where id = ${personId}`,
  );
  const verdict = await checkPassword(login, password);
  if (typeof verdict === "string") refuse(`password.${verdict}`, {}, "current");
}

/** The browser that asks stays signed in. */
export async function changePassword({ id, personId }: Session, current: string, next: string): Promise<void> {
  await requireOwnPassword(personId, current);
  const passwordHash = await hashPassword(next);
  await inTransaction((tx) => storePassword(tx, personId, passwordHash, "Changed in Settings", id));
}

/** Makes the session fresh again. */
export async function confirmPassword({ id, personId }: Session, password: string): Promise<void> {
  await requireOwnPassword(personId, password);
  await db().execute(sql`update session set confirmed_at = now() where id = ${id}`);
}

export const forgetPasswordTries = (reader: Reader, logins: string[]): Promise<void> =>
  forgetTries(
    reader,
    logins.map((login) => tryName(keyOf(login))),
  );
