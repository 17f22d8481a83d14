// Gives groups and people the numbers, homes and shells that they lack.
import { sql } from "drizzle-orm";
import { group } from "@/db/schema/groups";
import { person } from "@/db/schema/people";
import { batches, ints, json, rows, texts } from "@/db/sql";
import type { Person } from "@/lib/model/person";
import { hasFitUsername } from "@/lib/model/posix";
import type { Settings } from "@/lib/model/settings";
import { updateAll } from "@/lib/write/store/bulk";
import type { OpenChange } from "@/lib/write/store/open-change";
import { type Chosen, freshNumbers, recordChosen } from "./ledger";

export async function numberGroups(change: OpenChange, ids: number[], { firstPosixNumber }: Settings): Promise<void> {
  const numbers = await freshNumbers(change, firstPosixNumber, ids.length);
  const given = ids.map((id, index) => ({ id, gidNumber: numbers[index] ?? 0 }));
  await updateAll(change.tx, group, given, (row) => row);
  await recordChosen(
    change,
    given.map(({ id, gidNumber }) => ({
      number: gidNumber,
      kind: "gid",
      holderId: id,
      countedFrom: firstPosixNumber,
      broughtBy: null,
    })),
  );
  await recordFilled(change, "group", given);
}

type Account = Pick<Person, "id" | "username" | "uidNumber" | "gidNumber" | "homeDirectory" | "loginShell">;

/** Of the gid that equals the person's uid: who has it, if anyone. `broughtBy` is as the ledger has it for the uid. */
type Found = Account & { gidHolder: number | null; broughtBy: number | null };

export async function completeAccounts(change: OpenChange, ids: number[], settings: Settings): Promise<void> {
  if (ids.length === 0) return;
  const { tx, changeId } = change;
  const { firstPosixNumber: first, homesFolder, defaultShell } = settings;
  // As strong a lock as any edit takes, or a change that had already read the person would write the blanks back.
  const found = await rows<Found>(
    tx,
    sql`select id, username, uid_number, gid_number, home_directory, login_shell,
               (select holder_id from posix_number where number = p.uid_number and kind in ('gid', 'shared') order by kind limit 1) as gid_holder,
               (select brought_by from posix_number where number = p.uid_number and kind = 'uid') as brought_by
        from person p where id = any(${ints(ids)}) order by id for update of p`,
  );
  const needsFresh = ({ id, uidNumber, gidNumber, gidHolder }: Found): boolean =>
    !uidNumber || (!gidNumber && (gidHolder ?? id) !== id);
  const fresh = (await freshNumbers(change, first, found.filter(needsFresh).length)).reverse();
  const homeFor = (name: string | number | null): string => `${homesFolder.replace(/\/+$/, "")}/${name}`;
  const usedHomes = await rows<{ home: string }>(
    tx,
    sql`select home_directory as home from person where home_directory = any(${texts(found.map(({ username }) => homeFor(username)))})`,
  );
  const isUsed = new Set(usedHomes.map(({ home }) => home));

  const chosen: Chosen[] = [];
  const filled = found.map((account) => {
    const { id, username, gidHolder, broughtBy } = account;
    const number = needsFresh(account) ? fresh.pop() : undefined;
    const uidNumber = account.uidNumber ?? number ?? 0;
    const gidNumber = account.gidNumber ?? number ?? uidNumber;
    const origin = { holderId: id, countedFrom: number ? first : null, broughtBy: number ? null : broughtBy };
    if (!account.uidNumber) chosen.push({ number: uidNumber, kind: "uid", ...origin });
    if (!account.gidNumber && (number || !gidHolder)) chosen.push({ number: gidNumber, kind: "gid", ...origin });
    // A username can pass to a newcomer, but the home of whoever had it must not.
    const name = !hasFitUsername(account)
      ? uidNumber
      : isUsed.has(homeFor(username))
        ? `${username}-${uidNumber}`
        : username;
    const homeDirectory = account.homeDirectory ?? homeFor(name);
    return { account, whole: { uidNumber, gidNumber, homeDirectory, loginShell: account.loginShell ?? defaultShell } };
  });
  await updateAll(tx, person, filled, ({ account, whole }) => ({ id: account.id, changedBy: changeId, ...whole }));
  await recordChosen(change, chosen);
  await recordFilled(
    change,
    "person",
    filled.map(({ account, whole }) => ({
      id: account.id,
      ...Object.fromEntries(Object.entries(whole).filter(([field]) => account[field as keyof Account] === null)),
    })),
  );
}

/** Adds the fields to the change's edit of each record. One that the change created has no edit, and needs none. */
async function recordFilled(
  { tx, changeId }: OpenChange,
  subject: "person" | "group",
  records: { id: number }[],
): Promise<void> {
  for (const batch of batches(records, 5000))
    await tx.execute(sql`
      insert into edit (change_id, subject, subject_id, before, after, filled)
      select ${changeId}, ${subject}, t.id, (select jsonb_object_agg(field, null::int) from jsonb_object_keys(r.fields) field), r.fields,
             array(select jsonb_object_keys(r.fields))
      from (select (value ->> 'id')::int as id, value - 'id' as fields from jsonb_array_elements(${json(batch)})) r
      join ${subject === "person" ? person : group} t on t.id = r.id where t.created_by <> ${changeId} and r.fields <> '{}'
      on conflict (change_id, subject, subject_id) do update
      set before = excluded.before || edit.before, after = edit.after || excluded.after,
          filled = array(select jsonb_object_keys(excluded.after - array(select jsonb_object_keys(edit.before))))`);
}
