import { desc, eq, getTableColumns, type SQL, sql } from "drizzle-orm";
import type { Reader } from "@/db/connection";
import { db } from "@/db/connection";
import { folder } from "@/db/schema/folders";
import { source, sourceRun } from "@/db/schema/sources";
import { instantOf } from "@/db/sql";
import type { Access } from "@/lib/access/access";
import { requireSysadmin, requireWritable } from "@/lib/access/policy";
import type { ImportOptions } from "@/lib/files/import/options";
import { wake } from "@/lib/jobs/queue";
import { refuse } from "@/lib/model/problems";
import type { Guards } from "@/lib/model/source";
import { nextTime } from "@/lib/sync/schedule";
import type { SourceKind } from "./kind";
import { SOURCE_KINDS } from "./kinds";

/** `folder` is the path that its folder has now. */
export type Source = Omit<typeof source.$inferSelect, "answers" | "guards"> & {
  answers: ImportOptions;
  guards: Guards;
  folder: string;
};

export const RUN_JOB = "source.run";

export const kindOf = ({ kind }: { kind: string }): SourceKind =>
  new Map<string, SourceKind>(Object.entries(SOURCE_KINDS)).get(kind) ??
  refuse("input.invalid", { reason: "There is no such kind." }, "kind");

export async function selectSources(which?: SQL, reader: Reader = db()): Promise<Source[]> {
  const found = await reader
    .select({
      ...getTableColumns(source),
      folder: sql<string>`coalesce(${folder.path}, ${source.folderPath}) as folder`,
    })
    .from(source)
    .leftJoin(folder, sql`${folder.id} = ${source.folderId} and not ${folder.deleted}`)
    .where(which)
    .orderBy(source.id);
  return found as Source[];
}

export const loadSource = async (id: number): Promise<Source | undefined> =>
  (await selectSources(eq(source.id, id)))[0];

export async function requireSource(access: Access, id: number): Promise<Source> {
  requireSysadmin(access, "manage sources");
  return (await loadSource(id)) ?? refuse("source.notFound", {});
}

/** One that was paused by hand only keeps off its schedule. */
export async function runnableSource(access: Access, id: number, dryRun = false): Promise<Source> {
  const source = await requireSource(access, id);
  requireWritable(access);
  return source.pausedBy && source.pausedBy !== "hand" && !dryRun
    ? refuse("source.paused", { source: source.name })
    : source;
}

export async function lastNotes(id: number): Promise<string[]> {
  const [last] = await db()
    .select()
    .from(sourceRun)
    .where(eq(sourceRun.sourceId, id))
    .orderBy(desc(sourceRun.id))
    .limit(1);
  return last?.notes ?? [];
}

export const nextRunOf = (
  { schedule, pausedBy }: Pick<Source, "schedule" | "pausedBy">,
  timeZone: string,
): string | null => (schedule && !pausedBy ? nextTime(schedule, timeZone) : null);

/** Has the queue look at the source when it is due. */
export async function setAlarm(tx: Reader, { id, dueAt }: Pick<Source, "id" | "dueAt">): Promise<void> {
  if (dueAt) await wake(tx, { name: RUN_JOB }, sql`select ${id}::int`, instantOf(dueAt));
}

/** A plan that was waiting is of another file, or for other settings. */
export async function discardPlan(tx: Reader, id: number): Promise<void> {
  await tx.execute(sql`delete from import_job where source_id = ${id}`);
}
