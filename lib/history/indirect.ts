// Who gained and lost a group through the groups beneath it, which no change to the group itself records.
import { type SQL, sql } from "drizzle-orm";

import { db } from "@/db/connection";
import { allOf, instantOf, ints, json, rows, texts } from "@/db/sql";
import type { Access } from "@/lib/access/access";
import { parseInstant } from "@/lib/base/dates";
import { listsBy } from "@/lib/base/maps";
import { showNumber } from "@/lib/base/words";
import { loadTurns, type Turn } from "@/lib/graph/dormancy";
import { loadTimedEdges, type TimedEdge } from "@/lib/graph/load-spans";
import { inForce, timeOf } from "@/lib/graph/time";
import type { Move } from "@/lib/graph/timeline";
import { type Summary, sizeOf } from "@/lib/model/summary";
import { loadMakers, type Maker } from "@/lib/read/changes/makers";
import { findGroup } from "@/lib/read/groups/read";
import { seenMembersSql, seenTimelines } from "@/lib/read/members/seen";
import { remembered, type Snapshot } from "@/lib/read/remembered";
import { loadNames } from "@/lib/read/search/names";
import { causeWords, deedOf, groupsIn, turnOf } from "./cause";
import type { HistoryQuery } from "./list";
import { joined, type Sentence } from "./sentence";

/** People who gained it, or lost it, at one instant and for one cause. */
export type Movement = { at: string; gained: boolean; what: Sentence; cause: Sentence; maker?: Maker };

/** `older` is the instant before which to look for more. */
export type Movements = { rows: Movement[]; older?: string };

const NAMED = 6;
const ENOUGH = 10;
const INSTANTS_AT_ONCE = 25;
const MOST_ROUNDS = 8;
/** For each instant, of those who gained it and of those who lost it. The access report has everyone. */
const MOST_PEOPLE = 500;

/** The latest first. Nothing but in the History of a group alone, and one that has ever had a group beneath it. */
export async function listMovements(
  access: Access,
  { group: groupId, person, door, from, to, before }: Partial<HistoryQuery>,
): Promise<Movements | undefined> {
  if (!groupId || person || door) return undefined;
  await findGroup(access, { id: groupId }, "read");
  const structure = await loadTimedEdges(db(), "down", [groupId], { period: "ever", groupsOnly: true });
  if (structure.length === 0) return undefined;
  const beneath = [...new Set([groupId, ...structure.map(({ childId }) => childId)])];
  const turns = [...(await loadTurns(db(), beneath)).values()].flat();
  const { timeZone } = access.settings;
  const earliest = from && parseInstant(from, "start", timeZone);
  let older = before ?? (to && parseInstant(to, "end", timeZone));
  const found: { moves: Move[]; isCut: boolean }[] = [];
  for (let round = 0; round < MOST_ROUNDS && found.length < ENOUGH; round++) {
    const instants = await instantsBefore(beneath, turns, older, earliest);
    const concerned = await peopleConcerned(instants, beneath, structure, turns);
    // Of many who are concerned, a rule may let in only a few, who need not be among the first.
    for (const each of concerned)
      if (each.isCrowded || each.ids.length >= MOST_PEOPLE) each.ids = await moversAt(access, groupId, each.at);

    const timelines = await seenTimelines(
      access,
      [...new Set(concerned.flatMap(({ ids }) => ids))],
      new Set([groupId]),
      beneath,
    );
    const indirect = timelines
      .flatMap(({ moves }) => moves)
      .filter(({ cause }) => cause.edge?.parentId !== groupId || cause.edge.childIsGroup || turnOf(cause));
    const byInstant = listsBy(indirect, ({ cause }) => cause.at);
    for (const { at } of concerned) {
      const all = byInstant.get(at) ?? [];
      if (found.length >= ENOUGH) return { rows: await worded(access, found), older };
      for (const moves of listsBy(all, causeKey).values())
        found.push({ moves, isCut: all.filter(({ gained }) => gained === moves[0]?.gained).length >= MOST_PEOPLE });
      older = at;
    }
    if (instants.length < INSTANTS_AT_ONCE) return { rows: await worded(access, found) };
  }
  return { rows: await worded(access, found), older };
}

const causeKey = ({ gained, cause, cause: { what, edge } }: Move): string =>
  [gained, what, edge?.parentId, turnOf(cause) ? "dates" : edge?.childIsGroup && edge.childId].join();

/** The instants at which anything beneath the group may have changed who is in it, the latest first. */
async function instantsBefore(
  groupIds: number[],
  turns: Turn[],
  before?: string,
  earliest?: string,
): Promise<string[]> {
  const groups = sql`any(${ints(groupIds)})`;
  const isDated = sql`(m.starts_at is not null or m.ends_at is not null)`;
  const found = await rows<{ at: string }>(
    db(),
    sql`select distinct at from (
          select at from change where id in (
            select change_id from group_change where group_id = ${groups}
            union all select unnest(array[a.added_by, a.removed_by]) from absence a
            where exists (select from membership m where m.member_id = a.principal_id and m.group_id + 0 = ${groups}))
          union all select unnest(${texts(turns.map(({ at }) => at))})::timestamptz
          union all select unnest(array[m.starts_at, m.ends_at]) from membership m
          where m.group_id = ${groups} and ((${isDated} and m.removed_by is null) or (${isDated} and m.removed_by is not null))) instant
        where ${allOf([sql`at <= now()`, before && sql`at < ${instantOf(before)}`, earliest && sql`at >= ${instantOf(earliest)}`])}
        order by at desc limit ${INSTANTS_AT_ONCE}`,
  );
  return found.map(({ at }) => at);
}

/**
 * For each instant, those whose own memberships or standing changed then, and those beneath a group that came or went.
 * At one that `isCrowded` they are known to be too many, and are not all given.
 */
async function peopleConcerned(
  instants: string[],
  groupIds: number[],
  structure: TimedEdge[],
  turns: Turn[],
): Promise<{ at: string; ids: number[]; isCrowded: boolean }[]> {
  const below = listsBy(structure, ({ parentId }) => parentId);
  const asked = instants.map((at) => {
    const moved = new Set(
      structure.flatMap(({ since, until, childId }) => (since === at || until === at ? childId : [])),
    );
    for (const turn of turns) if (turn.at === at) moved.add(turn.groupId);
    for (const id of moved) for (const { childId } of below.get(id) ?? []) moved.add(childId);
    return { at, moved: [...moved] };
  });
  const groups = sql`any(${ints(groupIds)})`;
  const changes = sql`any(array(select id from change where at = i.at))`;
  const isCrowd = sql`gc.added >= ${MOST_PEOPLE}`;
  const { small, large } = await changesAt(instants);
  // Nobody is twice among a group's current members, so `MOST_PEOPLE` of those rows are enough from any one group.
  const firstOf = (groupId: SQL, test: SQL): SQL =>
    sql`lateral (select m.person_id from membership m where m.group_id = ${groupId} and m.removed_by is null
                 and m.person_id is not null and ${test} limit ${MOST_PEOPLE}) m`;
  const isDated = sql`(m.starts_at is not null or m.ends_at is not null)`;
  return rows(
    db(),
    sql`with dated as materialized (
          select m.person_id, m.starts_at, m.ends_at from membership m
          where m.group_id = ${groups} and ((${isDated} and m.removed_by is null) or (${isDated} and m.removed_by is not null))),
        added as materialized (
          select m.person_id, m.added_by from membership m
          where m.added_by = any(${ints(small)}) and m.removed_by is null and m.group_id + 0 = ${groups})
        select i.at, array(select distinct person_id from (
            select person_id from added where added_by = ${changes}
            union all select m.person_id from group_change gc, ${firstOf(sql`gc.group_id`, sql`m.added_by + 0 = gc.change_id`)}
              where gc.group_id = ${groups} and gc.change_id = any(${ints(large)}) and gc.change_id = ${changes} and not ${isCrowd}
            union all (select distinct m.person_id from membership m where m.person_id is not null and m.group_id = ${groups} and m.removed_by is not null
                       and (m.added_by = ${changes} or m.removed_by = ${changes}) limit ${MOST_PEOPLE})
            union all select person_id from dated where i.at in (starts_at, ends_at)
            union all select a.principal_id from absence a where (a.added_by = ${changes} or a.removed_by = ${changes})
              and exists (select from membership m where m.member_id = a.principal_id and m.person_id is not null and m.group_id + 0 = ${groups})
            union all select m.person_id from unnest(i.moved) moved(id), ${firstOf(sql`moved.id`, sql`true`)}
            union all select m.person_id from membership m where m.group_id = any(i.moved)
              and m.removed_by is not null and ${timeOf(sql`m.removed_by`)} >= i.at
          ) concerned where person_id is not null limit ${MOST_PEOPLE}) as ids,
          exists (select from group_change gc where gc.group_id = ${groups} and gc.change_id = ${changes} and ${isCrowd}) as is_crowded
        from jsonb_to_recordset(${json(asked)}) i(at timestamptz, moved int[]) order by i.at desc`,
  );
}

/** A small change's rows are quicker to find by the change, and a large one's by the group. `+ 0` rules out the other way. */
async function changesAt(instants: string[]): Promise<Record<"small" | "large", number[]>> {
  const found = await rows<{ id: number; summary: Summary }>(
    db(),
    sql`select id, summary from change where at = any(${texts(instants)}::timestamptz[])`,
  );
  return {
    small: found.flatMap(({ id, summary }) => (sizeOf(summary) <= MOST_PEOPLE ? id : [])),
    large: found.flatMap(({ id, summary }) => (sizeOf(summary) > MOST_PEOPLE ? id : [])),
  };
}

/** The first of those who gained the group at the instant, and of those who lost it, but not by joining or leaving it directly. */
function moversAt(access: Access, groupId: number, at: string): Promise<number[]> {
  const whole = async (snapshot: Snapshot): Promise<number[]> => {
    const before = new Date(Date.parse(at) - 1).toISOString();
    const isDirect = (when: string): SQL =>
      sql`exists (select from membership m where m.member_id = moved.person_id and m.group_id = ${groupId} and ${inForce(when)})`;
    const only = (inside: SQL, outside: SQL): SQL => sql`(
      select person_id from (select person_id from ${inside} except select person_id from ${outside}) moved
      where ${isDirect(before)} = ${isDirect(at)} limit ${MOST_PEOPLE})`;
    const found = await rows<{ personId: number }>(
      snapshot.reader,
      sql`with was as (${await seenMembersSql(snapshot, [groupId], before)}), became as (${await seenMembersSql(snapshot, [groupId], at)})
          ${only(sql`became`, sql`was`)} union all ${only(sql`was`, sql`became`)}`,
    );
    return found.map(({ personId }) => personId);
  };
  return remembered(access, `movers of ${groupId} at ${at}`, { whole });
}

async function worded(access: Access, found: { moves: Move[]; isCut: boolean }[]): Promise<Movement[]> {
  const firsts = found.flatMap(({ moves }) => moves.slice(0, NAMED));
  const [names, makerOf] = await Promise.all([
    loadNames(
      access,
      firsts.flatMap(({ personId, cause }) => [personId, ...groupsIn(cause)]),
    ),
    loadMakers(
      access,
      firsts.map(({ cause }) => deedOf(cause)),
    ),
  ]);
  return found.flatMap(({ moves, isCut }) =>
    moves.slice(0, 1).map(({ gained, cause }) => ({
      at: cause.at,
      gained,
      what: [
        ...joined([
          ...moves.slice(0, NAMED).map(({ personId }) => [names.member(personId)]),
          ...others(moves.length - NAMED, isCut),
        ]),
        gained ? " gained it" : " lost it",
      ],
      cause: causeWords(cause, names),
      maker: makerOf(deedOf(cause)),
    })),
  );
}

const others = (count: number, isCut: boolean): Sentence[] =>
  count > 0 ? [[`${isCut ? "at least " : ""}${showNumber(count)} more`]] : isCut ? [["perhaps more"]] : [];
