import { z } from "zod";
import type { Problem } from "@/lib/model/problems";
import { describe, firstEntries, type Line, plannedNames } from "./describe";
import { countEffects, fingerprint } from "./effects";
import { type Impact, impactOf } from "./impact";
import type { Outcome } from "./submit";
import { visibleEffects } from "./visible";

const SHOWN = 100;

export const RunOptions = z.object({
  dryRun: z.boolean().optional(),
  skipInvalid: z.boolean().optional(),
  expect: z.string().optional(),
});
export type RunOptions = z.infer<typeof RunOptions>;

type Preview = { fingerprint: string; lines: Line[]; moreLines: number; impact: Impact };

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

  const effects = visibleEffects(plan);
  const entries = firstEntries(effects, SHOWN);
  const preview = {
    fingerprint: await fingerprint(plan.effects),
    lines: await describe(plan.draft.access, entries, plan.draft.now, plannedNames(plan.draft, entries)),
    moreLines: countEffects(effects) - entries.length,
    impact: await impactOf(plan),
  };
  return { ...report, preview };
}
