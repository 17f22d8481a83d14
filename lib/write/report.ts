import { z } from "zod";
import type { Problem } from "@/lib/model/problems";
import { fingerprint } from "./effects";
import { type Impact, impactOf } from "./impact";
import { leftUnled, type Unled } from "./left-unled";
import { type PlanRows, planRows } from "./plan-rows";
import type { Outcome } from "./submit";
import { visibleEffects } from "./visible";

const SHOWN = 100;

export const RunOptions = z.object({
  dryRun: z.boolean().optional(),
  skipInvalid: z.boolean().optional(),
  expect: z.string().optional(),
});
export type RunOptions = z.infer<typeof RunOptions>;

type Preview = Omit<PlanRows, "isCutting"> & {
  fingerprint: string;
  impact: Impact;
  unled: Unled[];
  /** Somebody loses access, or something is deleted. */
  isDestructive: boolean;
};

/** An outcome, cut down to what a page can show. */
export type Report = Pick<Outcome, "status" | "changeId" | "summary"> & {
  /** Errors first. */
  problems: Problem[];
  moreProblems: number;
  errors: number;
  /** What the first item acted on, once applied. */
  subjectId: number | null;
  /** Once applied, whether the actor could take it back. */
  mayUndo?: boolean;
  /** Present while there is a plan that has not been applied. */
  preview?: Preview;
};

export async function reportOf({ status, changeId, summary, problems, subjects, plan }: Outcome): Promise<Report> {
  const errors = problems.filter(({ severity }) => severity === "error");
  const report: Report = {
    status,
    changeId,
    summary,
    problems: [
      ...errors.slice(0, SHOWN),
      ...problems.filter(({ severity }) => severity === "warning").slice(0, SHOWN),
    ].slice(0, SHOWN),
    moreProblems: Math.max(0, problems.length - SHOWN),
    errors: errors.length,
    subjectId: (status === "applied" && subjects[0]) || null,
  };
  if (!plan || status === "applied") return report;

  const { isCutting, ...rows } = await planRows(plan.draft, visibleEffects(plan));
  const impact = await impactOf(plan);
  // What a merge takes from one record it gives to the other.
  const isDestructive = (isCutting || impact.groups.some(({ lost }) => lost.count > 0)) && summary.peopleMerged === 0;
  return {
    ...report,
    preview: {
      ...rows,
      fingerprint: await fingerprint(plan.effects),
      impact,
      unled: await leftUnled(plan),
      isDestructive,
    },
  };
}
