import { createHmac } from "node:crypto";
import { hash, verify } from "@node-rs/argon2";
import { sql } from "drizzle-orm";
import { db, inTransaction, type Reader } from "@/db/connection";
import { firstRow, onlyRow, rows } from "@/db/sql";
import type { Access } from "@/lib/access/access";
import { requireConsole } from "@/lib/access/policy";
import { keyOf } from "@/lib/base/normalize";
import { refuse } from "@/lib/model/problems";
import { LOGIN } from "@/lib/read/people/person-sql";
import { digest, newSecret } from "./secrets";
import { countTry, forgetTries, triesAt } from "./throttle";

const LENGTH = { least: 8, most: 256 };
const MOST_WRONG = 10;

const tryName = (key: string): string => `password ${key}`;

export async function hashPassword(password: string): Promise<string> {
  if (password.length < LENGTH.least || password.length > LENGTH.most) refuse("password.weak", LENGTH, "password");
  return hash(password.normalize("NFKC"));
}

/** Also signs out every browser but the one with `keepSession`, and ends every link and lockout. */
export async function storePassword(
  tx: Reader,
  personId: number,
  passwordHash: string,
  keepSession = "",
): Promise<void> {
  await tx.execute(sql`insert into account (person_id, password_hash) values (${personId}, ${passwordHash})
                       on conflict (person_id) do update set password_hash = excluded.password_hash`);
  await tx.execute(sql`delete from session where person_id = ${personId} and hash <> ${digest(keepSession)}`);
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

export type Verdict = { personId: number } | "wrong" | "throttled";

const shared = globalThis as { musterPasswordQueues?: Map<string, Promise<unknown>> };

/**
 * The one check behind every door that takes a password. A login that nobody has is counted, timed and answered
 * like any other. Checks of one login take turns, so that guesses sent at once cannot all slip under the limit.
 */
export function checkPassword(login: string, password: string): Promise<Verdict> {
  shared.musterPasswordQueues ??= new Map();
  const queues = shared.musterPasswordQueues;
  const key = keyOf(login.slice(0, 600));
  const verdict = (queues.get(key) ?? Promise.resolve()).then(() =>
    judge(key, password.slice(0, LENGTH.most + 1).normalize("NFKC")),
  );
  const turn: Promise<unknown> = verdict.catch(() => {}).then(() => queues.get(key) === turn && queues.delete(key));
  queues.set(key, turn);
  return verdict;
}

let decoy: Promise<string> | undefined;

async function judge(key: string, password: string): Promise<Verdict> {
  const tries = await triesAt(tryName(key));
  if (tries >= MOST_WRONG) return "throttled";
  const account = await firstRow<{ personId: number; passwordHash: string | null }>(
    db(),
    sql`select a.person_id, a.password_hash from login l join person p on p.id = l.person_id join account a using (person_id) where l.key = ${key} and p.active`,
  );
  decoy ??= hash(newSecret());
  if (!(await matches(account?.passwordHash ?? (await decoy), password)) || !account) {
    await countTry(tryName(key));
    return "wrong";
  }
  return { personId: account.personId };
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

/** `session` is the browser that asks, which stays signed in. */
export async function changePassword(access: Access, session: string, current: string, next: string): Promise<void> {
  const personId = requireConsole(access);
  const { login } = await onlyRow<{ login: string }>(
    db(),
    sql`select ${LOGIN} as login from person p where id = ${personId}`,
  );
  const verdict = await checkPassword(login, current);
  if (verdict === "wrong" || verdict === "throttled") refuse(`password.${verdict}`, {}, "current");
  const passwordHash = await hashPassword(next);
  await inTransaction((tx) => storePassword(tx, personId, passwordHash, session));
}

export const forgetPasswordTries = (reader: Reader, logins: string[]): Promise<void> =>
  forgetTries(
    reader,
    logins.map((login) => tryName(keyOf(login))),
  );
