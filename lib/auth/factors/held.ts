// Which second factors someone has, and what follows from that for their password.
import { type SQL, sql } from "drizzle-orm";
import { db } from "@/db/connection";
import { onlyRow, rows } from "@/db/sql";
import { type Access, loadAccess } from "@/lib/access/access";
import { needsSecondFactor, requireSelfOrSysadmin } from "@/lib/access/policy";
import { passwordsAreOn } from "@/lib/base/sign-in-settings";
import type { Actor } from "@/lib/model/actor";

/** Recovery codes do not count: they only stand in for a factor. */
export const hasFactor = (personId: SQL | number): SQL =>
  sql`(exists (select from passkey where person_id = ${personId}) or exists (select from account where person_id = ${personId} and code_secret is not null))`;

export type Factors = {
  passkeys: { id: string; name: string; createdAt: string; usedAt: string | null }[];
  hasAuthenticator: boolean;
  recoveryCodesLeft: number;
};

export async function listFactors(access: Access, personId: number): Promise<Factors> {
  requireSelfOrSysadmin(access, personId, "see someone else’s second factors");
  const [passkeys, account] = await Promise.all([
    rows<Factors["passkeys"][number]>(
      db(),
      sql`select id, name, created_at, used_at from passkey where person_id = ${personId} order by created_at`,
    ),
    onlyRow<Omit<Factors, "passkeys">>(
      db(),
      sql`select count(code_secret) > 0 as has_authenticator, coalesce(max(cardinality(recovery_codes)), 0) as recovery_codes_left from account where person_id = ${personId}`,
    ),
  ]);
  return { passkeys, ...account };
}

/** For a door that cannot ask for a second factor. */
export async function passwordIsEnough(actor: Actor & { personId: number }): Promise<boolean> {
  if (!passwordsAreOn()) return false;
  const { held, mayBeRequired } = await onlyRow<{ held: boolean; mayBeRequired: boolean }>(
    db(),
    sql`select ${hasFactor(actor.personId)} as held,
          exists (select from setting where name = 'adminsNeedSecondFactor' and value = 'true') as may_be_required`,
  );
  return !held && !(mayBeRequired && needsSecondFactor(await loadAccess(actor)));
}

/** Until then the sign-in page has no button for one. */
export const anyoneHasPasskey = async (): Promise<boolean> =>
  (await rows(db(), sql`select from passkey limit 1`)).length > 0;
