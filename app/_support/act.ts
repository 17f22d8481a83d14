// The shapes of a server action. Each is a public endpoint, so each parses its input and asks who is calling.
import type { z } from "zod";
import type { Access } from "@/lib/access/access";
import { logError } from "@/lib/base/log";
import { mayUndoOwn } from "@/lib/history/undo/undo";
import { parseInput } from "@/lib/model/input";
import { outageOf } from "@/lib/model/outage";
import { type Result, resultOf } from "@/lib/model/result";
import { type Report, RunOptions, reportOf } from "@/lib/write/report";
import { type Outcome, refused } from "@/lib/write/submit";
import { signedIn } from "./session";

export async function act<Schema extends z.ZodType, T>(
  schema: Schema,
  input: unknown,
  work: (access: Access, input: z.infer<Schema>) => Promise<T>,
): Promise<Result<T>> {
  return answered(async () => work(await signedIn(), parseInput(schema, input)));
}

/** A refusal or an outage as data, since an exception would reach the browser without its words. */
export function answered<T>(work: () => Promise<T>): Promise<Result<T>> {
  return resultOf(work).catch((error: unknown) => {
    const reason = outageOf(error);
    if (!reason) throw error;
    logError(error);
    return { ok: false, reason };
  });
}

export async function actOnDirectory<Schema extends z.ZodType>(
  schema: Schema,
  input: unknown,
  options: unknown,
  work: (access: Access, input: z.infer<Schema>, options: RunOptions) => Promise<Outcome>,
): Promise<Report> {
  const result = await act(schema, input, async (access, parsed): Promise<Report> => {
    const outcome = await work(access, parsed, parseInput(RunOptions, options));
    const report = await reportOf(outcome);
    if (!outcome.changeId) return report;
    // The change is made, so a failure here must not be reported as its own.
    const mayUndo = await mayUndoOwn(access.actor, outcome).catch((error: unknown) => {
      logError(error);
      return false;
    });
    return { ...report, mayUndo };
  });
  return result.ok ? result.value : reportOf(refused({ severity: "error", ...result.reason }));
}
