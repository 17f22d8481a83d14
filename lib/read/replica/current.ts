// This process's replica. Every read first asks the database how far it has got, so that none is ever stale.

import { db, inSnapshot } from "@/db/connection";
import { LOCKS } from "@/db/locks";
import { loadAccess } from "@/lib/access/access";
import { veilFor } from "@/lib/access/borrowing";
import { entry } from "@/lib/base/maps";
import { afterCommits } from "@/lib/graph/time";
import type { Actor } from "@/lib/model/actor";
import type { Mark } from "@/lib/read/changes/mark";
import { isSameChange } from "@/lib/read/changes/mark";
import type { Loaded } from "./load";
import { catchingUp, loadReplica } from "./load";
import { MemberCache, ReplicaView } from "./view";

/** `askedAt` is by this process's clock, since the database's may step back at a failover. The last three are blank without a token that works. */
export type Probe = Mark & { askedAt: number; personId: number | null; folderId: number | null; isFresh: boolean };

/**
 * How far the directory has got, and whose a token is, in one round trip. Parameters would take a second, so the
 * token's id or its hash is written in. It calls a function because PostgreSQL keeps a function's plans even behind a
 * pooler, and planning would take longer than all the rest of a read. One text is quicker to decode than seven columns.
 */
export async function probe({ id = 0, hash = "" }: { id?: number; hash?: string }): Promise<Probe> {
  const askedAt = performance.now();
  const query = `select muster_how_far(${LOCKS.commit}, ${Math.trunc(id)}, '${hash.replace(/[^0-9a-f]/g, "")}') as said`;
  const ask = async (): Promise<string[]> => String((await db().$client.unsafe(query))[0]?.said).split(",");
  const first = await ask();
  const [, number, at, now = "", personId, folderId, isFresh] =
    first[0] === "t" ? first : await afterCommits().then(ask);
  return {
    number: Number(number) || null,
    at: at || null,
    now,
    askedAt,
    personId: Number(personId) || null,
    folderId: Number(folderId) || null,
    isFresh: isFresh === "t",
  };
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

const keyOfView = ({ personId, folderId }: Actor): string => `${personId} ${folderId ?? ""}`;

/** The one that last served the actor. It may be out of date, until `viewOf` has given the same. */
export const lastViewOf = (actor: Actor): Promise<ReplicaView> | undefined => edition?.views.get(keyOfView(actor));

/** The directory as the actor may see it, no older than the probe. It refuses an actor who is no longer active. */
export async function viewOf(actor: Actor, asked: Probe): Promise<ReplicaView> {
  while (!edition || !answersFor(edition, asked)) await renewReplica();
  const { replica, views, members } = edition;
  const key = keyOfView(actor);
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
