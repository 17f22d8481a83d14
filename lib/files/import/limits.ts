import { showNumber } from "@/lib/base/words";
import { readUpTo } from "@/lib/files/http/body";
import { type Reason, Refusal, reason } from "@/lib/model/problems";

const MB = 1024 * 1024;

export const LIMITS = {
  bytes: 150 * MB,
  /** Rows of a file, and also the memberships that its rows unfold into. */
  rows: 1_500_000,
  columns: 1000,
  cellLength: 100_000,
  jsonDepth: 64,
  /** JSON that is not strict is read by a slower parser. */
  looseJsonBytes: 10 * MB,
  unpackedBytes: 300 * MB,
  /** The rectangle from A1 to a sheet's last cell, which is held in memory whole. */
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

export async function readCapped(source: Request | AsyncIterable<Uint8Array>): Promise<Buffer> {
  return (await readUpTo(LIMITS.bytes, source)) ?? refuseTooLarge("The file", LIMITS.bytes, "MB");
}
