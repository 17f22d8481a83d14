// This process's replica. Every read first asks the database how far it has got, so that none is ever stale.

import { sql } from "drizzle-orm";
import { db, inSnapshot } from "@/db/connection";
import { LOCKS } from "@/db/locks";
import { firstRow, rows } from "@/db/sql";
import { loadAccess } from "@/lib/access/access";
import { veilFor } from "@/lib/access/borrowing";
import { entry } from "@/lib/base/maps";
import { afterCommits } from "@/lib/graph/time";
import type { Actor } from "@/lib/model/actor";
import type { Mark } from "@/lib/read/changes/mark";
import { isSameChange, markOf } from "@/lib/read/changes/mark";
import type { Loaded } from "./load";
import { catchingUp, loadReplica } from "./load";
import { MemberCache, ReplicaView } from "./view";

/** `askedAt` is by this process's clock, since the database's may step back at a failover. */
export type Probe<Extra = unknown> = Mark & { askedAt: number; extra: Extra | null };

/**
 * One round trip. `extra` is a subquery for one JSON value, which must hold nothing that a caller wrote: the
 * statement has no parameters, since those would take a second trip.
 */
export async function probe<Extra>(extra = "null"): Promise<Probe<Extra>> {
  const askedAt = performance.now();
  const state = `select number, at, now(), (${extra}) as extra from change where number is not null order by number desc limit 1`;
  type State = Omit<Probe<Extra>, "askedAt">;
  const [[lock] = [], [first] = []] = (await rows(
    db(),
    sql.raw(`select pg_try_advisory_xact_lock_shared(${LOCKS.commit}) as free; ${state}`),
  )) as [{ free: boolean }[]?, State[]?];
  if (lock?.free && first) return { ...first, askedAt };
  await afterCommits();
  return { ...((await firstRow<State>(db(), sql.raw(state))) ?? { ...(await markOf(db())), extra: null }), askedAt };
}

/** What has been worked out from the replica goes with each new edition. */
type Edition = Loaded & { begunAt: number; views: Map<string, Promise<ReplicaView>>; members: MemberCache };

let edition: Edition | undefined;
let renewing: Promise<void> | undefined;

const answersFor = ({ begunAt, mark, until }: Edition, asked: Probe): boolean =>
  begunAt > asked.askedAt || (isSameChange(mark, asked) && (until === null || until > asked.now));

async function renew(): Promise<void> {
  const begunAt = performance.now();
  const apply = edition && (await inSnapshot((tx) => catchingUp(tx, edition as Edition)));
  // Let go of first, so that there are never two.
  if (!apply) edition = undefined;
  const loaded = apply ? apply() : await inSnapshot(loadReplica, { long: true });
  edition = { ...loaded, begunAt, views: new Map(), members: new MemberCache() };
}

/** Those who ask meanwhile share the work. */
export function renewReplica(): Promise<void> {
  renewing ??= renew().finally(() => {
    renewing = undefined;
  });
  return renewing;
}

export const replicaIsLoaded = (): boolean => edition !== undefined;

export function dropReplica(): void {
  if (!renewing) edition = undefined;
}

const MOST_VIEWS = 1000;

/** The directory as the actor may see it, no older than the probe. It refuses an actor who is no longer active. */
export async function viewOf(actor: Actor, asked: Probe): Promise<ReplicaView> {
  while (!edition || !answersFor(edition, asked)) await renewReplica();
  const { replica, views, members } = edition;
  const key = `${actor.personId} ${actor.folderId ?? ""}`;
  if (views.size > MOST_VIEWS) views.clear();
  return entry(views, key, () =>
    loadAccess(actor)
      .then(async (access) => new ReplicaView(replica, access, await veilFor(access), members))
      .catch((error: unknown) => {
        views.delete(key);
        throw error;
      }),
  );
}
