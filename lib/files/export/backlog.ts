// Lets a download be read from the database at full speed, however slowly it is taken, or never.
import { promisify } from "node:util";
import { deflateRaw, inflateRaw } from "node:zlib";

const [pack, unpack] = [promisify(deflateRaw), promisify(inflateRaw)];

/** Pieces beyond this many wait compressed, in about a tenth of the memory. */
const UNPACKED = 4;
/** For all downloads together. Past it, the one that is furthest behind is broken off. */
const MOST_BYTES = 256 * 1024 * 1024;
const STALLED_MS = 60_000;

const shared = globalThis as { musterBacklogs?: Set<Backlog> };

/** What has been produced and not yet taken. A failure breaks the stream, so that a cut file cannot pass for a whole one. */
export class Backlog {
  readonly body: ReadableStream<Uint8Array>;
  private pieces: { bytes: Buffer; isPacked: boolean }[] = [];
  private size = 0;
  private state: "open" | "whole" | { error: unknown } = "open";
  private wake = (): void => {};
  private readonly stalled = setTimeout(() => this.checkProgress(), STALLED_MS).unref();

  constructor() {
    shared.musterBacklogs ??= new Set();
    shared.musterBacklogs.add(this);
    this.body = new ReadableStream(
      {
        pull: (controller) => this.deliver(controller),
        cancel: () => this.fail(new Error("The download was abandoned.")),
      },
      { highWaterMark: 0 },
    );
  }

  /** Says whether anyone still wants more. */
  async add(text: string | Buffer): Promise<boolean> {
    const isPacked = this.pieces.length >= UNPACKED;
    const bytes = isPacked ? Buffer.from(await pack(text, { level: 1 })) : Buffer.from(text);
    if (this.state !== "open") return false;
    this.pieces.push({ bytes, isPacked });
    this.size += bytes.length;
    this.wake();
    const all = [...(shared.musterBacklogs ?? [])];
    if (all.reduce((sum, { size }) => sum + size, 0) > MOST_BYTES)
      all
        .reduce((most, next) => (next.size > most.size ? next : most))
        .fail(new Error("The download fell too far behind."));
    return this.state === "open";
  }

  finish(): void {
    if (this.state === "open") this.state = "whole";
    this.wake();
  }

  fail(error: unknown): void {
    this.state = { error };
    this.release();
    this.wake();
  }

  private async deliver(controller: ReadableStreamDefaultController<Uint8Array>): Promise<void> {
    while (this.pieces.length === 0 && this.state === "open")
      await new Promise<void>((resolve) => {
        this.wake = resolve;
      });
    if (typeof this.state === "object") throw this.state.error;
    const piece = this.pieces.shift();
    if (!piece) {
      this.release();
      return controller.close();
    }
    this.size -= piece.bytes.length;
    this.stalled.refresh();
    controller.enqueue(piece.isPacked ? await unpack(piece.bytes) : piece.bytes);
  }

  private checkProgress(): void {
    if (this.pieces.length === 0 && this.state === "open") this.stalled.refresh();
    else this.fail(new Error("The download was not read for a minute."));
  }

  private release(): void {
    clearTimeout(this.stalled);
    this.pieces = [];
    shared.musterBacklogs?.delete(this);
  }
}
