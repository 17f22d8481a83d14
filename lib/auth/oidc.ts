import { sql } from "drizzle-orm";
import { z } from "zod";
import { db } from "@/db/connection";
import { firstRow } from "@/db/sql";
import { Flag, Text } from "@/lib/base/lenient";
import { keyOf } from "@/lib/base/normalize";
import { operator } from "@/lib/model/actor";
import { readSettings } from "@/lib/model/settings";
import { submitIntents } from "@/lib/write/submit";

const Claims = z.object({
  sub: z.string().min(1),
  email: Text,
  email_verified: Flag.catch(false),
  given_name: Text,
  family_name: Text,
});

/** The person whom a provider's claims are about, if they may sign in. The claims have been verified already. */
export async function personOfClaims(issuer: string, raw: unknown): Promise<number | undefined> {
  const claims = Claims.safeParse(raw).data;
  if (!claims) return undefined;
  const identity = sql`oidc_issuer = ${issuer} and oidc_subject = ${claims.sub}`;
  const known = await firstRow<{ id: number; active: boolean }>(
    db(),
    // A tie stays with a merged record, so that an undo finds it there. One that was deactivated does not come to life.
    sql`select p.id, p.active and tied.active as active from account a join person tied on tied.id = a.person_id
        join person p on p.id = coalesce(tied.merged_into, tied.id) where ${identity} and not p.deleted`,
  );
  if (known) return known.active ? known.id : undefined;
  if (!claims.email || !claims.email_verified) return undefined;

  const id = await personWithEmail(claims.email, { firstName: claims.given_name, lastName: claims.family_name });
  if (!id) return undefined;
  // Whoever had this subject before has been deleted.
  await db().execute(
    sql`update account set oidc_issuer = null, oidc_subject = null where ${identity} and person_id <> ${id}`,
  );
  // An address can pass to someone new, so a person who is tied to one subject is never given to another.
  const tied = await firstRow(
    db(),
    sql`insert into account as a (person_id, oidc_issuer, oidc_subject) values (${id}, ${issuer}, ${claims.sub})
        on conflict (person_id) do update set oidc_issuer = excluded.oidc_issuer, oidc_subject = excluded.oidc_subject
        where a.oidc_issuer is distinct from excluded.oidc_issuer or a.oidc_subject = excluded.oidc_subject returning person_id`,
  );
  return tied ? id : undefined;
}

async function personWithEmail(
  email: string,
  names: { firstName?: string; lastName?: string },
): Promise<number | undefined> {
  const person = await firstRow<{ id: number; active: boolean; email: string | null }>(
    db(),
    sql`select p.id, p.active, p.email from login l join person p on p.id = coalesce(l.person_id, l.other_of) where l.key = ${keyOf(email)}`,
  );
  // By the address alone: an other address, a username that looks like one, or one that only folds to it, is not that mailbox.
  if (person)
    return person.active && person.email?.toLowerCase() === email.normalize("NFC").toLowerCase()
      ? person.id
      : undefined;
  if (!(await readSettings(db())).oidcCreatesPeople) return undefined;
  return (
    (await submitIntents(operator("oidc"), [{ type: "person.create", fields: { email, ...names } }])).subjects[0] ||
    undefined
  );
}
