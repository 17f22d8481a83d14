import { sql } from "drizzle-orm";
import { db, inTransaction } from "@/db/connection";
import { allOf, ints, rows } from "@/db/sql";
import { type Access, recordsOf } from "@/lib/access/access";
import { requireSelfOrSysadmin, requireSysadmin, requireWritable } from "@/lib/access/policy";
import { countedPeople } from "@/lib/base/words";
import { recordEvent } from "@/lib/write/security-event";

export type TieRow = { issuer: string; subject: string; createdAt: string | null };

export async function listTies(access: Access, personId: number): Promise<TieRow[]> {
  requireSelfOrSysadmin(access, personId, "see someone else’s ties to a provider");
  return rows(
    db(),
    sql`select issuer, subject, created_at from provider_tie where person_id = any(${recordsOf(personId)}) order by 1, 2`,
  );
}

export async function countTies(access: Access): Promise<{ issuer: string; people: number }[]> {
  requireSysadmin(access, "see who is tied to a provider");
  return rows(
    db(),
    sql`select issuer, count(distinct p.id) as people from provider_tie t join person tied on tied.id = t.person_id
        join person p on p.id = coalesce(tied.merged_into, tied.id) where not p.deleted group by 1 order by 1`,
  );
}

/** A person's ties, or everyone's to one provider, as when it has given them all new subjects. */
export type Untie = { personId: number; issuer?: string } | { personId?: undefined; issuer: string };

/** It signs those people out, since whoever used the tie may not have been them. The session `keep` stays. */
export async function untie(
  access: Access,
  { personId, issuer }: Untie,
  { keep = 0, dryRun }: { keep?: number; dryRun?: boolean } = {},
): Promise<void> {
  requireSysadmin(access, "remove a tie to a provider");
  requireWritable(access);
  if (dryRun) return;
  const which = allOf([
    personId && sql`t.person_id = any(${recordsOf(personId)})`,
    issuer !== undefined && sql`t.issuer = ${issuer}`,
  ]);
  await inTransaction(async (tx) => {
    const removed = await rows<{ id: number; issuer: string }>(
      tx,
      sql`delete from provider_tie t using person p where p.id = t.person_id and ${which} returning coalesce(p.merged_into, p.id) as id, t.issuer`,
    );
    if (removed.length === 0) return;
    const ids = new Set(removed.map(({ id }) => id));
    await tx.execute(sql`delete from session where person_id = any(${ints(ids)}) and id <> ${keep}`);
    const detail = personId ? removed.map((tie) => tie.issuer).join(", ") : `${issuer}, for ${countedPeople(ids.size)}`;
    await recordEvent(tx, { kind: "credential.untied", personId, actorId: access.actor.personId, detail });
  });
}
