import { randomUUID } from "node:crypto";
import { type FileHandle, open, unlink } from "node:fs/promises";
import { tmpdir } from "node:os";
import path from "node:path";
import { Busy } from "@/db/gate";
import { SMALL } from "@/lib/files/turns";

const MOST_SPOOLED = 2 * 1024 ** 3;

const shared = globalThis as { musterSpools?: Set<Spool> };
shared.musterSpools ??= new Set();
/** Those that have a file, oldest first. */
const spools = shared.musterSpools;

/** A body that is arriving, or waiting for its turn. Unless it is small it is kept in a file that has no name. */
export class Spool {
  length = 0;
  isArriving = true;
  private chunks: Uint8Array[] = [];
  private written = 0;
  private file?: FileHandle | null;
  private isDropped = false;

  async add(chunk: Uint8Array): Promise<void> {
    this.length += chunk.length;
    if (this.isDropped) return;
    this.chunks.push(chunk);
    if (this.length - this.written <= SMALL) return;
    if (this.file === undefined) {
      this.file = await namelessFile();
      spools.add(this);
    }
    if (this.file) {
      const bytes = Buffer.concat(this.chunks.splice(0));
      this.written += bytes.length;
      // The disk is full, or this spool has just had to make room.
      await this.file.writeFile(bytes).catch(() => this.drop());
    }
    await makeRoom();
  }

  async bytes(): Promise<Buffer> {
    if (this.isDropped) throw new Busy("There was no room to keep the request's body.");
    const bytes = Buffer.allocUnsafe(this.length);
    let at = 0;
    while (this.file && at < this.written) at += (await this.file.read(bytes, at, this.written - at, at)).bytesRead;
    Buffer.concat(this.chunks).copy(bytes, at);
    return bytes;
  }

  async drop(): Promise<void> {
    this.isDropped = true;
    this.chunks = [];
    spools.delete(this);
    await this.file?.close();
  }
}

/** The sender who has been at it the longest gives way, so that one who stalls keeps nobody out. */
async function makeRoom(): Promise<void> {
  const all = [...spools];
  if (all.reduce((sum, { length }) => sum + length, 0) > MOST_SPOOLED)
    await all.find(({ isArriving }) => isArriving)?.drop();
}

/** Null where there is no folder to write in, as in a read-only container. Memory must then do. */
async function namelessFile(): Promise<FileHandle | null> {
  const name = path.join(tmpdir(), `muster-body-${randomUUID()}`);
  const file = await open(name, "wx+", 0o600).catch(() => null);
  if (file) await unlink(name);
  return file;
}
