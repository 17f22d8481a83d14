// Whom an identity signs in as. Nothing here writes, so a test sign-in asks the same as a real one.

import { sql } from "drizzle-orm";
import { db } from "@/db/connection";
import { lower } from "@/db/letter-case";
import { firstRow, rows, texts } from "@/db/sql";
import { recordsOf } from "@/lib/access/access";
import { keyOf } from "@/lib/base/normalize";
import type { PersonFields } from "@/lib/model/intents/people";
import { UUID } from "@/lib/model/refs";
import { readSettings } from "@/lib/model/settings";
import { domainOf, type Identity, type Refused } from "./identity";

export type Match = { personId: number; isTied: boolean } | { create: PersonFields } | Refused;

type Candidate = { id: number; active: boolean; email: string | null };

/** A record that was deactivated before it was merged does not come to life. */
export function tiedPerson({ issuer, subject }: Pick<Identity, "issuer" | "subject">): Promise<Candidate | undefined> {
  return firstRow(
    db(),
    sql`select p.id, p.email, p.active and tied.active as active from provider_tie t join person tied on tied.id = t.person_id
        join person p on p.id = coalesce(tied.merged_into, tied.id) where t.issuer = ${issuer} and t.subject = ${subject} and not p.deleted`,
  );
}

export async function matchOf(identity: Identity): Promise<Match> {
  const tied = await tiedPerson(identity);
  if (tied) return barred(identity, tied) ?? { personId: tied.id, isTied: true };

  const { claim, values, named } = identity.match;
  if (values.length === 0) return { refused: "noClaim", detail: `It is ${claim}.` };
  const trusted = named ? values : identity.verified;
  if (trusted.length === 0) return { refused: identity.doubt ?? "unverified" };

  const [person, another] = await peopleFitting(trusted, named);
  if (another) return { refused: "ambiguous" };
  if (!person) return newcomer(identity, trusted);
  // A login can pass to someone new, so a person who is tied to one subject is never given to another.
  const isTaken = await firstRow(
    db(),
    sql`select 1 from provider_tie where issuer = ${identity.issuer} and person_id = any(${recordsOf(person.id)})`,
  );
  return (
    barred(identity, person) ??
    (isTaken ? { refused: "otherSubject", personId: person.id } : { personId: person.id, isTied: false })
  );
}

function barred(
  { domains, match }: Identity,
  { id, active, email }: Omit<Candidate, "id"> & { id?: number },
): Refused | undefined {
  if (!active) return { refused: "deactivated", personId: id };
  const claimed = match.values.flatMap((value) => domainOf(value) ?? []);
  const theirs = claimed.length > 0 ? claimed : [domainOf(email ?? "") ?? ""];
  return domains.length === 0 || theirs.every((domain) => domains.includes(domain))
    ? undefined
    : { refused: "domain", personId: id };
}

const plainly = (login: string | null): string | undefined => login?.normalize("NFC").toLowerCase();

/** An other address, or a login that only folds to the same key, is not the provider's. An address must be the address. */
async function peopleFitting(values: string[], byAnyLogin: boolean): Promise<Candidate[]> {
  const wanted = new Set(values.map(plainly));
  const byLogin = await rows<Candidate & { username: string | null }>(
    db(),
    sql`select id, active, email, username from person where id in (select person_id from login where key = any(${texts(values.map(keyOf))}))`,
  );
  const found = byLogin.filter(
    ({ email, username }) => wanted.has(plainly(email)) || (byAnyLogin && wanted.has(plainly(username))),
  );
  if (!byAnyLogin) return found;
  // An opaque id may heed case. A uuid and a scoped identifier do not.
  const caseless = values
    .map((value) => value.toLowerCase())
    .filter((value) => UUID.test(value) || value.includes("@"));
  const byId = await rows<Candidate>(
    db(),
    sql`select id, active, email from person where not deleted and exists (
          select from unnest(array[external_id, extras #>> '{scimLink,externalId}']) given
          where given = any(${texts(values)}) or ${lower(sql`given`)} = any(${texts(caseless)}))`,
  );
  return [...new Map([...found, ...byId].map((person) => [person.id, person])).values()];
}

const ADDRESS_CLAIMS = ["email", "mail"];
const ID_CLAIMS = ["sub", "oid", "subject-id", "pairwise-id"];

/** They get no address that the provider does not vouch for, or they could claim one before its owner is imported. */
async function newcomer(identity: Identity, [value = ""]: string[]): Promise<Match> {
  const { claim } = identity.match;
  const email = ADDRESS_CLAIMS.includes(claim) ? value : identity.verified[0];
  const isId = ID_CLAIMS.includes(claim);
  const needsUsername = isId ? !email : plainly(value) !== plainly(email ?? null);
  const create = {
    ...identity.names,
    email,
    username: needsUsername ? value : undefined,
    externalId: isId ? value : undefined,
  };
  const isInDomain = !barred(identity, { active: true, email: email ?? null });
  if (!isInDomain && domainOf(value)) return { refused: "domain" };
  if (!(await readSettings(db())).oidcCreatesPeople) return { refused: "nobody" };
  if (!isInDomain) return { refused: "domain" };
  const keys = [create.email, create.username].flatMap((login) => (login ? keyOf(login) : []));
  const holder = await firstRow<{ id: number }>(
    db(),
    sql`select coalesce(person_id, other_of) as id from login where key = any(${texts(keys)})`,
  );
  return holder
    ? { refused: "notCreated", detail: "Someone has, or once had, the same login.", personId: holder.id }
    : { create };
}
