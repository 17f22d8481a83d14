// What adding or removing a factor involves, whichever kind it is.
import { sql } from "drizzle-orm";
import { inTransaction, type Reader, type Transaction } from "@/db/connection";
import { firstRow, onlyRow } from "@/db/sql";
import type { Access } from "@/lib/access/access";
import { needsSecondFactor, requireConsole, requireSysadmin } from "@/lib/access/policy";
import { requireFresh, type Session } from "@/lib/auth/sessions";
import { passwordsAreOn } from "@/lib/base/sign-in-settings";
import { refuse } from "@/lib/model/problems";
import { recordEvent } from "@/lib/write/security-event";
import { hasFactor } from "./held";
import { storeRecoveryCodes } from "./recovery";

export const AUTHENTICATOR = "Authenticator app";

/** Changes to one person's factors take turns. */
function changingFactors<T>(session: Session, work: (tx: Transaction) => Promise<T>): Promise<T> {
  requireFresh(session);
  return inTransaction(async (tx) => {
    await tx.execute(sql`select from account where person_id = ${session.personId} for no key update`);
    return work(tx);
  });
}

const holdsFactor = async (tx: Reader, personId: number): Promise<boolean> =>
  (await onlyRow<{ held: boolean }>(tx, sql`select ${hasFactor(personId)} as held`)).held;

/** Returns the recovery codes, which come with the first factor and are never shown again. */
export function addFactor(
  session: Session,
  kind: "code" | "passkey",
  detail: string,
  store: (tx: Transaction) => Promise<unknown>,
): Promise<string[]> {
  const { id, personId } = session;
  return changingFactors(session, async (tx) => {
    const isFirst = !(await holdsFactor(tx, personId));
    await store(tx);
    // This browser has just shown the factor. Any other that gave only the password will be asked for it.
    await tx.execute(sql`update session set method = ${`password+${kind}`} where id = ${id} and method = 'password'`);
    await recordEvent(tx, { kind: "credential.factorAdded", personId, actorId: personId, detail });
    return isFirst && passwordsAreOn() ? storeRecoveryCodes(tx, personId) : [];
  });
}

/** One's own passkey, or with none named one's authenticator app. */
export function removeFactor(session: Session, passkeyId?: string): Promise<void> {
  const { id, personId, access } = session;
  return changingFactors(session, async (tx) => {
    const removed = await firstRow<{ name: string | null }>(
      tx,
      passkeyId
        ? sql`delete from passkey where id = ${passkeyId} and person_id = ${personId} returning name`
        : sql`update account set code_secret = null, code_step = null where person_id = ${personId} and code_secret is not null returning null as name`,
    );
    if (!removed) return;
    const detail = removed.name === null ? AUTHENTICATOR : `Passkey: ${removed.name}`;
    await recordEvent(tx, { kind: "credential.factorRemoved", personId, actorId: personId, detail });
    if (await holdsFactor(tx, personId)) return;
    if (passwordsAreOn() && needsSecondFactor(access)) refuse("factor.required", {});
    await tx.execute(sql`update account set recovery_codes = '{}' where person_id = ${personId}`);
    // Those that were waiting for the factor would otherwise be let in.
    await tx.execute(sql`delete from session where person_id = ${personId} and method = 'password' and id <> ${id}`);
    await tx.execute(
      sql`update session set method = 'password' where person_id = ${personId} and method like 'password+%'`,
    );
  });
}

export function renewRecoveryCodes(session: Session): Promise<string[]> {
  const { personId } = session;
  return changingFactors(session, async (tx) => {
    if (!(await holdsFactor(tx, personId))) refuse("input.invalid", { reason: "Add a second factor first." });
    await recordEvent(tx, { kind: "credential.recoveryCodes", personId, actorId: personId });
    return storeRecoveryCodes(tx, personId);
  });
}

/** For someone who has lost theirs. It also signs them out everywhere. */
export async function clearFactors(tx: Reader, personId: number, actorId: number | null): Promise<void> {
  if (!(await holdsFactor(tx, personId))) return;
  await tx.execute(sql`delete from passkey where person_id = ${personId}`);
  await tx.execute(
    sql`update account set code_secret = null, code_step = null, recovery_codes = '{}' where person_id = ${personId}`,
  );
  await tx.execute(sql`delete from session where person_id = ${personId}`);
  await recordEvent(tx, {
    kind: "credential.factorRemoved",
    personId,
    actorId,
    detail: actorId ? "All of them" : "All of them, by the operator’s link",
  });
}

export async function resetFactors(access: Access, personId: number): Promise<void> {
  requireSysadmin(access, "remove someone else’s second factors");
  const actorId = requireConsole(access);
  if (actorId === personId) refuse("input.invalid", { reason: "Change your own under Settings → Profile." });
  await inTransaction((tx) => clearFactors(tx, personId, actorId));
}
