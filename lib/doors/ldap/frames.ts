import { headerAt, Malformed, TAG } from "./ber";

/** Cuts what arrives on a connection into whole messages. Each byte is copied once at most. */
export class Frames {
  private chunks: Buffer[] = [];
  /** How many bytes wait for the rest of their message. */
  size = 0;
  private needed = 1;

  push(chunk: Buffer): void {
    this.chunks.push(chunk);
    this.size += chunk.length;
  }

  /** The next message, if it is all there. One longer than `most` is refused by its header. */
  next(most: number): Buffer | undefined {
    if (this.size < this.needed) return undefined;
    const bytes = this.chunks.length === 1 ? (this.chunks[0] as Buffer) : Buffer.concat(this.chunks);
    this.chunks = [bytes];
    if (bytes[0] !== TAG.sequence) throw new Malformed("That is not LDAP.");
    const end = headerAt(bytes, 0)?.end ?? this.size + 1;
    if (end > most) throw new Malformed("The request is too large.");
    this.needed = end;
    if (end > this.size) return undefined;

    this.chunks = end < this.size ? [bytes.subarray(end)] : [];
    [this.size, this.needed] = [this.size - end, 1];
    return bytes.subarray(0, end);
  }
}
