// A plan as it is reviewed: a row for each person or thing, the widest consequences first.
import { entry } from "@/lib/base/maps";
import { everyItem } from "@/lib/base/pacing";
import { cutsAccess, type Effects, recordAction } from "@/lib/model/effects";
import { describe, type Entry, type Line, plannedNames, recordEntry } from "./describe";
import type { Draft } from "./draft/draft";

const MOST_ROWS = 100;
const MOST_LINES = 8;

/** The lines all have the same subject. */
type PlanRow = { lines: Line[]; moreLines: number };

/** `isCutting` says that somebody or something loses by it. */
export type PlanRows = { rows: PlanRow[]; moreRows: number; isCutting: boolean };

type Gathered = { rank: number; cuts: boolean; count: number; entries: Entry[] };

export async function planRows(draft: Draft, effects: Effects): Promise<PlanRows> {
  const bySubject = new Map<number | string, Gathered>();
  const add = (key: number | string, rank: number, cuts: boolean, made: () => Entry): void => {
    const row = entry(bySubject, key, () => ({ rank, cuts, count: 0, entries: [] }));
    row.cuts ||= cuts;
    if (row.count++ < MOST_LINES) row.entries.push(made());
  };
  // An attribute reaches every person, a folder its groups, and a group its people.
  const records = [
    ["attribute", effects.attributes],
    ["folder", effects.folders],
    ["group", effects.groups],
    ["person", effects.people],
  ] as const;
  for (const [rank, [subject, some]] of records.entries())
    await everyItem<(typeof some)[number]>(some, (effect) => {
      const cuts =
        recordAction(effect) === "deleted" || (!!effect.before && "active" in effect.before && !!effect.before.active);
      add(subject === "folder" ? `folder ${effect.after.id}` : effect.after.id, rank, cuts, () =>
        recordEntry(subject, effect),
      );
    });
  await everyItem(effects.members, (effect) =>
    add(effect.memberId, (effect.after ?? effect.before)?.isGroup ? 2 : 3, cutsAccess(effect), () => effect),
  );
  await everyItem(effects.grants, (effect) => add(effect.grant.holderId, 3, !effect.held, () => effect));

  const all = [...bySubject.values()].sort(
    (a, b) => a.rank - b.rank || Number(b.cuts) - Number(a.cuts) || b.count - a.count,
  );
  const shown = all.slice(0, MOST_ROWS);
  const entries = shown.flatMap((row) => row.entries);
  const lines = await describe(draft.access, entries, draft.now, plannedNames(draft, entries));
  return {
    rows: shown.map((row) => ({
      lines: lines.splice(0, row.entries.length),
      moreLines: row.count - row.entries.length,
    })),
    moreRows: all.length - shown.length,
    isCutting: all.some(({ cuts }) => cuts),
  };
}
