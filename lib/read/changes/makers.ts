import { sql } from "drizzle-orm";
import { db } from "@/db/connection";
import { ints, rows } from "@/db/sql";
import type { Access } from "@/lib/access/access";
import { mayOnGroup } from "@/lib/access/policy-sql";
import { actorlessName, type Door } from "@/lib/model/actor";
import type { Named } from "@/lib/read/search/named";
import { loadNames } from "@/lib/read/search/names";

/** Who made a change, and its number. */
export type Maker = { by: Named; number: number; door: Door };

/** A change by its id, and the group in which it did what is asked about. Without a group, it was an edit of a person. */
export type Deed = { changeId: number | null; groupId?: number };

/** As in History, it takes `read` on the group to learn who changed it, and only a sysadmin learns who edited a person. */
export async function loadMakers(access: Access, deeds: Deed[]): Promise<(deed: Deed) => Maker | undefined> {
  if (deeds.length === 0) return () => undefined;
  const [changes, readable] = await Promise.all([
    rows<{ id: number; number: number; door: Door; source: string | null; actorId: number | null }>(
      db(),
      sql`select id, number, door, source, actor_id from change where id = any(${ints(new Set(deeds.flatMap(({ changeId }) => changeId ?? [])))})`,
    ),
    readableAmong(
      access,
      deeds.flatMap(({ groupId }) => groupId ?? []),
    ),
  ]);
  const names = await loadNames(
    access,
    changes.flatMap(({ actorId }) => actorId ?? []),
  );
  const makers = new Map(
    changes.map(({ id, number, door, source, actorId }): [number, Maker] => [
      id,
      {
        number,
        door,
        by: actorId
          ? names.member(actorId)
          : { type: "person", id: null, name: actorlessName({ door, source }), hint: "" },
      },
    ]),
  );
  return ({ changeId, groupId }) =>
    (groupId ? readable.has(groupId) : access.sysadmin) ? makers.get(changeId ?? 0) : undefined;
}

async function readableAmong(access: Access, groupIds: Iterable<number>): Promise<Set<number>> {
  const found = await rows<{ id: number }>(
    db(),
    sql`select g.id from grp g where g.id = any(${ints(new Set(groupIds))}) and ${mayOnGroup(access, "read")}`,
  );
  return new Set(found.map(({ id }) => id));
}
