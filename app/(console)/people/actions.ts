"use server";

import { z } from "zod";
import { act, actOnDirectory } from "@/app/_support/act";
import { Id } from "@/lib/model/refs";
import type { Result } from "@/lib/model/result";
import { erase } from "@/lib/workflows/erase/erase";
import { dismissPair } from "@/lib/write/dismiss-pair";
import type { Report } from "@/lib/write/report";

export async function eraseAction(input: unknown, options: unknown): Promise<Report> {
  return actOnDirectory(Id, input, options, (access, id, run) => erase(access, { id }, run));
}

export async function dismissPairAction(input: unknown): Promise<Result<void>> {
  return act(z.object({ ids: z.tuple([Id, Id]), isDismissed: z.boolean() }), input, (access, { ids, isDismissed }) =>
    dismissPair(access, ids, isDismissed),
  );
}
