import { z } from "zod";
import type { Imported } from "@/lib/files/import/import";
import { Reading, readingOf } from "@/lib/files/import/reading";
import type { Problem } from "@/lib/model/problems";
import { emptySummary, type Summary } from "@/lib/model/summary";
import type { Outcome } from "@/lib/write/submit";

const counts = Object.fromEntries(Object.keys(emptySummary()).map((count) => [count, z.int()])) as Record<
  keyof Summary,
  z.ZodInt
>;

/** What the API and `muster import --json` say of an import or an undo, and the API of any failure. */
export const Answer = z
  .object({
    applied: z.boolean(),
    changeId: z.int().nullable().describe("Null unless something was written"),
    summary: z.object(counts).meta({ id: "Summary" }).describe("What was done, or else what the good rows would do"),
    problems: z.array(
      z.object({
        severity: z.enum(["error", "warning"]),
        code: z.string().describe("Stable, where the message is not"),
        row: z.int().optional().describe("The number that a spreadsheet shows"),
        column: z.string().optional(),
        message: z.string(),
        facts: z.record(z.string(), z.unknown()),
      }),
    ),
    problemCount: z.int().describe("Of all of them, listed or not"),
  })
  .meta({ id: "Answer" });
export type Answer = z.infer<typeof Answer>;

export const ImportAnswer = Answer.extend({ reading: Reading }).meta({ id: "ImportAnswer" });
export type ImportAnswer = z.infer<typeof ImportAnswer>;

/** A file in which every row is wrong must not come back larger than it went. Errors are kept before warnings. */
const MOST_PROBLEMS = 10_000;

export function answerOf({
  status,
  changeId,
  summary,
  problems,
}: Pick<Outcome, "status" | "changeId" | "summary" | "problems">): Answer {
  const first = (severity: string): Problem[] =>
    problems.filter((each) => each.severity === severity).slice(0, MOST_PROBLEMS);
  const kept =
    problems.length > MOST_PROBLEMS ? [...first("error"), ...first("warning")].slice(0, MOST_PROBLEMS) : problems;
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

export const importAnswerOf = (imported: Imported): ImportAnswer => ({
  ...answerOf(imported),
  reading: readingOf(imported.parsed.about),
});
