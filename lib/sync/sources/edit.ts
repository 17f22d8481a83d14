// Making, editing and deleting a source. None of it is a change to the directory, so it is in the security log.

import { isDeepStrictEqual } from "node:util";
import { eq, sql } from "drizzle-orm";
import { z } from "zod";
import { inTransaction } from "@/db/connection";
import { LOCK_SPACES } from "@/db/locks";
import { listedPerson, listing, source } from "@/db/schema/sources";
import type { Access } from "@/lib/access/access";
import { requireSysadmin, requireWritable } from "@/lib/access/policy";
import { tidy } from "@/lib/base/normalize";
import type { ImportOptions } from "@/lib/files/import/options";
import { pathKey } from "@/lib/model/folder";
import { Guards, USUAL_GUARDS } from "@/lib/model/source";
import { checkName } from "@/lib/model/values";
import { checkConnection, checkConnectionName, noteEdit, type Settings } from "@/lib/sync/connection";
import { checkSchedule } from "@/lib/sync/schedule";
import { discardPlan, kindOf, nextRunOf, requireSource, type Source, setAlarm } from "./store";

/** What is left out stays as it is. */
export const SourceFields = z
  .strictObject({
    name: z.string().describe("What History and the members’ lists call it"),
    secret: z.string().max(8192).nullable().describe("A token or a password. It is never answered"),
    folder: z.string().max(800).describe("The path beneath which its groups are. By default the top level"),
    group: z.string().max(800).nullable().describe("The group, for rows that name none"),
    schedule: z
      .string()
      .max(200)
      .nullable()
      .describe("Cron’s five fields, in the site’s time zone. Null is only when asked"),
    paused: z.boolean(),
    guards: Guards.partial(),
    skipInvalid: z.boolean().describe("Skip bad rows, where they would hold the run. A question still holds it"),
    deactivateAfterDays: z
      .int()
      .min(1)
      .max(3650)
      .nullable()
      .describe("Deactivate whoever has been missing for so long"),
  })
  .partial();
export type SourceFields = z.infer<typeof SourceFields> & { settings?: Settings };

type Kept = Omit<Source, "id" | "folder">;

async function withFields(access: Access, before: Kept & { folder: string }, fields: SourceFields): Promise<Kept> {
  const { timeZone } = access.settings;
  const { folder, ...next } = { ...before, ...(await checkConnection(kindOf(before), fields, before)), repeat: null };
  const { name = before.name, schedule = before.schedule, group = before.answers.group, paused } = fields;
  next.name = checkConnectionName(name);
  if (fields.folder !== undefined && pathKey(fields.folder) !== pathKey(folder)) {
    next.folderPath =
      tidy(fields.folder) &&
      fields.folder
        .split(":")
        .map((part) => checkName(part, "folder"))
        .join(":");
    next.folderId = null;
  }
  next.answers = { ...before.answers, group: tidy(group ?? "") || undefined };
  next.guards = { ...before.guards, ...fields.guards };
  next.skipInvalid = fields.skipInvalid ?? before.skipInvalid;
  if (fields.deactivateAfterDays !== undefined) next.deactivateAfterDays = fields.deactivateAfterDays;
  next.schedule = checkSchedule(schedule, timeZone);
  if (paused !== undefined) next.pausedBy = paused ? (before.pausedBy ?? "hand") : null;
  const isUnmoved = next.schedule === before.schedule && next.pausedBy === before.pausedBy;
  return { ...next, dueAt: isUnmoved ? before.dueAt : nextRunOf(next, timeZone) };
}

export type NewSource = SourceFields & { kind: string; answers?: ImportOptions };

/** Checks a new source, and stores nothing. */
export function draftSource(access: Access, { kind, answers = {}, ...fields }: NewSource): Promise<Kept> {
  requireSysadmin(access, "manage sources");
  requireWritable(access);
  const blank: Kept = {
    name: "",
    kind,
    settings: {},
    secret: null,
    folderId: null,
    folderPath: "",
    answers,
    columns: null,
    guards: USUAL_GUARDS,
    skipInvalid: false,
    deactivateAfterDays: null,
    schedule: null,
    pausedBy: null,
    dueAt: null,
    version: 0,
    state: "new",
    repeat: null,
  };
  return withFields(access, { ...blank, folder: "" }, fields);
}

export function saveSource(access: Access, draft: Kept): Promise<number> {
  return inTransaction(async (tx) => {
    const [{ id = 0 } = {}] = await tx.insert(source).values(draft).returning({ id: source.id });
    await setAlarm(tx, { ...draft, id });
    await noteEdit(tx, access, "source", draft.name, "made");
    return id;
  });
}

export async function updateSource(
  access: Access,
  id: number,
  fields: SourceFields,
  { dryRun = false } = {},
): Promise<void> {
  const before = await requireSource(access, id);
  requireWritable(access);
  const next = await withFields(access, before, fields);
  const changed = (Object.keys(next) as (keyof Kept)[]).filter(
    (field) => field !== "repeat" && !isDeepStrictEqual(JSON.parse(JSON.stringify(next[field])), before[field]),
  );
  if (dryRun || changed.length === 0) return;
  await inTransaction(async (tx) => {
    // Only what differs, since a run may have ended meanwhile.
    const differing = Object.fromEntries(changed.map((field) => [field, next[field]]));
    await tx
      .update(source)
      .set({ ...differing, repeat: null, version: sql`version + 1` })
      .where(eq(source.id, id));
    if (changed.some((field) => ["settings", "folderPath", "answers"].includes(field))) await discardPlan(tx, id);
    await setAlarm(tx, { ...next, id });
    await noteEdit(tx, access, "source", next.name, `${Object.keys(fields).join(", ")} set`);
  });
}

/** Its members stay, as if they had been added by hand. */
export async function deleteSource(access: Access, id: number, { dryRun = false } = {}): Promise<void> {
  const { name } = await requireSource(access, id);
  requireWritable(access);
  if (dryRun) return;
  await inTransaction(
    async (tx) => {
      await tx.execute(sql`select pg_advisory_xact_lock(${LOCK_SPACES.source}, ${id})`);
      await tx.delete(source).where(eq(source.id, id));
      await tx.delete(listing).where(eq(listing.sourceId, id));
      await tx.delete(listedPerson).where(eq(listedPerson.sourceId, id));
      await noteEdit(tx, access, "source", name, "deleted");
    },
    { long: true },
  );
}
