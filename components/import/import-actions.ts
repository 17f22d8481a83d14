import type { ImportOptions } from "@/lib/files/import/options";
import type { Applying } from "@/lib/files/import/uploads/run";
import type { Result } from "@/lib/model/result";

export type ImportActions = {
  plan(input: { id: string; options: ImportOptions }): Promise<Result<void>>;
  apply(input: { id: string } & Applying): Promise<Result<void>>;
  discard(id: string): Promise<Result<void>>;
};
