// The shapes of a server action. Each is a public endpoint, so each parses its input and asks who is calling.
import type { z } from "zod";
import type { Access } from "@/lib/access/access";
import { parseInput } from "@/lib/model/input";
import { type Result, resultOf } from "@/lib/model/result";
import { type Report, RunOptions, reportOf } from "@/lib/write/report";
import { type Outcome, refused } from "@/lib/write/submit";
import { signedIn } from "./session";

export async function act<Schema extends z.ZodType, T>(
  schema: Schema,
  input: unknown,
  work: (access: Access, input: z.infer<Schema>) => Promise<T>,
): Promise<Result<T>> {
  const access = await signedIn();
  return resultOf(() => work(access, parseInput(schema, input)));
}

export async function actOnDirectory<Schema extends z.ZodType>(
  schema: Schema,
  input: unknown,
  options: unknown,
  work: (access: Access, input: z.infer<Schema>, options: RunOptions) => Promise<Outcome>,
): Promise<Report> {
  const result = await act(schema, input, (access, parsed) => work(access, parsed, parseInput(RunOptions, options)));
  return reportOf(result.ok ? result.value : refused({ severity: "error", ...result.reason }));
}
