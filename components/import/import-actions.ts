import type { Result } from "@/lib/changes/result";
import type { Applying } from "@/lib/import/jobs/run";
import type { ImportOptions } from "@/lib/import/options";

export type ImportActions = {
  plan(input: { id: string; options: ImportOptions }): Promise<Result<void>>;
  apply(input: { id: string } & Applying): Promise<Result<void>>;
  discard(id: string): Promise<Result<void>>;
};
