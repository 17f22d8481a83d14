// From an import that was planned, or refused, to what its page shows.

import { sql } from "drizzle-orm";
import { inTransaction } from "@/db/connection";
import { mapItems } from "@/lib/base/pacing";
import { type Imported, located } from "@/lib/files/import/import";
import type { ImportOptions } from "@/lib/files/import/options";
import { cleaned } from "@/lib/files/import/table/rows";
import { answersTo, withoutParameters } from "@/lib/model/file-problems";
import { isHold } from "@/lib/model/source";
import { fingerprint } from "@/lib/write/effects";
import { impactOf } from "@/lib/write/impact";
import { nearMisses } from "@/lib/write/near-misses";
import type { Plan } from "@/lib/write/plan";
import { storePages } from "./pages";
import { storable, updateRun } from "./store";
import type { ListedProblem, Upload, UploadResult } from "./upload";

export async function storePlan(
  upload: Pick<Upload, "id" | "run">,
  imported: Imported,
  options: ImportOptions,
  wasStale: boolean,
): Promise<void> {
  const { plan, parsed, summary } = imported;
  const slips = plan ? (await nearMisses(plan, parsed.items)).map((problem) => located(problem, parsed)) : [];
  const own = imported.problems.filter(({ code }) => !isHold(code));
  const errors = own
    .filter(({ severity }) => severity === "error")
    .map((error) => ({ ...error, message: withoutParameters(error.message) }));
  const problems = await withValues(
    [...errors, ...slips, ...own.filter(({ severity }) => severity === "warning")],
    imported,
    options,
  );
  const unconfirmed = errors.filter(({ code }) => code === "replace.needsForce");
  const result: Omit<UploadResult, "sizes"> = {
    about: parsed.about,
    mode: parsed.mode,
    summary,
    stop: plan ? undefined : errors[0],
    fingerprint: plan && (await fingerprint(plan.effects)),
    impact: plan && (await impactOf(plan)),
    badRows: new Set(errors.flatMap(({ row }) => row ?? [])).size,
    otherErrors: errors.filter(({ row }) => row === undefined).length - unconfirmed.length,
    needsAttention:
      errors.length > 0 ||
      problems.some(
        ({ code }) =>
          code === "name.nearMiss" ||
          code.startsWith("attribute.") ||
          (code.startsWith("person.") && code !== "person.detailsIgnored") ||
          code.startsWith("replace.") ||
          code.startsWith("source.") ||
          code.startsWith("import.") ||
          (code === "row.skipped" && !!parsed.about.hiddenRows) ||
          (code === "file.notice" && !!options.group),
      ),
    toConfirm: unconfirmed.slice(0, 20).map(({ message }) => message),
    holds: imported.problems.flatMap(({ code, message }) => (isHold(code) ? message : [])),
    questions: errors.filter(({ code }) => answersTo(code).includes("same")).length,
    onlyGroup: plan && onlyGroupOf(plan),
    wasStale,
  };
  await inTransaction(async (tx) => {
    if (!(await updateRun(tx, upload, sql`options = ${storable(options)}`))) return;
    const sizes = await storePages(tx, upload.id, plan, problems);
    await updateRun(tx, upload, sql`status = 'planned', result = ${storable({ ...result, sizes })}`);
  });
}

function onlyGroupOf({ draft }: Plan): UploadResult["onlyGroup"] {
  const [id, another] = [...draft.memberships.named.keys()].filter((id) => !draft.groups.known(id).filter);
  return id && id > 0 && !another ? { id, displayName: draft.groups.known(id).displayName } : undefined;
}

const ROW_TEXT_LENGTH = 160;

/** Adds the text of each problem's cell, for it to be mended in place, and of its row, for it to be recognised. */
async function withValues(
  problems: ListedProblem[],
  { parsed: { table } }: Imported,
  options: ImportOptions,
): Promise<ListedProblem[]> {
  const needsCells = ({ cell, severity }: ListedProblem): boolean => cell !== undefined || severity === "error";
  const wanted = new Set(problems.flatMap((problem) => (needsCells(problem) ? (problem.row ?? []) : [])));
  if (!table || wanted.size === 0) return problems;
  // Where one entry of a JSON file unfolds into several rows, its number does not say which cell is meant.
  const values = new Map<number, string[] | null>();
  for await (const batch of table.grid())
    for (const row of batch)
      if (wanted.has(row.number))
        values.set(row.number, values.has(row.number) ? null : cleaned(row, options, table.shape));
  return mapItems(problems, (problem) => {
    const cells = values.get(problem.row ?? 0);
    if (!cells) return problem;
    const rowText = cells
      .filter((cell, column) => cell && table.shape.fields[column] !== "secret")
      .join(" · ")
      .slice(0, ROW_TEXT_LENGTH)
      .toWellFormed();
    return { ...problem, rowText, value: problem.cell === undefined ? undefined : (cells[problem.cell] ?? "") };
  });
}
