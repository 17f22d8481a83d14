import { sql } from "drizzle-orm";
import { db, inTransaction, type Reader } from "@/db/connection";
import { firstRow } from "@/db/sql";
import type { Access } from "@/lib/access/access";
import { requireConsole, requireSysadmin } from "@/lib/access/policy";
import { publicUrl } from "@/lib/base/environment";
import { log } from "@/lib/base/log";
import { keyOf } from "@/lib/base/normalize";
import { refuse } from "@/lib/model/problems";
import { LOGIN, NAME } from "@/lib/read/people/person-sql";
import { hashPassword, storePassword } from "./passwords";
import { digest, newSecret } from "./secrets";

export const LINK_HOURS = { setup: 7 * 24, invitation: 7 * 24, reset: 2 } as const;
export type Purpose = keyof typeof LINK_HOURS;

/** The caller decides who may be handed the address. */
export async function makeLink(purpose: Purpose, personId: number | null): Promise<string> {
  const key = newSecret();
  await db().execute(
    sql`insert into link values (${digest(key)}, ${personId}, ${purpose}, now() + make_interval(hours => ${LINK_HOURS[purpose]}))`,
  );
  return `${publicUrl()}/${purpose === "setup" ? "setup" : "set-password"}?key=${key}`;
}

/** A link to set a password, for a sysadmin or the operator to pass on. */
export async function signInLink(access: Access, who: { id: number } | { login: string }): Promise<string> {
  requireSysadmin(access, "hand out sign-in links");
  if (access.actor.personId !== null) requireConsole(access);
  const which = "id" in who ? sql`${who.id}` : sql`(select person_id from login where key = ${keyOf(who.login)})`;
  const person = await firstRow<{ id: number; active: boolean }>(
    db(),
    sql`select id, active from person where id = ${which} and not deleted`,
  );
  if (!person) return refuse("person.notFound", { person: "id" in who ? `#${who.id}` : who.login });
  if (!person.active)
    refuse("input.invalid", { reason: "That person is deactivated, and so cannot sign in. Reactivate them first." });
  log("link", { actor: access.actor.personId, person: person.id });
  return makeLink("invitation", person.id);
}

export type LinkView = { purpose: Purpose; name: string | null; login: string | null };

/** Looking does not use the link up, since mail scanners open links before people do. */
export function readLink(key: string): Promise<LinkView | undefined> {
  return firstRow<LinkView>(
    db(),
    sql`select l.purpose, ${NAME} as name, ${LOGIN} as login from link l left join person p on p.id = l.person_id where l.hash = ${digest(key)} and l.expires_at > now()`,
  );
}

/** Uses the link up, and returns whose it was: null for the set-up link. */
export async function spendLink(tx: Reader, key: string): Promise<number | null> {
  const link = await firstRow<{ personId: number | null }>(
    tx,
    sql`delete from link where hash = ${digest(key)} and expires_at > now() returning person_id`,
  );
  return link ? link.personId : refuse("link.invalid", {});
}

/** Returns the login to sign in with. */
export async function setPasswordByLink(key: string, password: string): Promise<string> {
  const login = (await readLink(key))?.login ?? refuse("link.invalid", {});
  const passwordHash = await hashPassword(password);
  await inTransaction(async (tx) =>
    storePassword(tx, (await spendLink(tx, key)) ?? refuse("link.invalid", {}), passwordHash),
  );
  return login;
}
