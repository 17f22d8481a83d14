// A backup is gzipped text: a line of JSON for the header; for each table a line of JSON, its rows as COPY writes
// them, and a line `\.`; and a last line of JSON. gzip's checksum and length show a damaged or cut file.
import { createReadStream } from "node:fs";
import { pipeline } from "node:stream";
import { createGunzip } from "node:zlib";
import { z } from "zod";

export const Header = z.object({
  format: z.literal("muster-backup"),
  version: z.int(),
  /** How many migrations the database had had. */
  migrations: z.int(),
  at: z.string(),
});

export const TableStart = z.object({ table: z.string(), columns: z.array(z.string()) });

export const Trailer = z.object({ sequences: z.record(z.string(), z.int()) });

export const VERSION = 1;
export const END_OF_TABLE = "\\.";

export type Piece = { meta: unknown } | { rows: string };

/** The JSON lines one by one, and the rows between them in large pieces. Throws if the file is damaged. */
export async function* piecesOf(file: string): AsyncGenerator<Piece> {
  // An error in either stream is thrown by the loop.
  const text = pipeline(createReadStream(file), createGunzip({ chunkSize: 1 << 20 }), () => {}).setEncoding("utf8");
  let [rest, inTable] = ["", false];
  for await (const chunk of text) {
    const lines = (rest + chunk).split("\n");
    rest = lines.pop() ?? "";
    let rows = "";
    for (const line of lines) {
      if (inTable && line !== END_OF_TABLE) rows += `${line}\n`;
      else if (inTable) inTable = false;
      else {
        if (rows) yield { rows };
        rows = "";
        const meta: unknown = JSON.parse(line);
        inTable = TableStart.safeParse(meta).success;
        yield { meta };
      }
    }
    if (rows) yield { rows };
  }
  if (rest || inTable) throw new Error("The file ends in the middle.");
}
