"use client";

import type { ReactNode } from "react";
import { Badge } from "@/components/ui/badge";
import { Button } from "@/components/ui/button";
import { Input } from "@/components/ui/field";
import { Form, Submit } from "@/components/ui/form";
import type { ListedProblem } from "@/lib/import/jobs/job";
import { useJob } from "./job-context";

export function ProblemTable({ problems }: { problems: ListedProblem[] }): ReactNode {
  const { job } = useJob();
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
                  <Badge tone={problem.severity === "error" ? "bad" : "warn"}>
                    {problem.severity === "error" ? "Error" : "Note"}
                  </Badge>{" "}
                  {problem.message}
                </p>
                {job.status !== "applied" && problem.row !== undefined && (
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

function Remedies({
  problem: { severity, code, cell, column, value },
  row,
}: {
  problem: ListedProblem;
  row: number;
}): ReactNode {
  const { job, busy, replan } = useJob();
  const { fixes, skipRows = [] } = job.options;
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
  if (severity !== "error" && code !== "name.nearMiss") return null;
  return (
    <Form
      className="flex max-w-full gap-1.5"
      onSubmit={async ({ text }) => void replan({ fixes: { ...fixes, [`${row}:${cell}`]: text("value") } })}
    >
      {value !== undefined && (
        <>
          <Input
            name="value"
            aria-label={`${column} in row ${row}`}
            defaultValue={value}
            spellCheck={false}
            className="w-60"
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
