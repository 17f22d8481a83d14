// A parser holds up the process until it is done, so large JSON is cut at its commas and given to one piece by piece.
import { isDue, pause } from "@/lib/base/pacing";
import { endOfString } from "./count";

export class BadJson extends Error {
  constructor(readonly position: number) {
    super(`The JSON cannot be read at position ${position}.`);
  }
}

export type Dialect = {
  /** Throws `BadJson`. Comments must have been taken out beforehand. */
  parse: (text: string) => unknown;
  allowsTrailingComma?: boolean;
};

export const STRICT: Dialect = {
  parse(text) {
    try {
      return JSON.parse(text);
    } catch (error) {
      throw new BadJson(positionOf(String(error), text));
    }
  },
};

/** V8 gives a position, or else quotes the ten characters on either side of the fault. */
function positionOf(message: string, text: string): number {
  const [, token, cutBefore, near] = /token '(.+?)', (\.\.\.)?"(.*)"(?:\.\.\.)? is not valid/s.exec(message) ?? [];
  if (token && near) return cutBefore ? text.indexOf(near) + 10 : Math.max(0, text.indexOf(token));
  return Number(/position (\d+)/.exec(message)?.[1] ?? text.length);
}

const PIECE = 64 * 1024;

/** What the dialect would make of the whole text, whose depth has been checked. Throws `BadJson`. */
export async function parseInPieces(text: string, dialect = STRICT, size = PIECE): Promise<unknown> {
  if (text.length <= size) return dialect.parse(text);
  const reader = new PieceReader(text, dialect, size);
  const value = await reader.value();
  if (reader.next() !== undefined) throw new BadJson(reader.at);
  return value;
}

class PieceReader {
  at = 0;

  constructor(
    private readonly text: string,
    private readonly dialect: Dialect,
    private readonly size: number,
  ) {}

  /** Moves past spaces, to the character that it returns. */
  next(): string | undefined {
    this.at = this.endOf(/[ \t\r\n]*/y);
    return this.text[this.at];
  }

  async value(): Promise<unknown> {
    const open = this.next();
    if (open !== "[" && open !== "{") return this.piece("", this.endOfScalar(), "");
    const close = open === "[" ? "]" : "}";
    const entries: unknown[] = [];
    this.at++;
    for (let isFirst = true; ; isFirst = false) {
      if (this.next() === close && (isFirst || this.dialect.allowsTrailingComma)) break;
      const end = this.endOfEntries();
      if (end === this.at) throw new BadJson(end);
      if (end !== undefined) {
        const some = this.piece(open, end, close) as object;
        for (const entry of Array.isArray(some) ? some : Object.entries(some)) entries.push(entry);
      } else entries.push(open === "[" ? await this.value() : [this.key(), await this.value()]);
      if (isDue()) await pause();
      if (this.next() === close) break;
      this.pass(",");
    }
    this.at++;
    return open === "[" ? entries : Object.fromEntries(entries as [string, unknown][]);
  }

  private key(): string | undefined {
    const [key] = Object.keys(this.piece("{", this.endOfScalar(), ":0}") as object);
    this.pass(":");
    return key;
  }

  private pass(mark: string): void {
    if (this.next() !== mark) throw new BadJson(this.at);
    this.at++;
  }

  private piece(before: string, end: number, after: string): unknown {
    const start = this.at;
    this.at = end;
    try {
      return this.dialect.parse(before + this.text.slice(start, end) + after);
    } catch (error) {
      throw error instanceof BadJson ? new BadJson(Math.min(end, start + error.position - before.length)) : error;
    }
  }

  /** Where the entries that fit in one piece end, unless the first is larger than that. */
  private endOfEntries(): number | undefined {
    const { text } = this;
    let comma: number | undefined;
    let depth = 0;
    for (let at = this.at, end = Math.min(text.length, at + this.size); at < end; at++) {
      const mark = text[at];
      if (mark === '"' || mark === "'") at = endOfString(text, at);
      else if (mark === "[" || mark === "{") depth++;
      else if ((mark === "]" || mark === "}") && --depth < 0) return at;
      else if (mark === "," && depth === 0) comma = at;
    }
    return comma;
  }

  private endOfScalar(): number {
    const first = this.text[this.at];
    return first === '"' || first === "'"
      ? Math.min(this.text.length, endOfString(this.text, this.at) + 1)
      : this.endOf(/[^ \t\r\n,:[\]{}]*/y);
  }

  private endOf(run: RegExp): number {
    run.lastIndex = this.at;
    run.test(this.text);
    return run.lastIndex;
  }
}
