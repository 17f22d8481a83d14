// A plan is stored as the pages that the form shows, so that looking at one never plans again.
import { sql } from "drizzle-orm";
import { db, type Transaction } from "@/db/connection";
import { importPage } from "@/db/schema/imports";
import { batches, firstRow } from "@/db/sql";
import type { Access } from "@/lib/access/access";
import { clampPage, PAGE_SIZE, type Page } from "@/lib/base/page";
import { memberAction } from "@/lib/model/effects";
import type { Named } from "@/lib/read/search/named";
import { describe, type Entry, type Line, plannedNames, recordEntry } from "@/lib/write/describe";
import type { Plan } from "@/lib/write/plan";
import { insertAll } from "@/lib/write/store/bulk";
import { type GroupTally, tallyByGroup } from "@/lib/write/tally";
import { visibleEffects } from "@/lib/write/visible";
import type { ListedProblem, PlanList, Upload } from "./upload";

export type PlannedGroup = GroupTally & { displayName: string; path: string; isLab: boolean };

type LinePage = { entries: Entry[]; names: [number, Named][] };

export type PlanPage =
  | { list: "groups"; page: Page<PlannedGroup> }
  | { list: "problems"; page: Page<ListedProblem> }
  | { list: Exclude<PlanList, "groups" | "problems">; page: Page<Line> };

/** Replaces the upload's pages, and returns the length of each list. */
export async function storePages(
  tx: Transaction,
  uploadId: string,
  plan: Plan | undefined,
  problems: ListedProblem[],
): Promise<Record<PlanList, number>> {
  const sizes = { groups: 0, people: 0, added: 0, changed: 0, removed: 0, other: 0, problems: 0 };
  const store = async <Row>(
    list: PlanList,
    all: Row[],
    content: (page: Row[]) => unknown = (page) => page,
  ): Promise<void> => {
    sizes[list] = all.length;
    for (const some of batches(
      [...batches(all, PAGE_SIZE)].map((rows, index) => ({ rows, page: index + 1 })),
      200,
    ))
      await insertAll(tx, importPage, some, ({ rows, page }) => ({
        uploadId,
        list,
        page,
        content: JSON.stringify(content(rows)),
      }));
  };
  await tx.execute(sql`delete from import_page where job_id = ${uploadId}`);
  await store("problems", problems);
  if (!plan) return sizes;

  const { draft } = plan;
  const effects = visibleEffects(plan);
  const lines = (entries: Entry[]): LinePage => ({ entries, names: plannedNames(draft, entries) });
  const groups = [...tallyByGroup(effects, draft.now)].map(([id, tally]): PlannedGroup => {
    const { displayName, path, kind } = draft.groups.known(id);
    return { ...tally, displayName, path, isLab: kind === "lab" };
  });
  await store(
    "groups",
    groups.sort((a, b) => (a.path.toLowerCase() < b.path.toLowerCase() ? -1 : 1)),
  );
  await store(
    "people",
    effects.people.flatMap((effect) => (effect.before ? [] : [recordEntry("person", effect)])),
    lines,
  );
  for (const action of ["added", "changed", "removed"] as const)
    await store(
      action,
      effects.members.filter((effect) => memberAction(effect, draft.now) === action),
      lines,
    );
  const other = [
    ...effects.attributes.map((effect) => recordEntry("attribute", effect)),
    ...effects.folders.map((effect) => recordEntry("folder", effect)),
    ...effects.groups.flatMap((effect) => (effect.before ? [recordEntry("group", effect)] : [])),
    ...effects.people.flatMap((effect) => (effect.before ? [recordEntry("person", effect)] : [])),
    ...effects.grants,
  ];
  await store("other", other, lines);
  return sizes;
}

export async function readPlanPage(access: Access, upload: Upload, list: PlanList, wanted: number): Promise<PlanPage> {
  const total = upload.result?.sizes[list] ?? 0;
  const page = clampPage(wanted, total);
  const stored = await firstRow<{ content: string }>(
    db(),
    sql`select content from import_page where job_id = ${upload.id} and list = ${list} and page = ${page}`,
  );
  if (!stored) return { list, page: { rows: [], total: 0, page: 1 } } as PlanPage;
  const content: unknown = JSON.parse(stored.content);
  if (list === "groups" || list === "problems") return { list, page: { rows: content, total, page } } as PlanPage;
  const { entries, names } = content as LinePage;
  return { list, page: { rows: await describe(access, entries, new Date().toISOString(), names), total, page } };
}
