// The last step in writing a change: everyone whom it leaves in a POSIX group, or on the way into one, gets a number.
import { sql } from "drizzle-orm";
import type { Transaction } from "@/db/connection";
import { LOCKS } from "@/db/locks";
import { firstRow, ints, rows, texts } from "@/db/sql";
import { edgesAbove } from "@/lib/graph/load-graph";
import { prospectsOf, unendedEdges } from "@/lib/graph/prospects";
import type { Effects } from "@/lib/model/effects";
import { hasFitUsername } from "@/lib/model/posix";
import type { Plan } from "@/lib/write/plan";
import { LostRace } from "@/lib/write/store/locks";
import type { OpenChange } from "@/lib/write/store/open-change";
import { type Bearing, bearingOf } from "./bearing";
import { completeAccounts, numberGroups } from "./fill";
import { freeBrought, recordClaims } from "./ledger";

/**
 * It works from the rows as written, under a lock that is held until the commit. So of two changes that only together
 * bring someone in, the later sees both. `undone` is the number of the change that this one undoes.
 */
export async function settlePosix(change: OpenChange, plan: Plan, undone?: number): Promise<void> {
  const { tx, real } = change;
  const bearing = bearingOf(plan);
  const { people, reshapes, names, unfinished } = bearing;
  const claims = [...plan.draft.posix.claimed.values()].flat();
  const losers = undone ? numberedAmong(plan.effects) : [];
  const hasOwnWork = claims.length + losers.length + unfinished.groups.length + unfinished.people.length > 0;
  if (!hasOwnWork && !reshapes && people.size + names.length === 0) return;
  const isInUse = await siteUsesPosix(tx, bearing.optsIn);
  if (!isInUse && !hasOwnWork) return;

  await tx.execute(sql`select pg_advisory_xact_lock(${LOCKS.numbering})`);
  await requireNamesStillFree(tx, names);
  await recordClaims(change, claims, !!undone);
  if (undone && losers.length > 0) await freeBrought(change, undone, losers);
  const { settings } = plan.draft.access;
  await numberGroups(change, unfinished.groups.map(real), settings);
  const newcomers = isInUse && (reshapes || people.size > 0) ? await newcomersOf(change, bearing) : [];
  await completeAccounts(change, [...unfinished.people.map(real), ...newcomers], settings);
}

function numberedAmong({ people, groups }: Effects): number[] {
  return [
    ...people.filter(
      ({ before, after }) => before && (after.uidNumber || after.gidNumber || before.uidNumber || before.gidNumber),
    ),
    ...groups.filter(({ before, after }) => before && (after.gidNumber || before.gidNumber)),
  ].map(({ after }) => after.id);
}

/** All that a site without POSIX groups pays: one message, with a lock that only an opting in waits for. */
async function siteUsesPosix(tx: Transaction, optsIn: boolean): Promise<boolean> {
  // Two statements, so that the second sees whatever committed while the first waited.
  const results = await rows<{ id?: number }[]>(
    tx,
    sql.raw(`select 0 as id from pg_advisory_xact_lock${optsIn ? "" : "_shared"}(${LOCKS.optingIn});
             select id from grp where posix_name is not null and not deleted order by posix_name limit 1`),
  );
  return results.flat().some(({ id }) => id);
}

/** No index spans both POSIX names and paths. Planning again gives the loser its refusal. */
async function requireNamesStillFree(tx: Transaction, names: string[]): Promise<void> {
  if (names.length === 0) return;
  const clash = await firstRow(
    tx,
    sql`select 1 from grp named join grp top on top.path_key = named.posix_name collate "C" and top.id <> named.id
        where named.posix_name = any(${texts(names)}) and not named.deleted and not top.deleted limit 1`,
  );
  if (clash) throw new LostRace();
}

async function newcomersOf({ tx, real }: OpenChange, { people, touched, reshapes }: Bearing): Promise<number[]> {
  const starts = [...touched].map(real);
  const above = await edgesAbove(tx, starts, unendedEdges());
  const reached = ints(new Set([...starts, ...above.map(({ parentId }) => parentId)]));
  const groups = await rows<{ id: number }>(
    tx,
    sql`select id from grp where id = any(${reached}) and posix_name is not null and not deleted`,
  );
  if (groups.length === 0) return [];
  const which = reshapes ? sql`true` : sql`p.id = any(${ints([...people].map(real))})`;
  const ids = await prospectsOf(
    tx,
    groups.map(({ id }) => id),
    sql`p.uid_number is null and p.username is not null and p.active and not p.deleted and ${which}`,
  );
  const found = await rows<{ id: number; username: string }>(
    tx,
    sql`select id, username from person where id = any(${ints(ids)})`,
  );
  return found.filter(hasFitUsername).map(({ id }) => id);
}
