// A run is an import: a replace, in which each group loses only those whom the source itself had listed.

import { sql } from "drizzle-orm";
import type { Reader, Transaction } from "@/db/connection";
import { LOCK_SPACES } from "@/db/locks";
import { onlyRow } from "@/db/sql";
import { type Imported, type ImportRun, importFile } from "@/lib/files/import/import";
import type { ImportOptions } from "@/lib/files/import/options";
import type { About, ParsedFile } from "@/lib/files/import/parsed";
import type { Actor } from "@/lib/model/actor";
import { isQuestion } from "@/lib/model/file-problems";
import type { Item } from "@/lib/model/intents/intent";
import { asWarning, type Problem, reason } from "@/lib/model/problems";
import type { Plan } from "@/lib/write/plan";
import type { Written } from "@/lib/write/submit";
import { holdsOn } from "./holds";
import type { SourceFile } from "./kind";
import type { Source } from "./store";

export type SourceRun = Omit<ImportRun, "adapt" | "beforeCommit"> & {
  /** Someone has said yes, so what would hold the run is only a warning. */
  isApproved?: boolean;
  beforeCommit?: (tx: Transaction, written: Written, about: About) => Promise<void>;
};

export const optionsFor = ({ folder }: Source, answers: ImportOptions): ImportOptions => ({
  ...answers,
  mode: "replace",
  folder: folder || undefined,
});

export function importAsSource(
  source: Source,
  file: SourceFile,
  answers: ImportOptions,
  { isApproved, beforeCommit, ...run }: SourceRun,
): Promise<Imported> {
  const { id, name, folder, deactivateAfterDays } = source;
  const actor: Actor = {
    personId: null,
    door: "source",
    source: { id, name, folder, countsMissing: deactivateAfterDays !== null },
  };
  const adapt: ImportRun["adapt"] = (parsed) => {
    let knownPeople = 0;
    return {
      size: parsed.items.length,
      async items(tx) {
        // A plan that someone approves is applied beside the queue's runs.
        if (!run.dryRun) await tx.execute(sql`select pg_advisory_xact_lock(${LOCK_SPACES.source}, ${id})`);
        const before = await listedBefore(tx, source);
        knownPeople = before.knownPeople;
        return itemsOf(parsed, before);
      },
      objections: async (plan, tx) => [
        ...(await holdsOn(tx, source, plan, { parsed, unproven: file.unproven, knownPeople })).map(
          (hold): Problem => ({ ...hold, severity: isApproved ? "warning" : "error" }),
        ),
        ...(source.skipInvalid && !run.skipInvalid ? questionsIn(plan) : []),
        ...notesOn(source, file, plan),
      ],
      beforeCommit: async (tx, written) => beforeCommit?.(tx, written, parsed.about),
    };
  };
  const skipInvalid = run.skipInvalid || source.skipInvalid;
  return importFile(actor, file, optionsFor(source, answers), { ...run, skipInvalid, adapt });
}

type Before = { groupIds: number[]; knownPeople: number; overdueIds: number[] };

/** Someone whom another source still lists has not left. */
export const overdueIn = ({ id, deactivateAfterDays }: Source) => sql`
  select person_id from listed_person l where source_id = ${id} and missing_since <= now() - make_interval(days => ${deactivateAfterDays}::int)
    and not exists (select from listed_person other where other.person_id = l.person_id and other.missing_since is null)`;

const listedBefore = (tx: Reader, source: Source): Promise<Before> =>
  onlyRow(
    tx,
    sql`select array(select distinct group_id from listing where source_id = ${source.id} and removed_by is null order by 1) as group_ids,
               (select count(*) from listed_person where source_id = ${source.id}) as known_people,
               array(${overdueIn(source)} order by 1) as overdue_ids`,
  );

function itemsOf({ items }: ParsedFile, { groupIds, overdueIds }: Before): Item[] {
  const isSpared = items.some(({ isPlaceless }) => isPlaceless);
  // A replace ends with one item for each group, which has no row.
  const own = items.map((item): Item => {
    const [intent] = item.row === undefined ? item.intents : [];
    return intent?.type === "member.prune"
      ? { intents: [{ type: "source.release", group: intent.group, isSpared }] }
      : item;
  });
  return own.concat(
    groupIds.map((id): Item => ({ intents: [{ type: "source.release", group: { id }, isSpared }] })),
    overdueIds.map((id): Item => ({ intents: [{ type: "source.deactivate", id }] })),
  );
}

/** A source that skips bad rows does not skip these, which someone can answer. */
function questionsIn({ problems }: Plan): Problem[] {
  const count = problems.filter(({ severity, code }) => severity === "error" && isQuestion(code)).length;
  return count > 0 ? [{ severity: "error", ...reason("held.questions", { count }) }] : [];
}

const notesOn = ({ deactivateAfterDays }: Source, { notes = [] }: SourceFile, { draft }: Plan): Problem[] =>
  [
    ...notes.map((note) => reason("file.notice", { reason: note })),
    ...(deactivateAfterDays && draft.rejections > 0 ? [reason("source.noneMissing", {})] : []),
  ].map(asWarning);
