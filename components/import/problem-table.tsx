"use client";

import type { ReactNode } from "react";
import { Badge } from "@/components/ui/badge";
import { Button } from "@/components/ui/button";
import { Input } from "@/components/ui/field";
import { Form, Submit } from "@/components/ui/form";
import type { ListedProblem } from "@/lib/files/import/uploads/upload";
import { answersTo } from "@/lib/model/file-problems";
import type { WhoAnswer } from "@/lib/model/refs";
import { useUpload } from "./upload-context";

const isQuestion = ({ code }: ListedProblem): boolean => answersTo(code).length > 0 || code.endsWith(".unknown");

export function ProblemTable({ problems }: { problems: ListedProblem[] }): ReactNode {
  const { upload } = useUpload();
  return (
    <table className="data-table">
      <thead>
        <tr>
          <th scope="col" className="w-16">
            Row
          </th>
          <th scope="col">Problem</th>
        </tr>
      </thead>
      <tbody>
        {problems.map((problem) => (
          <tr key={[problem.row, problem.item, problem.message, problem.value].join()}>
            <td className="figures">{problem.row}</td>
            <td>
              <div className="flex flex-wrap items-center justify-between gap-x-4 gap-y-1.5">
                <p className="min-w-0 flex-[1_1_16rem] wrap-anywhere">
                  <Badge tone={isQuestion(problem) ? "accent" : problem.severity === "error" ? "bad" : "warn"}>
                    {isQuestion(problem) ? "Question" : problem.severity === "error" ? "Error" : "Note"}
                  </Badge>{" "}
                  {problem.message}
                  {problem.rowText && problem.rowText !== problem.value && (
                    <span className="block pt-0.5 text-xs text-muted">{problem.rowText}</span>
                  )}
                </p>
                {upload.status !== "applied" && problem.row !== undefined && (
                  <Remedies problem={problem} row={problem.row} />
                )}
              </div>
            </td>
          </tr>
        ))}
      </tbody>
    </table>
  );
}

function Remedies({ problem, row }: { problem: ListedProblem; row: number }): ReactNode {
  const { upload, busy, correct, replan } = useUpload();
  const { severity, code, cell, column, value } = problem;
  const { slips = [], skipRows = [], people } = upload.options;
  const answers = answersTo(code);
  const answer = (given: WhoAnswer, words: string): ReactNode => (
    <Button
      disabled={busy}
      aria-label={`Row ${row}: ${words}`}
      onClick={() => replan({ people: { ...people, [row]: given } })}
    >
      {words}
    </Button>
  );
  if (skipRows.includes(row))
    return (
      <Button
        small
        disabled={busy}
        aria-label={`Include row ${row} again`}
        onClick={() => replan({ skipRows: skipRows.filter((each) => each !== row) })}
      >
        Include
      </Button>
    );
  if (code === "person.addressChanged") return answer("other", "Someone else");
  if (severity !== "error" && code !== "name.nearMiss" && code !== "person.notFound") return null;
  return (
    <Form className="flex max-w-full flex-wrap gap-1.5" onSubmit={async () => void replan({})}>
      {problem.code === "name.nearMiss" && (
        <Button
          disabled={busy}
          aria-label={`Use the existing one for ${problem.facts.value}`}
          onClick={() => replan({ slips: [...slips, problem.facts] })}
        >
          Use the existing one
        </Button>
      )}
      {answers.includes("same") && answer("same", "Same person")}
      {answers.includes("other") && answer("other", "Someone else")}
      {value !== undefined && !answers.includes("other") && (
        <>
          <Input
            name="value"
            aria-label={`${column} in row ${row}`}
            defaultValue={value}
            spellCheck={false}
            className="w-full sm:w-60"
            onChange={({ target }) => correct(`${row}:${cell}`, target.value === value ? undefined : target.value)}
          />
          <Submit variant="plain" disabled={busy} aria-label={`Fix row ${row}`}>
            Fix
          </Submit>
        </>
      )}
      <Button
        variant="quiet"
        disabled={busy}
        aria-label={`Skip row ${row}`}
        onClick={() => replan({ skipRows: [...skipRows, row] })}
      >
        Skip
      </Button>
    </Form>
  );
}
