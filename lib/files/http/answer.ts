import type { Answer } from "@/lib/doors/api/schemas";
import type { Outcome } from "@/lib/write/submit";

/** A file in which every row is wrong must not come back larger than it went. Errors are kept before warnings. */
const MOST_PROBLEMS = 10_000;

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
