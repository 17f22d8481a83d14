import type { Outcome } from "@/lib/changes/submit";
import type { Summary } from "@/lib/changes/summary";
import type { ImportProblem } from "./import";

/** A file in which every row is wrong must not come back larger than it went. Errors are kept before warnings. */
const MOST_PROBLEMS = 10_000;

/** What the API and `muster import --json` say of an import or an undo. */
export type Answer = {
  applied: boolean;
  changeId: number | null;
  summary: Summary;
  problems: Pick<ImportProblem, "severity" | "code" | "row" | "column" | "message" | "facts">[];
  problemCount: number;
};

export function answerOf({
  status,
  changeId,
  summary,
  problems,
}: Pick<Outcome, "status" | "changeId" | "summary" | "problems">): Answer {
  const kept =
    problems.length > MOST_PROBLEMS
      ? problems.toSorted((a, b) => a.severity.localeCompare(b.severity)).slice(0, MOST_PROBLEMS)
      : problems;
  return {
    applied: status === "applied",
    changeId,
    summary,
    problems: kept.map(({ severity, code, row, column, message, facts }) => ({
      severity,
      code,
      row,
      column,
      message,
      facts,
    })),
    problemCount: problems.length,
  };
}
