// Passwords and tokens that an API gives to people as it creates them.
import { sql } from "drizzle-orm";
import type { Reader } from "@/db/connection";
import { ints, rows, texts } from "@/db/sql";
import type { Access } from "@/lib/access/access";
import { requireSysadmin } from "@/lib/access/policy";
import { refuse } from "@/lib/model/problems";
import type { ChangeRequest } from "@/lib/write/submit";
import { hashPassword } from "./passwords";
import { digest } from "./secrets";

export type FirstCredentials = { passwordHash: string; tokenHash: string | null };

/** Call it before the change, so that no lock is held while a password is hashed. */
export async function firstCredentials(access: Access, password: string, token?: string): Promise<FirstCredentials> {
  requireSysadmin(access, "give someone a password or a token");
  return { passwordHash: await hashPassword(password), tokenHash: token ? digest(token) : null };
}

/** A change's `beforeCommit`, where `byItem[i]` is for the person whom item `i` creates. Nobody else's are touched. */
export function storingCredentials(byItem: (FirstCredentials | undefined)[]): ChangeRequest["beforeCommit"] {
  return async (tx, { rowId, subjects }) => {
    const given = byItem.flatMap((each, item) => (each && subjects[item] ? [{ ...each, id: subjects[item] }] : []));
    if (rowId && given.length > 0) await store(tx, rowId, given);
  };
}

async function store(tx: Reader, changeId: number, given: (FirstCredentials & { id: number })[]): Promise<void> {
  const created = sql`
    from unnest(${ints(given.map(({ id }) => id))}, ${texts(given.map(({ passwordHash }) => passwordHash))},
                ${texts(given.map(({ tokenHash }) => tokenHash))}) given(id, password_hash, token_hash)
    join person p using (id) where p.created_by = ${changeId}`;
  await tx.execute(sql`insert into account (person_id, password_hash) select id, password_hash ${created}`);
  const tokens = await rows(
    tx,
    sql`insert into token (hash, person_id, name) select token_hash, id, 'Given with the account' ${created}
        and token_hash is not null on conflict do nothing returning id`,
  );
  await tx.execute(sql`insert into security_event (kind, person_id, actor_id, detail)
    select kind, id, (select actor_id from change where id = ${changeId}), 'Given with the account'
    from (select id, unnest(array['credential.passwordSet', case when token_hash is not null then 'token.created' end]) as kind ${created}) events
    where kind is not null`);
  if (tokens.length < given.filter(({ tokenHash }) => tokenHash).length)
    refuse("input.invalid", { reason: "That key cannot be used. Choose another." }, "apiKey");
}
