// The part of BER that LDAP uses (RFC 4511, section 5.1): one-byte tags, and definite lengths.

export const TAG = { boolean: 0x01, integer: 0x02, string: 0x04, enumerated: 0x0a, sequence: 0x30, set: 0x31 };

/** The bytes are not LDAP. Nothing after them can be trusted, so the connection ends. */
export class Malformed extends Error {}

/** Where the contents of the element at `at` start and end, or undefined if its header is not all there. */
export function headerAt(bytes: Buffer, at: number, limit = bytes.length): { start: number; end: number } | undefined {
  if (at + 2 > limit) return undefined;
  const first = bytes[at + 1] ?? 0;
  const size = first < 0x80 ? 0 : first - 0x80;
  if (first === 0x80 || size > 6) throw new Malformed("A length is indefinite or absurd.");
  const start = at + 2 + size;
  return start > limit ? undefined : { start, end: start + (size === 0 ? first : bytes.readUIntBE(at + 2, size)) };
}

/** Reads the elements between two offsets, and never outside them. */
export class BerReader {
  constructor(
    private readonly bytes: Buffer,
    private at = 0,
    private readonly end = bytes.length,
  ) {}

  /** Of the next element. Undefined at the end. */
  get tag(): number | undefined {
    return this.at < this.end ? this.bytes[this.at] : undefined;
  }

  /** The contents of the next element, which must have this tag. */
  enter(tag: number | undefined): BerReader {
    const header = this.tag === tag && headerAt(this.bytes, this.at, this.end);
    if (!header || header.end > this.end) throw new Malformed("An element is missing, cut short or of the wrong type.");
    this.at = header.end;
    return new BerReader(this.bytes, header.start, header.end);
  }

  string(tag = TAG.string): string {
    const { at, end } = this.enter(tag);
    return this.bytes.toString("utf8", at, end);
  }

  optionalString(tag: number): string | undefined {
    return this.tag === tag ? this.string(tag) : undefined;
  }

  /** LDAP has none below zero or above 2^31 - 1. */
  integer(tag = TAG.integer): number {
    const { at, end } = this.enter(tag);
    const value = end > at && end - at <= 6 ? this.bytes.readIntBE(at, end - at) : -1;
    if (value < 0 || value > 0x7fffffff) throw new Malformed("A number is out of range.");
    return value;
  }

  boolean(tag = TAG.boolean): boolean {
    const { at, end } = this.enter(tag);
    if (end - at !== 1) throw new Malformed("A flag is not one byte.");
    return this.bytes[at] !== 0;
  }
}

/** Room for the longest length, which is given back where a short one will do. */
const LONG_HEADER = 6;

export class BerWriter {
  private bytes = Buffer.allocUnsafe(2048);
  size = 0;

  private reserve(more: number): void {
    if (this.size + more <= this.bytes.length) return;
    const larger = Buffer.allocUnsafe(2 * (this.size + more));
    this.bytes.copy(larger, 0, 0, this.size);
    this.bytes = larger;
  }

  /** Starts an element. Its contents follow, and then `close` with what this returns. */
  open(tag: number): number {
    this.reserve(LONG_HEADER);
    this.bytes[this.size] = tag;
    this.size += LONG_HEADER;
    return this.size;
  }

  close(start: number): void {
    const length = this.size - start;
    const at = start - LONG_HEADER + 1;
    if (length < 0x80) {
      this.bytes[at] = length;
      this.bytes.copyWithin(at + 1, start, this.size);
      this.size -= LONG_HEADER - 2;
    } else {
      this.bytes[at] = 0x84;
      this.bytes.writeUInt32BE(length, at + 1);
    }
  }

  string(text: string, tag = TAG.string): void {
    if (text.length < 0x80 && this.wroteAscii(text, tag)) return;
    const start = this.open(tag);
    this.reserve(3 * text.length);
    this.size += this.bytes.write(text, this.size);
    this.close(start);
  }

  /** Nearly every value is short and plain, and for those a loop is several times as fast as a call into Node. */
  private wroteAscii(text: string, tag: number): boolean {
    this.reserve(text.length + 2);
    const { bytes, size } = this;
    for (let index = 0; index < text.length; index++) {
      const code = text.charCodeAt(index);
      if (code > 0x7f) return false;
      bytes[size + 2 + index] = code;
    }
    bytes[size] = tag;
    bytes[size + 1] = text.length;
    this.size += text.length + 2;
    return true;
  }

  integer(value: number, tag = TAG.integer): void {
    const start = this.open(tag);
    const size = value < 0x80 ? 1 : value < 0x8000 ? 2 : value < 0x800000 ? 3 : 4;
    this.reserve(size);
    this.size = this.bytes.writeIntBE(value, this.size, size);
    this.close(start);
  }

  /** All that has been written since the last time. */
  take(): Buffer {
    const written = this.bytes.subarray(0, this.size);
    [this.bytes, this.size] = [Buffer.allocUnsafe(2048), 0];
    return written;
  }
}
