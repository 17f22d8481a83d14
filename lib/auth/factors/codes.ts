// The six-digit codes of an authenticator app (RFC 6238).
import { sql } from "drizzle-orm";
import { Secret, TOTP } from "otpauth";
import { inTransaction, type Reader } from "@/db/connection";
import { firstRow } from "@/db/sql";
import { challenges } from "@/lib/auth/challenges";
import { completeSignIn, requireFresh, type Session } from "@/lib/auth/sessions";
import { countTry, forgetTries, triesAt } from "@/lib/auth/throttle";
import { publicUrl } from "@/lib/base/environment";
import { loginOf } from "@/lib/model/person";
import { refuse } from "@/lib/model/problems";
import { readPerson } from "@/lib/read/people/read";
import { recordRefusal } from "@/lib/write/security-event";
import { AUTHENTICATOR, addFactor } from "./manage";
import { spendRecoveryCode } from "./recovery";

const MOST_WRONG = 10;

/** By session. A secret counts only once a code from it has been typed. */
const OFFERED = challenges<string>("authenticator", 15);

export type AuthenticatorOffer = { secret: string; address: string };

export async function offerAuthenticator(session: Session): Promise<AuthenticatorOffer> {
  requireFresh(session);
  const { id, personId, access } = session;
  const secret = new Secret({ size: 20 });
  await OFFERED.put(secret.base32, { key: String(id), personId });
  const label = loginOf(await readPerson(access, personId));
  const issuer = `Muster at ${new URL(publicUrl()).hostname}`;
  return { secret: secret.base32, address: new TOTP({ issuer, label, secret }).toString() };
}

/** The half-minute whose code this is: this one, or a neighbour, for a clock that is a little off. */
function stepOf(secret: string, code: string): number | undefined {
  const [token, timestamp] = [code.replace(/\s/g, ""), Date.now()];
  const totp = new TOTP({ secret });
  const offset = /^\d{6}$/.test(token) ? totp.validate({ token, timestamp, window: 1 }) : null;
  return offset === null ? undefined : totp.counter({ timestamp }) + offset;
}

export async function addAuthenticator(session: Session, code: string): Promise<string[]> {
  const secret = (await OFFERED.peek(String(session.id))) ?? refuse("factor.expired", {});
  const step = stepOf(secret, code) ?? refuse("factor.wrong", {}, "code");
  const recoveryCodes = await addFactor(session, "code", AUTHENTICATOR, (tx) =>
    tx.execute(
      sql`update account set code_secret = ${secret}, code_step = ${step} where person_id = ${session.personId}`,
    ),
  );
  await OFFERED.spend(String(session.id));
  return recoveryCodes;
}

async function spendCode(tx: Reader, personId: number, code: string): Promise<boolean> {
  const account = await firstRow<{ codeSecret: string | null }>(
    tx,
    sql`select code_secret from account where person_id = ${personId}`,
  );
  const step = account?.codeSecret && stepOf(account.codeSecret, code);
  return (
    !!step &&
    !!(await firstRow(
      tx,
      sql`update account set code_step = ${step} where person_id = ${personId} and code_step < ${step} returning 1`,
    ))
  );
}

/** The second step of signing in, by the app's code or a recovery code. */
export async function proveByCode(session: Session, code: string): Promise<void> {
  if (session.owes !== "factor") return;
  const { personId } = session;
  const tally = `code ${personId}`;
  // Counted before it is looked at, so that guesses sent at once cannot all slip under the limit.
  await countTry(tally);
  const isThrottled = (await triesAt(tally)) > MOST_WRONG;
  const isRight =
    !isThrottled &&
    (await inTransaction(async (tx) => {
      const byApp = await spendCode(tx, personId, code);
      if (!byApp && !(await spendRecoveryCode(tx, personId, code))) return false;
      await forgetTries(tx, [tally]);
      await completeSignIn(tx, session, byApp ? "password+code" : "password+recovery");
      return true;
    }));
  if (isRight) return;
  await recordRefusal({
    kind: "refusal.factor",
    personId,
    detail: isThrottled ? "Too many wrong codes" : "Wrong code, after the right password",
  });
  refuse(isThrottled ? "factor.throttled" : "factor.wrong", {}, "code");
}
