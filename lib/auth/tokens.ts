import { type SQL, sql } from "drizzle-orm";
import { z } from "zod";
import type { Reader } from "@/db/connection";
import { db, inTransaction, noticeReadOnly, type Transaction } from "@/db/connection";
import { token } from "@/db/schema/credentials";
import { firstRow, rows } from "@/db/sql";
import type { Access } from "@/lib/access/access";
import { requireConsole, requireSysadmin } from "@/lib/access/policy";
import { parseInstant } from "@/lib/base/dates";
import { keyOf } from "@/lib/base/normalize";
import type { Actor, Door } from "@/lib/model/actor";
import { ROOT_ID } from "@/lib/model/folder";
import { refuse } from "@/lib/model/problems";
import { Id } from "@/lib/model/refs";
import { checkText } from "@/lib/model/values";
import { readFolder } from "@/lib/read/folders/read";
import { readPerson } from "@/lib/read/people/read";
import { recordEvent } from "@/lib/write/security-event";
import { digest, newSecret } from "./secrets";

export const NewToken = z.object({
  name: z.string(),
  /** Left out, it is one's own. */
  personId: Id.optional(),
  readOnly: z.boolean(),
  folderId: Id.optional(),
  forLdap: z.boolean().optional(),
  /** The last day on which it works. */
  expires: z.string().optional(),
});
export type NewToken = z.infer<typeof NewToken>;

/** One's own tokens, or anyone's for a sysadmin. */
function ownerOf(access: Access, personId: number | undefined): number {
  const self = requireConsole(access);
  if (personId && personId !== self) requireSysadmin(access, "manage other people’s tokens");
  return personId ?? self;
}

export const newToken = (): string => `muster_${newSecret()}`;

/** Returns the token itself, which is never shown again. */
export async function createToken(
  access: Access,
  { name, personId, readOnly, folderId, forLdap, expires }: NewToken,
): Promise<string> {
  const owner = await readPerson(access, ownerOf(access, personId));
  if (folderId) await readFolder(access, { id: folderId });
  const expiresAt = expires
    ? (parseInstant(expires, "end", access.settings.timeZone) ?? refuse("date.invalid", { value: expires }, "expires"))
    : null;
  if (expiresAt && Date.parse(expiresAt) <= Date.now())
    refuse("input.invalid", { reason: "That day has passed. Choose a later one, or none." }, "expires");
  const secret = newToken();
  const row = {
    personId: owner.id,
    name: checkText("name", name, { label: "name", required: true }),
    readOnly,
    forLdap,
    folderId: folderId === ROOT_ID ? null : folderId,
    expiresAt,
  };
  await inTransaction((tx) => storeToken(tx, secret, row, access.actor.personId));
  return secret;
}

export async function storeToken(
  tx: Reader & Pick<Transaction, "insert">,
  secret: string,
  row: Omit<typeof token.$inferInsert, "hash">,
  actorId: number | null = null,
): Promise<void> {
  await tx.insert(token).values({ ...row, hash: digest(secret) });
  const detail = `${row.name}${row.readOnly ? " (read-only)" : ""}`;
  await recordEvent(tx, { kind: "token.created", personId: row.personId, actorId, detail });
}

export type TokenRow = {
  id: number;
  name: string;
  readOnly: boolean;
  forLdap: boolean;
  folder: string | null;
  createdAt: string;
  expiresAt: string | null;
  usedAt: string | null;
  expired: boolean;
};

export async function listTokens(access: Access, personId?: number): Promise<TokenRow[]> {
  return rows<TokenRow>(
    db(),
    sql`select t.id, t.name, t.read_only, t.for_ldap, f.path as folder, t.created_at, t.expires_at, t.used_at, coalesce(t.expires_at <= now(), false) as expired
        from token t left join folder f on f.id = t.folder_id where t.person_id = ${ownerOf(access, personId)} order by t.id desc`,
  );
}

export async function revokeToken(access: Access, id: number): Promise<void> {
  const self = requireConsole(access);
  await inTransaction(async (tx) => {
    const revoked = await firstRow<{ personId: number; name: string }>(
      tx,
      sql`delete from token where id = ${id} and (${access.sysadmin} or person_id = ${self}) returning person_id, name`,
    );
    const { personId, name } = revoked ?? refuse("token.notFound", {});
    await recordEvent(tx, { kind: "token.revoked", personId, actorId: self, detail: name });
  });
}

export const actorOfToken = (secret: string, door: Door): Promise<Actor | undefined> =>
  actorWhere(sql`t.hash = ${digest(secret)}`, door);

/** A bind signs in to whatever asked, so the token must be the named person's, and a limited one must have been made for it. */
export const actorOfLdapToken = (login: string, secret: string): Promise<Actor | undefined> =>
  actorWhere(
    sql`t.hash = ${digest(secret)} and (t.for_ldap or (not t.read_only and t.folder_id is null))
        and t.person_id = (select person_id from login where key = ${keyOf(login)})`,
    "ldap",
  );

/** For a caller who has shown in another way that they hold the token. */
export const actorOfTokenId = (id: number, door: Door): Promise<Actor | undefined> =>
  actorWhere(sql`t.id = ${id}`, door);

async function actorWhere(which: SQL, door: Door): Promise<Actor | undefined> {
  const found = await firstRow<{
    id: number;
    personId: number;
    readOnly: boolean;
    folderId: number | null;
    isFresh: boolean | null;
  }>(
    db(),
    sql`select t.id, t.person_id, t.read_only, t.folder_id, t.used_at > now() - interval '1 minute' as is_fresh
        from token t join person p on p.id = t.person_id
        where ${which} and (t.expires_at is null or t.expires_at > now()) and p.active and not p.deleted`,
  );
  if (!found) return undefined;
  // To the minute, so that a busy script does not write with every read.
  // A database that cannot note it must still answer.
  if (!found.isFresh)
    await db()
      .execute(
        sql`update token set used_at = now() where id = (select id from token where id = ${found.id} for no key update skip locked)`,
      )
      .catch(noticeReadOnly);
  return { personId: found.personId, door, tokenId: found.id, readOnly: found.readOnly, folderId: found.folderId };
}
