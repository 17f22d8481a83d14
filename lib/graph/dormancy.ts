// A group is dormant outside its own dates. No edge leads into it then, so it has nobody in it and passes nobody on.
import { type SQL, sql } from "drizzle-orm";
import type { Reader } from "@/db/connection";
import { ints, rows } from "@/db/sql";
import { listsBy } from "@/lib/base/maps";
import { type At, clock, onRecord, timeOf } from "./time";

/** The `group_dates` row `d` was the one that counted. */
export const datesCounted = (at?: At): SQL =>
  at ? sql`${onRecord(at, "d")} and (d.not_before is null or d.not_before <= ${clock(at)})` : onRecord(at, "d");

const isOutside = (at?: At): SQL => sql`${datesCounted(at)} and (d.starts > ${clock(at)} or d.ends <= ${clock(at)})`;

/** The group with this id was not dormant. */
export const withinDates = (groupId: SQL, at?: At): SQL =>
  sql`not exists (select from group_dates d where d.group_id = ${groupId} and ${isOutside(at)})`;

/** The group with this id has not ended, though it may not have started. */
export const groupNotEnded = (groupId: SQL): SQL =>
  sql`not exists (select from group_dates d where d.group_id = ${groupId} and ${datesCounted()} and d.ends <= ${clock()})`;

/** `at` is the date that has passed, or that has yet to come. */
export type Dormant = { type: "groupEnded" | "groupNotStarted"; at: string };

export async function dormantAmong(reader: Reader, ids: Iterable<number>, at?: At): Promise<Map<number, Dormant>> {
  const hasEnded = sql`d.ends <= ${clock(at)}`;
  const found = await rows<Dormant & { groupId: number }>(
    reader,
    sql`select d.group_id, case when ${hasEnded} then 'groupEnded' else 'groupNotStarted' end as type,
               case when ${hasEnded} then d.ends else d.starts end as at
        from group_dates d where d.group_id = any(${ints(ids)}) and ${isOutside(at)}`,
  );
  return new Map(found.map(({ groupId, ...dormant }) => [groupId, dormant]));
}

/** A group fell dormant, or stopped being so. Where its date merely came, `changeId` is null. */
export type Turn = { groupId: number; at: string; dormant: boolean; changeId: number | null };

type Version = {
  groupId: number;
  starts: string | null;
  ends: string | null;
  since: string;
  until: string | null;
  /** Null for dates that an upgrade put in force. */
  addedBy: number | null;
  removedBy: number | null;
};

/** Each group's turns in order, those still to come too. The first is always into dormancy. */
export async function loadTurns(reader: Reader, ids: Iterable<number>): Promise<Map<number, Turn[]>> {
  const versions = await rows<Version>(
    reader,
    sql`select group_id, starts, ends, coalesce(not_before, ${timeOf(sql`d.added_by`)}) as since, ${timeOf(sql`d.removed_by`)} as until,
               case when not_before is null then added_by end as added_by, removed_by
        from group_dates d where group_id = any(${ints(ids)})`,
  );
  return new Map([...listsBy(versions, ({ groupId }) => groupId)].map(([id, own]) => [id, turnsOf(id, own)]));
}

function turnsOf(groupId: number, versions: Version[]): Turn[] {
  const instants = versions.flatMap(({ since, until, starts, ends }) => [since, until, starts, ends]);
  const turns: Turn[] = [];
  for (const at of instants.filter((each) => each !== null).sort()) {
    const counted = versions.find(({ since, until }) => since <= at && (until === null || until > at));
    const dormant = !!counted && ((!!counted.starts && counted.starts > at) || (!!counted.ends && counted.ends <= at));
    if (dormant === !!turns.at(-1)?.dormant) continue;
    const changeId = counted?.since === at ? counted.addedBy : versions.find(({ until }) => until === at)?.removedBy;
    turns.push({ groupId, at, dormant, changeId: changeId ?? null });
  }
  return turns;
}

/** `turns` are those of its group's that gave it its `since` or its `until`. */
type Clippable = { parentId: number; since: string; until: string | null; turns?: Turn[] };

/** Each edge for only the time in which the group that it leads into was not dormant, which may be in several pieces. */
export async function clippedToDates<Found extends Clippable>(reader: Reader, edges: Found[]): Promise<Found[]> {
  const turns = await loadTurns(reader, new Set(edges.map(({ parentId }) => parentId)));
  return turns.size === 0 ? edges : edges.flatMap((edge) => piecesOf(edge, turns.get(edge.parentId)));
}

function piecesOf<Found extends Clippable>(edge: Found, turns: Turn[] | undefined): Found[] {
  if (!turns) return [edge];
  const pieces: Found[] = [];
  for (let index = 0; index <= turns.length; index += 2) {
    const [waking, falling] = [turns[index - 1], turns[index]];
    const from = waking && waking.at > edge.since ? waking : undefined;
    const to = falling && (edge.until === null || falling.at < edge.until) ? falling : undefined;
    const [since, until] = [from?.at ?? edge.since, to?.at ?? edge.until];
    if (until === null || since < until)
      pieces.push({ ...edge, since, until, turns: [from, to].filter((turn) => turn !== undefined) });
  }
  return pieces;
}
