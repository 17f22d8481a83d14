// The file that a search or a query is written into, which is held to the importer's limits as it grows.

import { showNumber } from "@/lib/base/words";
import { LIMITS, MB } from "@/lib/files/import/limits";
import { fail } from "@/lib/sync/outbound/failure";

export function requireWithin(count: number, limit: number, unit: string): void {
  if (count > limit) fail(`The source is past the limit of ${showNumber(limit)} ${unit}.`);
}

const STRETCH = 64 * 1024;

export class GrowingFile {
  private readonly stretches: Buffer[] = [];
  private text = "";
  private size = 0;

  add(text: string): void {
    this.size += Buffer.byteLength(text);
    requireWithin(this.size / MB, LIMITS.bytes / MB, "MB");
    this.text += text;
    if (this.text.length < STRETCH) return;
    this.stretches.push(Buffer.from(this.text));
    this.text = "";
  }

  bytes(): Buffer {
    return Buffer.concat([...this.stretches, Buffer.from(this.text)]);
  }
}
