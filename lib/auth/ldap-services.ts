// The accounts by which hosts and applications read LDAP. Each is a plain user with `read` on some folders, and a token.

import { sql } from "drizzle-orm";
import { z } from "zod";
import { db } from "@/db/connection";
import { rows } from "@/db/sql";
import type { Access } from "@/lib/access/access";
import { requireConsole, requireSysadmin } from "@/lib/access/policy";
import { tidy } from "@/lib/base/normalize";
import { refuse } from "@/lib/model/problems";
import { Id } from "@/lib/model/refs";
import { requireApplied, submit } from "@/lib/write/submit";
import { newToken, storeToken } from "./tokens";

export const NewService = z.object({ username: z.string(), folderIds: z.array(Id).min(1).max(100) });
export type NewService = z.infer<typeof NewService>;

/** The person and their rights are one change. The token is never shown again. */
export async function createLdapService(
  access: Access,
  { username: given, folderIds }: NewService,
): Promise<{ username: string; token: string }> {
  requireSysadmin(access, "make a service account");
  const actorId = requireConsole(access);
  const username = tidy(given);
  // It is pasted into other programs' settings, where anything else would need quoting.
  if (!/^[a-z0-9][a-z0-9._-]{0,63}$/.test(username))
    refuse("input.invalid", { reason: "Use small letters, digits, dots, hyphens and underscores." }, "username");
  const token = newToken();
  const outcome = await submit(access.actor, {
    items: [
      { intents: [{ type: "person.create", fields: { username } }] },
      {
        intents: folderIds.map((id) => ({
          type: "grant.give",
          on: { folder: { id } },
          holder: { username },
          privilege: "read",
        })),
      },
    ],
    beforeCommit: (tx, { subjects: [personId = 0] }) =>
      storeToken(tx, token, { personId, name: "LDAP", readOnly: true, forLdap: true }, actorId),
  });
  requireApplied(outcome);
  return { username, token };
}

export type LdapService = { id: number; name: string; active: boolean; folders: string[]; usedAt: string | null };

/** Everyone who has a token for LDAP and no mailbox, which tells a service from a person. */
export async function listLdapServices(access: Access): Promise<LdapService[]> {
  requireSysadmin(access, "see the service accounts");
  return rows<LdapService>(
    db(),
    sql`select p.id, p.username as name, p.active, max(t.used_at) as used_at,
               array(select f.path from access_grant a join folder f on f.id = a.folder_id
                     where a.holder_id = p.id and a.privilege in ('read', 'admin') and a.removed_by is null order by 1) as folders
        from token t join person p on p.id = t.person_id where t.for_ldap and p.email is null and not p.deleted group by p.id order by p.sort_key`,
  );
}
