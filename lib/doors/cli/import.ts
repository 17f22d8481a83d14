import { createReadStream } from "node:fs";
import path from "node:path";
import { parseArgs } from "node:util";
import { errorCode, OperatorError } from "@/db/errors";
import { type Answer, importAnswerOf } from "@/lib/files/http/answer";
import { Answers, optionsOf } from "@/lib/files/import/answers";
import { importFile } from "@/lib/files/import/import";
import { readCapped } from "@/lib/files/import/limits";
import { ImportOptions } from "@/lib/files/import/options";
import { operator } from "@/lib/model/actor";
import { issueText } from "@/lib/model/input";
import { asPlanned, summaryParts, summaryWords } from "@/lib/model/summary";
import type { Progress } from "@/lib/write/submit";
import { withDatabase } from "./database";

const text = { type: "string" } as const;
const several = { type: "string", multiple: true } as const;
const flag = { type: "boolean" } as const;

const Given = ImportOptions.pick({ mode: true, group: true, folder: true, force: true, peopleOnly: true }).extend(
  Answers.shape,
);

export async function importCommand(args: string[]): Promise<number> {
  const { values, positionals } = parseArgs({
    args,
    allowPositionals: true,
    options: {
      mode: text,
      group: text,
      folder: text,
      sheet: text,
      encoding: text,
      "date-order": text,
      delimiter: text,
      header: text,
      shape: text,
      hidden: text,
      role: text,
      column: several,
      word: several,
      namesake: several,
      person: several,
      "people-only": flag,
      "dry-run": flag,
      "skip-invalid": flag,
      force: flag,
      json: flag,
    },
  });
  const [file] = positionals;
  if (!file || positionals.length > 1) throw new OperatorError("Name one file to import, or - for standard input.");
  const given = Given.safeParse({ ...values, dateOrder: values["date-order"], peopleOnly: values["people-only"] });
  if (!given.success) throw new OperatorError(`--${issueText(given.error)}.`);
  const { mode, group, folder, force, peopleOnly, ...answers } = given.data;
  const options = { mode, group, folder, force, peopleOnly, ...optionsOf(answers) };

  const bytes = await readCapped(file === "-" ? process.stdin : createReadStream(file)).catch((error: unknown) => {
    throw errorCode(error) ? new OperatorError(`${file} cannot be read (${errorCode(error)}).`) : error;
  });
  const run = {
    dryRun: values["dry-run"],
    skipInvalid: values["skip-invalid"],
    onProgress: process.stderr.isTTY ? drawProgress : undefined,
  };
  const imported = await withDatabase(() =>
    importFile(operator("cli"), { name: path.basename(file), bytes }, options, run),
  );
  if (process.stderr.isTTY) process.stderr.write("\r\x1b[K");

  const answer = importAnswerOf(imported);
  console.log(values.json ? JSON.stringify(answer) : inWords(answer, imported.status === "previewed"));
  return imported.status === "refused" ? 1 : 0;
}

function drawProgress({ stage, done, total }: Progress): void {
  const filled = Math.round((30 * done) / total);
  process.stderr.write(
    `\r\x1b[K${stage === "planning" ? "Planning" : "Writing "} [${"#".repeat(filled).padEnd(30, "-")}] ${Math.round((100 * done) / total)}%`,
  );
}

const withFlags = (message: string): string =>
  message.replace(/ Answer with .*/s, (answers) =>
    answers.replace(/\b(column|word|header|sheet|shape|hidden|namesake|person)=/g, "--$1 "),
  );

function inWords({ applied, changeId, summary, problems, problemCount }: Answer, previewed: boolean): string {
  const lines = problems
    .slice(0, 100)
    .map(
      ({ severity, row, column, message }) =>
        `${[severity, row && `row ${row}`, column].filter(Boolean).join(", ")}: ${withFlags(message)}`,
    );
  if (problemCount > lines.length) lines.push(`…and ${problemCount - lines.length} more; --json lists them.`);
  if (applied) lines.push(`${summaryWords(summary)}${changeId ? ` (change ${changeId})` : ""}.`);
  else
    lines.push(
      previewed
        ? `Dry run: ${
            summaryParts(summary)
              .map(({ words }) => asPlanned(words))
              .join(", ") || "nothing to do"
          }.`
        : "Nothing was applied.",
    );
  // A file's own text must not be able to steer the terminal.
  return lines.map((line) => line.replace(/\p{Cc}/gu, "\ufffd")).join("\n");
}
