import type { SQL } from "drizzle-orm";
import { sql } from "drizzle-orm";
import { db, inTransaction, type Reader } from "@/db/connection";
import { firstRow } from "@/db/sql";
import type { Access } from "@/lib/access/access";
import { requireConsole, requireSysadmin } from "@/lib/access/policy";
import { publicUrl } from "@/lib/base/environment";
import { log } from "@/lib/base/log";
import { keyOf } from "@/lib/base/normalize";
import { passwordsAreOn } from "@/lib/base/sign-in-settings";
import { refuse } from "@/lib/model/problems";
import { LOGIN, NAME } from "@/lib/read/people/person-sql";
import { recordEvent } from "@/lib/write/security-event";
import { clearFactors } from "./factors/manage";
import { hashPassword, storePassword } from "./passwords";
import { digest, newSecret } from "./secrets";
import type { Admission } from "./sessions";

/** An `invitation` and a `reset` are mailed. A sysadmin is shown a `handed` link, and the operator a `recovery` one. */
export const LINK_HOURS = { setup: 7 * 24, invitation: 7 * 24, reset: 2, handed: 7 * 24, recovery: 7 * 24 } as const;
export type Purpose = keyof typeof LINK_HOURS;

/** The caller decides who may be handed the address. */
export async function makeLink(purpose: Purpose, personId: number | null): Promise<string> {
  const key = newSecret();
  await db().execute(
    sql`insert into link values (${digest(key)}, ${personId}, ${purpose}, now() + make_interval(hours => ${LINK_HOURS[purpose]}))`,
  );
  return `${publicUrl()}/${purpose === "setup" ? "setup" : "set-password"}?key=${key}`;
}

/** A link for a sysadmin or the operator to pass on. It sets a password, or where those are off signs in. */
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
  const actorId = access.actor.personId;
  log("link", { actor: actorId, person: person.id });
  await recordEvent(db(), {
    kind: "credential.linkMade",
    personId: person.id,
    actorId,
    detail: actorId ? "" : "By the operator",
  });
  return makeLink(actorId ? "handed" : "recovery", person.id);
}

/** With passwords off a mailbox is no way in, so neither is a link that was mailed before. */
const isOpen = (key: string): SQL =>
  sql`l.hash = ${digest(key)} and l.expires_at > now() and (${passwordsAreOn()} or l.purpose not in ('invitation', 'reset'))`;

export type LinkView = { purpose: Purpose; name: string | null; login: string | null };

/** Looking does not use the link up, since mail scanners open links before people do. */
export function readLink(key: string): Promise<LinkView | undefined> {
  return firstRow<LinkView>(
    db(),
    sql`select l.purpose, ${NAME} as name, ${LOGIN} as login from link l left join person p on p.id = l.person_id where ${isOpen(key)}`,
  );
}

/** Uses the link up, and returns whose it was: null for the set-up link. */
export async function spendLink(tx: Reader, key: string): Promise<number | null> {
  const link = await firstRow<{ personId: number | null }>(
    tx,
    sql`delete from link l where ${isOpen(key)} returning person_id`,
  );
  return link ? link.personId : refuse("link.invalid", {});
}

/**
 * Sets the password, unless those are off. The operator's link is the way back in, so it also removes the person's second
 * factors. After any other, they are still asked for theirs.
 */
export async function admitByLink(key: string, password = ""): Promise<Admission> {
  const { purpose } = (await readLink(key)) ?? refuse("link.invalid", {});
  const passwordHash = passwordsAreOn() && (await hashPassword(password));
  return inTransaction(async (tx) => {
    const personId = (await spendLink(tx, key)) ?? refuse("link.invalid", {});
    if (!passwordHash) return { personId, method: "link" };
    await storePassword(tx, personId, passwordHash, "By a link");
    if (purpose !== "recovery") return { personId, method: "password" };
    await clearFactors(tx, personId, null);
    return { personId, method: "link" };
  });
}
