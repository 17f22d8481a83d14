// Which outside systems a plan would reach.

import { sql } from "drizzle-orm";
import type { Reader } from "@/db/connection";
import { firstRow } from "@/db/sql";
import { keyOf } from "@/lib/base/normalize";
import { loadGraphAbove } from "@/lib/graph/load-graph";
import type { RecordEffect } from "@/lib/model/effects";
import { targetsReached } from "@/lib/read/targets";
import type { Plan } from "./plan";

const touching = <Row>(effects: RecordEffect<Row>[], fields: (keyof Row)[]): Row[] =>
  effects.flatMap(({ before, after }) => (!before || fields.some((field) => field in before) ? [after] : []));

/** `movedIds` are the groups that would gain or lose someone through nesting and rules. */
export async function reachedBy(tx: Reader, { draft, effects }: Plan, movedIds: number[]): Promise<string[]> {
  if (!(await firstRow(tx, sql`select 1 from target limit 1`))) return [];
  const groups = touching(effects.groups, ["path", "displayName", "deleted", "posixName", "gidNumber"]);
  const people = touching(effects.people, ["email", "username", "firstName", "lastName", "displayName"]);
  const switched = effects.people.flatMap(({ before, after }) => (before && "active" in before ? after.id : []));
  const graph = await loadGraphAbove(tx, switched);
  const groupIds = new Set([
    ...movedIds,
    ...effects.members.flatMap(({ groupId, before, after }) =>
      before && after && before.startsAt === after.startsAt && before.endsAt === after.endsAt ? [] : groupId,
    ),
    ...groups.map(({ id }) => id),
    ...switched.flatMap((id) => graph.parentsOf(id)),
  ]);
  return targetsReached(tx, draft.access, {
    groupIds: [...groupIds],
    paths: groups.flatMap(({ path, deleted }) => (deleted ? [] : keyOf(path))),
    personIds: people.map(({ id }) => id),
  });
}
