import { quoted } from "@/lib/base/words";
import { fail } from "@/lib/sync/outbound/failure";
import type { Line } from "@/lib/sync/outbound/line";

export const QUERY_MS = 300_000;

export type Query = {
  text: string;
  user: string;
  password: string;
  database: string;
  usesTls: boolean;
  /** Cells are the database's own text, so that no date is shifted and no number rounded. It may throw. */
  onRow(cells: (string | null)[], columns: string[]): void;
};

export type Dialect = {
  port: number;
  /** Resolves only after the last row, with the database's harmless warnings. */
  run(line: Line, query: Query): Promise<string[]>;
};

/** A read-only transaction is not enough, since a statement can end it. */
export const refuseWriter = (user: string, power: string, remedy: string): never =>
  fail(
    `The database user ${quoted(user)} ${power}, and a source needs one who can only read. Make one with: ${remedy}`,
  );
