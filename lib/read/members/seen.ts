// Effective membership as one reader is shown it. Every read of other people's memberships goes through these.

import type { SQL } from "drizzle-orm";
import { veilFor } from "@/lib/access/borrowing";
import { listsBy } from "@/lib/base/maps";
import { mapItems } from "@/lib/base/pacing";
import type { Graph } from "@/lib/graph/graph";
import { loadGraphAbove } from "@/lib/graph/load-graph";
import { edgesFrom, loadAbsences, loadTimedEdges } from "@/lib/graph/load-spans";
import { effectiveMembersSql } from "@/lib/graph/members-sql";
import type { At } from "@/lib/graph/time";
import type { Timeline } from "@/lib/graph/timeline";
import { timelineOf } from "@/lib/graph/timeline";
import { behind } from "@/lib/graph/veil";
import type { ReadContext } from "@/lib/read/query/context";
import { readerOf } from "@/lib/read/query/context";

export async function seenMembersSql(context: ReadContext, groupIds: number[], at?: At): Promise<SQL> {
  return effectiveMembersSql(readerOf(context), groupIds, at, { veil: await veilFor(context, { otherTimes: at }) });
}

export async function seenGraphAbove(context: ReadContext, ids: number[], at?: At): Promise<Graph> {
  const veil = await veilFor(context, { otherTimes: at, about: ids.length === 1 ? ids[0] : undefined });
  return loadGraphAbove(readerOf(context), ids, at, veil);
}

/** `within` is every group that has ever been beneath the wanted ones, which spares reading the people's other groups. */
export async function seenTimelines(
  context: ReadContext,
  personIds: number[],
  wanted: Set<number>,
  within?: number[],
): Promise<Timeline[]> {
  if (personIds.length === 0) return [];
  const reader = readerOf(context);
  const [veil, edges, absences] = await Promise.all([
    veilFor(context, { otherTimes: true, about: personIds.length === 1 ? personIds[0] : undefined }),
    loadTimedEdges(reader, "up", personIds, { period: "ever", within }),
    loadAbsences(reader, personIds, true),
  ]);
  const above = listsBy(behind(veil, edges), ({ childId }) => childId);
  const away = listsBy(absences, ({ id }) => id);
  return mapItems(personIds, (id) =>
    timelineOf(id, edgesFrom(id, above), away.get(id) ?? [], (groupId) => wanted.has(groupId)),
  );
}
