// Making, editing and deleting a target. None of it is a change to the directory, so it is in the security log.

import { isDeepStrictEqual } from "node:util";
import { eq, sql } from "drizzle-orm";
import { z } from "zod";
import { inTransaction } from "@/db/connection";
import { target, targetProgress } from "@/db/schema/targets";
import type { Access } from "@/lib/access/access";
import { requireWritable } from "@/lib/access/policy";
import { refuse } from "@/lib/model/problems";
import { Id } from "@/lib/model/refs";
import { Guards, USUAL_GUARDS } from "@/lib/model/source";
import { NAMINGS } from "@/lib/model/target";
import { checkConnection, checkConnectionName, noteEdit, openConnection, type Settings } from "@/lib/sync/connection";
import { deliver, testEvent } from "./kinds/webhook";
import { isRejected, isThrottled } from "./push";
import { kindOf, requireTarget, requireTargets, retryNow, type Target, wakeTarget } from "./store";
import { forgetFarSide } from "./work-out";

/** What is left out stays as it is. */
export const TargetFields = z
  .strictObject({
    name: z.string().describe("What the groups’ pages and the plans call it"),
    secret: z.string().max(8192).nullable().describe("A token, a password or a signing secret. It is never answered"),
    naming: z.enum(Object.keys(NAMINGS) as (keyof typeof NAMINGS)[]).describe("What a group is called there"),
    paused: z.boolean(),
    guards: Guards.partial(),
    folderId: Id.nullable(),
    groupIds: z.array(Id),
    adoptIds: z.array(Id),
  })
  .partial();
export type TargetFields = z.infer<typeof TargetFields> & { settings?: Settings };

type Kept = Omit<Target, "id" | "folder">;

async function withFields(before: Kept, fields: TargetFields): Promise<Kept> {
  const kind = kindOf(before);
  const { name = before.name, naming = before.naming, folderId = before.folderId, paused } = fields;
  const unique = (ids: number[]): number[] => [...new Set(ids)];
  const next: Kept = {
    ...before,
    ...(await checkConnection(kind, fields, before)),
    name: checkConnectionName(name),
    naming,
    folderId,
    groupIds: unique(fields.groupIds ?? before.groupIds),
    adoptIds: unique(fields.adoptIds ?? before.adoptIds),
    guards: { ...before.guards, ...fields.guards },
    pausedBy: paused === undefined ? before.pausedBy : paused ? (before.pausedBy ?? "hand") : null,
  };
  if (!next.pausedBy && next.folderId === null && next.groupIds.length === 0) refuse("target.noGroups", {}, "folder");
  const placeOf = ({ settings }: Kept): unknown[] =>
    kind.place.map((each) => String(settings[each] ?? "").replace(/\/+$/, ""));
  return isDeepStrictEqual(placeOf(next), placeOf(before)) ? next : { ...next, place: before.place + 1 };
}

export const BLANK_TARGET: Omit<Kept, "kind"> = {
  name: "",
  settings: {},
  secret: null,
  folderId: null,
  groupIds: [],
  adoptIds: [],
  naming: "path",
  guards: USUAL_GUARDS,
  pausedBy: null,
  version: 0,
  place: 0,
};

/** Checks a new target, and stores nothing. */
export function draftTarget(access: Access, { kind, ...fields }: TargetFields & { kind: string }): Promise<Kept> {
  requireTargets(access);
  requireWritable(access);
  return withFields({ ...BLANK_TARGET, kind }, fields);
}

export function saveTarget(access: Access, draft: Kept): Promise<number> {
  return inTransaction(async (tx) => {
    const [{ id = 0 } = {}] = await tx.insert(target).values(draft).returning({ id: target.id });
    await tx.insert(targetProgress).values({ targetId: id, place: draft.place });
    if (!draft.pausedBy) await wakeTarget(tx, id);
    await noteEdit(tx, access, "target", draft.name, "made");
    return id;
  });
}

/** Tries it first, so that one that cannot be reached is not saved. It is paused until someone has seen its plan. */
export async function connectTarget(access: Access, fields: TargetFields & { kind: string }): Promise<number> {
  const draft = await draftTarget(access, { ...fields, paused: true });
  const [kind, connection] = [kindOf(draft), openConnection(draft, 60_000)];
  const failure = await ("test" in kind
    ? kind.test(connection)
    : deliver(connection, testEvent()).then((sent) => sent.failure)
  ).catch((error: unknown) => (isRejected(error) || isThrottled(error) ? error : Promise.reject(error)));
  if (failure) refuse("connection.failed", { reason: failure.message });
  return saveTarget(access, draft);
}

export async function updateTarget(
  access: Access,
  id: number,
  fields: TargetFields,
  { dryRun = false } = {},
): Promise<void> {
  const { id: _id, folder: _folder, ...before } = await requireTarget(access, id);
  requireWritable(access);
  const next = await withFields(before, fields);
  if (dryRun || isDeepStrictEqual(next, before)) return;
  const differing = Object.entries(next).filter(
    ([field, value]) => !isDeepStrictEqual(value, before[field as keyof Kept]),
  );
  await inTransaction(async (tx) => {
    await tx
      .update(target)
      .set({ ...Object.fromEntries(differing), version: sql`version + 1` })
      .where(eq(target.id, id));
    await wakeTarget(tx, id);
    await noteEdit(tx, access, "target", next.name, `${Object.keys(fields).join(", ")} set`);
  });
  // The edit may be the cure.
  await retryNow(id);
}

/** Lets these groups take over their namesakes there. */
export async function adoptGroups(access: Access, id: number, groupIds: number[]): Promise<void> {
  const { adoptIds } = await requireTarget(access, id);
  await updateTarget(access, id, { adoptIds: [...adoptIds, ...groupIds] });
}

/** The far side is left as it is. */
export async function deleteTarget(access: Access, id: number, { dryRun = false } = {}): Promise<void> {
  const { name } = await requireTarget(access, id);
  requireWritable(access);
  if (dryRun) return;
  await inTransaction(
    async (tx) => {
      await tx.delete(target).where(eq(target.id, id));
      await forgetFarSide(tx, id);
      await noteEdit(tx, access, "target", name, "deleted");
    },
    { long: true },
  );
}
