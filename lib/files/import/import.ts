import type { Access } from "@/lib/access/access";
import { loadAccess } from "@/lib/access/access";
import { tidy } from "@/lib/base/normalize";
import { mapItems } from "@/lib/base/pacing";
import { quoted } from "@/lib/base/words";
import { claim, inTurn } from "@/lib/files/turns";
import type { Actor } from "@/lib/model/actor";
import { answersTo } from "@/lib/model/file-problems";
import type { Problem } from "@/lib/model/problems";
import { asWarning, reason } from "@/lib/model/problems";
import { listAttributes } from "@/lib/read/people/attributes";
import { type ChangeRequest, type Outcome, refused, submit } from "@/lib/write/submit";
import { settleNamesakes } from "./namesakes";
import { notesOn, withAlikeGrouped } from "./notes";
import type { ImportOptions } from "./options";
import type { About, ParsedFile } from "./parsed";
import { readFile } from "./read";

export type ImportFile = { name: string; bytes: Buffer };

/** `cell` is the position of the column, where the file has columns. */
export type ImportProblem = Problem & { cell?: number };
export type Imported = Omit<Outcome, "problems"> & { problems: ImportProblem[]; parsed: ParsedFile };

export type ImportRun = Pick<ChangeRequest, "dryRun" | "skipInvalid" | "expect" | "onProgress" | "beforeCommit"> & {
  /** What to submit in place of the file's own items. Each must keep its position, by which its problems are placed. */
  adapt?: (parsed: ParsedFile) => Pick<ChangeRequest, "items" | "size" | "objections" | "beforeCommit">;
};

/** The one importer, behind the form, the API, the command line and the sources. */
export function importFile(
  actor: Actor,
  file: ImportFile,
  options: ImportOptions,
  { adapt, ...run }: ImportRun = {},
): Promise<Imported> {
  return inTurn(async () => {
    await claim(file.bytes.length);
    const access = await loadAccess(actor);
    const attributes = await listAttributes(access);
    const read = await readFile(file.bytes, file.name, { ...options, attributes, isSource: !!actor.source });
    const parsed = await withNamesakes(access, read, options);
    const source =
      tidy(file.name)
        .replace(/\p{Cc}/gu, "")
        .slice(0, 200)
        .toWellFormed() || undefined;
    const outcome = parsed.stop
      ? refused({ severity: "error", ...parsed.stop })
      : await submit(actor, {
          ...run,
          items: parsed.items,
          source,
          notes: (plan, tx) => notesOn(plan, tx, parsed, options),
          ...adapt?.(parsed),
        });
    const problems = await mapItems(await withAlikeGrouped(outcome.problems), (problem) =>
      located(withParameter(problem), parsed),
    );
    return { ...outcome, parsed, problems: [...parsed.notices.map(asWarning), ...problems] };
  });
}

async function withNamesakes(access: Access, parsed: ParsedFile, options: ImportOptions): Promise<ParsedFile> {
  const namesakes = parsed.mode === "remove" ? [] : await settleNamesakes(access, parsed.groups ?? [], options);
  const [first] = namesakes;
  if (!first) return parsed;
  const stop = reason("file.namesakes", { group: first.path, groups: first.existing });
  return { ...parsed, about: { ...parsed.about, namesakes }, items: [], stop };
}

/** The form has buttons in place of this sentence. */
function withParameter(problem: Problem): Problem {
  const { code, row, message } = problem;
  const answers = answersTo(code).map((answer) => `person=${row}=${answer}`);
  return answers.length > 0 ? { ...problem, message: `${message} Answer with ${answers.join(" or ")}.` } : problem;
}

/** Adds the column that the problem is to be mended in, and where several sheets are read, which it is in. */
export function located(problem: Problem, { items, about }: ParsedFile): ImportProblem {
  const cell = cellOf(problem, about, items[problem.item ?? -1]);
  const { row = 0 } = problem;
  const sheet = about.sheetParts?.findLast(({ rowsAbove = row }) => rowsAbove < row);
  const placed = sheet
    ? { ...problem, message: `Sheet ${quoted(sheet.name)}, row ${row - (sheet.rowsAbove ?? 0)}: ${problem.message}` }
    : problem;
  return cell === undefined ? placed : { ...placed, cell, column: about.columns[cell]?.header };
}

function cellOf(
  problem: Problem,
  { columns }: About,
  place: ParsedFile["items"][number] | undefined,
): number | undefined {
  const { field } = problem;
  // Several columns can hold a status, so that problem names its own.
  const named = columns.findIndex((column) =>
    problem.code === "status.unknown" && field === "status"
      ? column.header === problem.facts.column
      : column.field === field,
  );
  const cell = named >= 0 ? named : undefined;
  if (field === "member" || field === "memberGroup") return place?.memberColumn ?? cell;
  if (field === "group" || field === "name" || field === "folder") return place?.groupColumn ?? cell;
  return field === "email" || field === "username" || field === "externalId" ? (cell ?? place?.memberColumn) : cell;
}
