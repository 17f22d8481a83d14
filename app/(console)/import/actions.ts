"use server";

import { z } from "zod";
import { act } from "@/app/_support/act";
import { ImportOptions } from "@/lib/files/import/options";
import { applyJob, planJob } from "@/lib/files/import/uploads/run";
import { discardJob } from "@/lib/files/import/uploads/store";
import type { Result } from "@/lib/model/result";

export async function planAction(input: unknown): Promise<Result<void>> {
  return act(z.object({ id: z.string(), options: ImportOptions }), input, (access, { id, options }) =>
    planJob(access, id, options),
  );
}

export async function applyAction(input: unknown): Promise<Result<void>> {
  return act(
    z.object({ id: z.string(), fingerprint: z.string(), skipInvalid: z.boolean(), invite: z.boolean() }),
    input,
    (access, { id, ...choices }) => applyJob(access, id, choices),
  );
}

export async function discardAction(input: unknown): Promise<Result<void>> {
  return act(z.string(), input, discardJob);
}
