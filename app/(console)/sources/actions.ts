"use server";

import { z } from "zod";
import { act } from "@/app/_support/act";
import { ImportOptions } from "@/lib/files/import/options";
import { Applying } from "@/lib/files/import/uploads/run";
import { discardUpload } from "@/lib/files/import/uploads/store";
import { Id } from "@/lib/model/refs";
import type { Result } from "@/lib/model/result";
import { deleteSource, SourceFields, updateSource } from "@/lib/sync/sources/edit";
import { answerPlan, approvePlan, connectSource, previewSource } from "@/lib/sync/sources/plan";
import { runSoon } from "@/lib/sync/sources/run";

const Fields = SourceFields.extend({ settings: z.record(z.string(), z.unknown()).optional() });

export async function connectSourceAction(input: unknown): Promise<Result<number>> {
  return act(
    Fields.extend({ kind: z.string(), uploadId: z.string().optional() }),
    input,
    (access, { uploadId, ...fields }) => connectSource(access, fields, uploadId),
  );
}

export async function updateSourceAction(source: unknown, input: unknown): Promise<Result<void>> {
  return act(z.tuple([Id, Fields]), [source, input], (access, [id, fields]) => updateSource(access, id, fields));
}

export async function deleteSourceAction(source: unknown): Promise<Result<void>> {
  return act(Id, source, (access, id) => deleteSource(access, id));
}

export async function runSourceAction(source: unknown): Promise<Result<void>> {
  return act(Id, source, runSoon);
}

export async function previewSourceAction(source: unknown): Promise<Result<void>> {
  return act(Id, source, previewSource);
}

export async function answerPlanAction(source: unknown, input: unknown): Promise<Result<void>> {
  return act(
    z.tuple([Id, z.object({ id: z.string(), options: ImportOptions })]),
    [source, input],
    (access, [id, plan]) => answerPlan(access, id, plan.id, plan.options),
  );
}

export async function approvePlanAction(source: unknown, input: unknown): Promise<Result<void>> {
  return act(z.tuple([Id, Applying.extend({ id: z.string() })]), [source, input], (access, [id, plan]) =>
    approvePlan(access, id, plan.id, plan),
  );
}

export async function discardPlanAction(source: unknown, input: unknown): Promise<Result<void>> {
  return act(z.tuple([Id, z.string()]), [source, input], (access, [id, uploadId]) =>
    discardUpload(access, uploadId, id),
  );
}
