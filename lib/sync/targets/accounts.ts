// People's accounts at a target. It uses one that is there, and edits and deactivates only those that it made.

import { createHash } from "node:crypto";
import { type SQL, sql } from "drizzle-orm";
import { db, inTransaction } from "@/db/connection";
import type { remoteAccount } from "@/db/schema/targets";
import { firstRow, ints, json, rows } from "@/db/sql";
import { loginOf } from "@/lib/model/person";
import { type FarSide, type Found, Rejected, type Someone } from "./kind";
import { isRejected, orRejection, type Push } from "./push";
import { failedWith, SETTLED } from "./store";

/** `isWanted` is whether they should be in any group there. */
export type Account = Someone &
  Pick<typeof remoteAccount.$inferSelect, "personId" | "remoteId" | "creating" | "sent"> & {
    isMade: boolean | null;
    isWanted: boolean;
  };

const SOMEONE = sql`p.uuid, p.email, p.username, p.first_name, p.last_name, p.display_name`;

export const someoneOf = ({ uuid, email, username, firstName, lastName, displayName }: Someone): Someone => ({
  uuid,
  email,
  username,
  firstName,
  lastName,
  displayName,
});

const hasRows = (which: SQL): SQL =>
  sql`exists (select from mirrored_member m where (m.person_id, m.target_id) = (a.person_id, a.target_id) and ${which})`;

/** Of the people `p` that pass, whether or not they have a row `a` yet. */
export const loadAccounts = (targetId: number, which: SQL): Promise<Account[]> =>
  rows<Account>(
    db(),
    sql`select p.id as person_id, ${SOMEONE}, a.remote_id, a.is_made, a.creating, a.sent,
               exists (select from mirrored_member m where m.person_id = p.id and m.target_id = ${targetId} and m.is_wanted) as is_wanted
        from person p left join remote_account a on a.person_id = p.id and a.target_id = ${targetId} where ${which} order by p.id`,
  );

const INACTIVE = "inactive";

const digestOf = (account: Account): string =>
  account.isWanted
    ? createHash("sha256")
        .update(JSON.stringify(someoneOf(account)))
        .digest("base64url")
        .slice(0, 16)
    : INACTIVE;

export const isOutdated = (account: Account): boolean => !!account.isMade && account.sent !== digestOf(account);

const setAccount = (push: Push, { personId }: Account, settings: SQL): Promise<void> =>
  push.update("remote_account", settings, sql`person_id = ${personId}`);

const ABSENT = new Rejected("No account was found there.");

/**
 * Finds or makes the accounts of people who are to be added, for as long as `hasTime` says. Gives, for each that it got
 * to, the account's id or why there is none.
 */
export async function ensureAccounts(
  push: Push,
  far: FarSide,
  accounts: Account[],
  hasTime: () => boolean,
): Promise<Map<number, string | Rejected>> {
  const results = new Map<number, string | Rejected>();
  const unknown = accounts.filter(({ remoteId }) => !remoteId);
  if (unknown.length > 0)
    await db().execute(sql`insert into remote_account (target_id, person_id)
      select ${push.target.id}, unnest(${ints(unknown.map(({ personId }) => personId))}) on conflict do nothing`);

  const found = new Map<Account, Found | Rejected | undefined>();
  for (const account of accounts) {
    const isReady = account.remoteId && !isOutdated(account);
    if (!isReady && !found.has(account) && results.size > 0 && !hasTime()) continue;
    push.subject = { personId: account.personId };
    if (!account.remoteId && !found.has(account)) {
      const some = unknown.slice(unknown.indexOf(account)).slice(0, far.peopleAtOnce);
      const answers = await orRejection(far.findPeople(some.map(someoneOf)));
      for (const [index, each] of some.entries()) found.set(each, isRejected(answers) ? answers : answers[index]);
    }
    results.set(account.personId, await orRejection(ensureAccount(push, far, account, found.get(account))));
  }
  return results;
}

async function ensureAccount(
  push: Push,
  far: FarSide,
  account: Account,
  found: Found | Rejected | undefined,
): Promise<string> {
  if (!account.remoteId) await recoverLost(push, far, account, found);
  if (!account.remoteId) {
    if (isRejected(found)) throw found;
    await (found ? link(push, account, found.id, false) : create(push, far, account));
  }
  await bringUpToDate(push, far, account);
  return account.remoteId ?? "";
}

/** An account that was being made when the answer was lost is Muster's, though the person's logins may have changed since. */
async function recoverLost(push: Push, far: FarSide, account: Account, byLoginsNow?: Found | Rejected): Promise<void> {
  if (!account.creating) return;
  const isSame = account.creating.email === account.email && account.creating.username === account.username;
  const [found] =
    isSame && byLoginsNow ? [byLoginsNow] : await far.findPeople([{ ...someoneOf(account), ...account.creating }]);
  if (isRejected(found)) throw found;
  const isOthers = found && (await holderOf(push, found.id));
  if (found && !isOthers && (found.mark ?? account.uuid) === account.uuid) await link(push, account, found.id, true);
  else await setAccount(push, account, sql`creating = null`);
}

async function create(push: Push, far: FarSide, account: Account): Promise<void> {
  if (!far.accounts) {
    await setAccount(push, account, sql`is_absent = true`);
    throw ABSENT;
  }
  const { email, username } = account;
  // Due, so that it is looked for even if the person has left by then.
  await setAccount(push, account, sql`creating = ${json({ email, username })}, due_at = now()`);
  const id = await far.accounts.create(someoneOf(account));
  push.summary.peopleCreated++;
  await link(push, account, id, true, digestOf(account));
}

type Holder = { personId: number; isMade: boolean; isFree: boolean; email: string | null; username: string | null };

const holderOf = ({ target }: Push, remoteId: string): Promise<Holder | undefined> =>
  firstRow<Holder>(
    db(),
    sql`select a.person_id, a.is_made, p.email, p.username, (p.deleted or not a.is_made) and not ${hasRows(sql`true`)} as is_free
        from remote_account a join person p on p.id = a.person_id where a.target_id = ${target.id} and a.remote_id = ${remoteId}`,
  );

/** An account passes on from a record that was deleted or merged, once that is out of every group there. */
async function link(
  push: Push,
  account: Account,
  remoteId: string,
  isMade: boolean,
  sent: string | null = null,
): Promise<void> {
  const { id } = push.target;
  const holder = await holderOf(push, remoteId);
  if (holder && !holder.isFree)
    throw new Rejected(`The account that has their login there is that of ${loginOf(holder)}.`);
  Object.assign(account, { remoteId, sent, isMade: isMade || !!holder?.isMade });
  await inTransaction(async (tx) => {
    if (holder)
      await tx.execute(sql`delete from remote_account where target_id = ${id} and person_id = ${holder.personId}`);
    await tx.execute(sql`
      update remote_account set remote_id = ${remoteId}, is_made = ${account.isMade}, sent = ${sent}, creating = null, is_absent = false,
        let_go_at = null, tries = 0, error = null, due_at = ${account.isMade && !sent ? sql`now()` : null}
      where target_id = ${id} and person_id = ${account.personId}`);
  });
}

async function bringUpToDate(push: Push, far: FarSide, account: Account): Promise<void> {
  if (!isOutdated(account) || !account.remoteId || !far.accounts) return;
  await setAccount(push, account, sql`sent = null, due_at = now()`);
  await far.accounts.update(account.remoteId, account.isWanted ? someoneOf(account) : undefined);
  push.summary.peopleChanged++;
  await setAccount(push, account, sql`sent = ${digestOf(account)}`);
}

/** Forgets those of these accounts that are gone there, so that their people are looked for and added afresh. */
export async function forgetAccounts(push: Push, remoteIds: SQL): Promise<void> {
  const { id } = push.target;
  await db().execute(sql`
    with gone as (update remote_account set remote_id = null, is_made = false, sent = null where target_id = ${id} and remote_id = any(${remoteIds}) returning person_id)
    update mirrored_member set due_at = now() where target_id = ${id} and person_id in (select * from gone)`);
}

/** Of these people, those who should now be in no group there have their accounts deactivated, or are let go of. */
export const markLeavers = (targetId: number, personIds: number[]): SQL => sql`
  update remote_account a set due_at = case when is_made or creating is not null then now() end, is_absent = false,
    let_go_at = case when not is_made and creating is null and not ${hasRows(sql`true`)} then now() end
  where target_id = ${targetId} and person_id = any(${ints(personIds)}) and not ${hasRows(sql`m.is_wanted`)}`;

/** One account that is due: edits it, deactivates it, or finds out whether it was made. Says whether there was one. */
export async function pushAccount(push: Push, far: FarSide): Promise<boolean> {
  const next = sql`(select person_id from remote_account a where ${push.isDue("a")} and ${push.personIsLeft} order by tries limit 1)`;
  const [account] = await loadAccounts(push.target.id, sql`p.id = ${next}`);
  if (!account) return false;
  push.subject = { personId: account.personId };
  const work = async (): Promise<void> => {
    if (!account.remoteId) await recoverLost(push, far, account);
    await bringUpToDate(push, far, account);
  };
  const failure = await orRejection(work());
  const isOut = sql`not exists (select from mirrored_member m where m.person_id = ${account.personId} and m.target_id = ${push.target.id})`;
  const settled = sql`${SETTLED}, let_go_at = case when ${isOut} then coalesce(let_go_at, now()) end`;
  await setAccount(push, account, failure ? failedWith(failure.message) : settled);
  return true;
}
