import type { z } from "zod";
import { refuse } from "./problems";

export function issueText({ issues }: z.ZodError): string {
  const [{ path = [], message = "" } = {}] = issues;
  return path.length > 0 ? `${path.join(".")}: ${message}` : message;
}

/** Input from outside, parsed, or a refusal that names the first thing wrong with it. */
export function parseInput<Schema extends z.ZodType>(schema: Schema, input: unknown): z.infer<Schema> {
  const result = schema.safeParse(input);
  if (result.success) return result.data;
  return refuse("input.invalid", { reason: issueText(result.error) }, result.error.issues[0]?.path.at(-1)?.toString());
}
