// Why a run waits for someone's yes.

import { sql } from "drizzle-orm";
import type { Reader } from "@/db/connection";
import { ints, rows } from "@/db/sql";
import type { ParsedFile } from "@/lib/files/import/parsed";
import type { MemberEffect } from "@/lib/model/effects";
import { hasEnded, holdsAt } from "@/lib/model/membership";
import { type Reason, reason } from "@/lib/model/problems";
import { groupLosesTooMany, tooManyGo } from "@/lib/model/source";
import type { Plan } from "@/lib/write/plan";
import { columnChanges } from "./answers";
import type { Source } from "./store";

const MOST_GROUPS_NAMED = 10;

/** A date that takes access away does so as surely as a removal. */
const isLoss = ({ before, after }: MemberEffect, now: string): boolean =>
  !!before &&
  !hasEnded(before, now) &&
  (!after || hasEnded(after, now) || (holdsAt(before, now) && !holdsAt(after, now)));

type Read = { parsed: ParsedFile; unproven: string | undefined; knownPeople: number };

/** Of the groups that follow a rule on attributes, which a source can empty by spelling a value in a new way. */
async function sizesOf(tx: Reader, groupIds: number[]): Promise<Map<number, number>> {
  if (groupIds.length === 0) return new Map();
  const found = await rows<{ groupId: number; size: number }>(
    tx,
    sql`select group_id, count(*) as size from membership where group_id = any(${ints(groupIds)}) and removed_by is null group by 1`,
  );
  return new Map(found.map(({ groupId, size }) => [groupId, size]));
}

export async function holdsOn(
  tx: Reader,
  { guards, columns }: Source,
  { draft, effects }: Plan,
  read: Read,
): Promise<Reason[]> {
  const { released } = draft.listings;
  const losses = new Map<number, number>();
  for (const effect of effects.members)
    if (isLoss(effect, draft.now)) losses.set(effect.groupId, (losses.get(effect.groupId) ?? 0) + 1);
  const removed = [...losses].reduce((sum, [id, count]) => sum + (released.has(id) ? count : 0), 0);
  const memberships = [...released.values()].reduce((sum, { kept }) => sum + kept, 0);
  const deactivated = effects.people.filter(({ before, after }) => before?.active && !after.active).length;

  const { items, about } = read.parsed;
  const namesNobody = !items.some(({ intents }) => intents.some(({ type }) => /^(member\.add|person\.)/.test(type)));
  // A source of groups alone is not empty, unless it had members, as when the directory has begun to hide them.
  if (namesNobody && (memberships > 0 || read.knownPeople > 0 || items.every(({ intents }) => intents.length === 0)))
    return [reason("held.empty", {})];

  const { added, lost } = columnChanges(columns, about);
  const ruled = await sizesOf(
    tx,
    [...losses.keys()].filter((id) => !released.has(id)),
  );
  const groups = [...losses].flatMap(([id, count]) => {
    const members = released.get(id)?.size ?? ruled.get(id) ?? 0;
    return groupLosesTooMany(guards, count, members)
      ? reason("held.group", { group: draft.groups.known(id).path, removed: count, members })
      : [];
  });
  return [
    added.length > 0 && reason("held.newColumns", { columns: added }),
    lost.length > 0 && reason("held.lostColumns", { columns: lost }),
    read.unproven && losses.size + deactivated > 0 && reason("held.unproven", { reason: read.unproven }),
    tooManyGo(guards, removed, memberships) && reason("held.memberships", { removed, memberships }),
    tooManyGo(guards, deactivated, read.knownPeople) &&
      reason("held.people", { deactivated, listed: read.knownPeople }),
    ...groups.slice(0, MOST_GROUPS_NAMED),
    groups.length > MOST_GROUPS_NAMED && reason("held.moreGroups", { count: groups.length - MOST_GROUPS_NAMED }),
  ].flatMap((hold) => hold || []);
}
