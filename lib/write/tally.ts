import { entry } from "@/lib/base/maps";
import type { Effects, RecordAction } from "@/lib/model/effects";
import { memberAction, personAction, recordAction } from "@/lib/model/effects";
import { emptySummary, type Summary } from "@/lib/model/summary";

const SUFFIX = {
  created: "Created",
  edited: "Changed",
  deleted: "Deleted",
  restored: "Restored",
  merged: "Merged",
  erased: "Erased",
} as const;
const MEMBER_COUNT = { added: "membersAdded", changed: "membersChanged", removed: "membersRemoved" } as const;

export function summarise(effects: Effects, now: string): Summary {
  const summary = { ...emptySummary(), unchanged: effects.unchanged };
  for (const subject of ["attributes", "folders", "groups"] as const)
    for (const effect of effects[subject]) summary[`${subject}${SUFFIX[recordAction(effect)]}`]++;
  for (const effect of effects.people) summary[`people${SUFFIX[personAction(effect)]}`]++;
  for (const effect of effects.members) summary[MEMBER_COUNT[memberAction(effect, now)]]++;
  for (const { held } of effects.grants) summary[held ? "grantsGiven" : "grantsTaken"]++;
  return summary;
}

export type GroupTally = {
  action: RecordAction | null;
  added: number;
  changed: number;
  removed: number;
  memberId: number | null;
  nests: boolean;
};

/** What the effects do to each group that they touch. */
export function tallyByGroup(effects: Effects, now: string): Map<number, GroupTally> {
  const tallies = new Map<number, GroupTally>();
  const of = (id: number): GroupTally =>
    entry(tallies, id, () => ({ action: null, added: 0, changed: 0, removed: 0, memberId: null, nests: false }));
  for (const effect of effects.groups) of(effect.after.id).action = recordAction(effect);
  for (const effect of effects.members) {
    const tally = of(effect.groupId);
    tally[memberAction(effect, now)]++;
    tally.memberId = effect.memberId;
    tally.nests ||= !!(effect.after ?? effect.before)?.isGroup;
  }
  for (const { grant } of effects.grants) if (grant.on === "group") of(grant.targetId);
  return tallies;
}
