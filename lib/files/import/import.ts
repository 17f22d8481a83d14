import { loadAccess } from "@/lib/access/access";
import { tidy } from "@/lib/base/normalize";
import { mapItems } from "@/lib/base/pacing";
import { claim, inTurn } from "@/lib/files/turns";
import type { Actor } from "@/lib/model/actor";
import type { Problem } from "@/lib/model/problems";
import { asksWho } from "@/lib/model/problems";
import { listAttributes } from "@/lib/read/people/attributes";
import { type ChangeRequest, type Outcome, refused, submit } from "@/lib/write/submit";
import type { ImportOptions } from "./options";
import type { ParsedFile } from "./parsed";
import { readFile } from "./read";

export type ImportFile = { name: string; bytes: Buffer };

/** `cell` is the position of the column, where the file has columns. */
export type ImportProblem = Problem & { cell?: number };
export type Imported = Omit<Outcome, "problems"> & { problems: ImportProblem[]; parsed: ParsedFile };

type Run = Pick<ChangeRequest, "dryRun" | "skipInvalid" | "expect" | "onProgress" | "beforeCommit">;

/** The one importer, behind the form, the API and the command line. */
export function importFile(actor: Actor, file: ImportFile, options: ImportOptions, run: Run = {}): Promise<Imported> {
  return inTurn(async () => {
    await claim(file.bytes.length);
    const attributes = await listAttributes(await loadAccess(actor));
    const parsed = await readFile(file.bytes, file.name, { ...options, attributes });
    const source =
      tidy(file.name)
        .replace(/\p{Cc}/gu, "")
        .slice(0, 200)
        .toWellFormed() || undefined;
    const outcome = parsed.stop
      ? refused({ severity: "error", ...parsed.stop })
      : await submit(actor, { ...run, items: parsed.items, source });
    const notices = parsed.notices.map((notice): Problem => ({ severity: "warning", ...notice }));
    const problems = await mapItems(outcome.problems, (problem) => located(withParameter(problem), parsed));
    return {
      ...outcome,
      parsed,
      problems: [...notices, ...problems],
    };
  });
}

/** The form has buttons in place of this sentence. */
function withParameter(problem: Problem): Problem {
  const { code, row, message } = problem;
  if (!asksWho(code)) return problem;
  const answers = code === "person.idShared" ? `person=${row}=other` : `person=${row}=same or person=${row}=other`;
  return { ...problem, message: `${message} Answer with ${answers}.` };
}

/** Adds the column that the problem is to be mended in. */
export function located(problem: Problem, { items, about }: ParsedFile): ImportProblem {
  const { field, item = -1 } = problem;
  const named = about.columns.findIndex((column) => column.field === field);
  const place = items[item];
  let cell: number | undefined = named >= 0 ? named : undefined;
  if (field === "member" || field === "memberGroup" || (field === "email" && named < 0))
    cell = place?.memberColumn ?? cell;
  else if (field === "group" || field === "name" || field === "folder") cell = place?.groupColumn ?? cell;
  else if (field === "username" || field === "externalId") cell ??= place?.memberColumn;
  return cell === undefined ? problem : { ...problem, cell, column: about.columns[cell]?.header };
}
