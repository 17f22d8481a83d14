"use server";

import { z } from "zod";
import { act } from "@/app/_support/act";
import { ImportOptions } from "@/lib/files/import/options";
import { Applying, applyUpload, planUpload } from "@/lib/files/import/uploads/run";
import { discardUpload } from "@/lib/files/import/uploads/store";
import type { Result } from "@/lib/model/result";

export async function planAction(input: unknown): Promise<Result<void>> {
  return act(z.object({ id: z.string(), options: ImportOptions }), input, (access, { id, options }) =>
    planUpload(access, id, options),
  );
}

export async function applyAction(input: unknown): Promise<Result<void>> {
  return act(Applying.extend({ id: z.string() }), input, (access, { id, ...choices }) =>
    applyUpload(access, id, choices),
  );
}

export async function discardAction(input: unknown): Promise<Result<void>> {
  return act(z.string(), input, discardUpload);
}
