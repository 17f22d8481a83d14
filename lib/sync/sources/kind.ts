import type { z } from "zod";
import type { Connection, Connector } from "@/lib/sync/connector";

/** All that a source holds, as a file that the importer reads. */
export type SourceFile = {
  name: string;
  /** None, where it was read to its end and has nothing. */
  bytes: Buffer;
  /** Why nothing shows that this is all of it, as a whole sentence. A run that would remove anyone is then held. */
  unproven?: string;
  /** Whole sentences on what was passed over, such as a referral. */
  notes?: string[];
};

export type SourceKind<Shape extends z.ZodRawShape = z.ZodRawShape> = Connector<Shape> & {
  /**
   * Reads the whole, or refuses with `connection.failed`, `connection.notAllowed` or `source.partial`. It holds no
   * transaction of Muster's, and its refusals never quote the secret.
   */
  read(connection: Connection<Shape>): Promise<SourceFile>;
};
