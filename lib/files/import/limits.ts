import { showNumber } from "@/lib/base/words";
import { type Reason, Refusal, reason } from "@/lib/model/problems";

export const MB = 1024 * 1024;

export const LIMITS = {
  bytes: 150 * MB,
  /** Rows of a file, and also the memberships that its rows unfold into. */
  rows: 1_500_000,
  /** Twice the rows, for a file with a blank line after each. */
  lines: 3_000_000,
  people: 300_000,
  /** With the folders that their paths name. */
  groups: 100_000,
  columns: 1000,
  /** The keys that a reading lists. A file may have more. */
  listedKeys: 200,
  cellLength: 100_000,
  /** A pasted list is one line, and one cell. */
  lineLength: 5_000_000,
  /** The people that one row lists, and the memberships that it makes. */
  perRow: 100_000,
  json: { depth: 64, entries: 3_000_000, values: 12_000_000, keys: 250_000 },
  /** JSON that is not strict is read by a slower parser. */
  looseJsonBytes: 10 * MB,
  looseValueLength: 500_000,
  yamlBytes: MB,
  unpackedBytes: 300 * MB,
  /** The rectangles from A1 to each sheet's last cell, which are held in memory whole. */
  sheetCells: 20_000_000,
};

function pastLimit(what: string, limit: number, unit: string): Reason {
  const size = unit === "MB" ? limit / MB : limit;
  return reason("file.tooLarge", { reason: `${what} is past the limit of ${showNumber(size)} ${unit}.` });
}

export function refuseTooLarge(what: string, limit: number, unit: string): never {
  throw new Refusal(pastLimit(what, limit, unit));
}

/** For the browser, which can tell before it uploads. */
export const tooLarge = (bytes: number): Reason | undefined =>
  bytes > LIMITS.bytes ? pastLimit("The file", LIMITS.bytes, "MB") : undefined;

export async function readCapped(source: AsyncIterable<Uint8Array>): Promise<Buffer> {
  const chunks: Uint8Array[] = [];
  let length = 0;
  for await (const chunk of source) {
    length += chunk.length;
    if (length > LIMITS.bytes) refuseTooLarge("The file", LIMITS.bytes, "MB");
    chunks.push(chunk);
  }
  return Buffer.concat(chunks);
}
