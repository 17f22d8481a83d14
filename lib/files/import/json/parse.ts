import { isDue, pause } from "@/lib/base/pacing";
import { lineBatches } from "@/lib/files/import/bytes/lines";
import { LIMITS, MB } from "@/lib/files/import/limits";
import { checkCounts, endOfString } from "@/lib/files/json/count";
import { BadJson, type Dialect, parseInPieces, STRICT } from "@/lib/files/json/pieces";
import { refuse } from "@/lib/model/problems";
import { mended, parseJson5 } from "./loose";

export type ParsedJson = {
  value: unknown;
  /** The value is a list of those that the file has one after another. */
  isLines: boolean;
  /** The ways in which it was not strict JSON. */
  liberties: string[];
};

const COMMENT_LINE = /^[ \t]*(?:\/\/|#).*$/gm;

/** A header such as `[Required] Email` begins with a bracket too. */
export function looksLikeJson(text: string): boolean {
  const start = text.slice(0, 10_000).replace(/^(?:\s|(?:\/\/|#)[^\r\n]*|\/\*.*?\*\/)*/s, "");
  return /^(?:\{|\[\s*(?:[[\]{"'“‘/]|$))/.test(start);
}

/** An id of sixteen digits or more would be rounded as a number. */
function withIdsQuoted(piece: string): string {
  if (!/[:,[]\s*\d{16}|^\d{16}/.test(piece) || /^["']/.test(piece)) return piece;
  return piece.replace(/"(?:[^"\\]+|\\.)*"?|'(?:[^'\\]+|\\.)*'?|(?<![\w.+-])\d{16,}(?![\w.])/g, (token) =>
    /^\d/.test(token) ? `"${token}"` : token,
  );
}

const EXACT: Dialect = { parse: (piece) => STRICT.parse(withIdsQuoted(piece)) };
const LOOSE: Dialect = { parse: (piece) => parseJson5(withIdsQuoted(piece)), allowsTrailingComma: true };

/** Reads what people write as JSON, but never completes a file that is cut short. */
export async function parseJson(text: string): Promise<ParsedJson> {
  await checkCounts(text, LIMITS.json);
  const strict = await attempt(text, EXACT);
  if (!(strict instanceof BadJson)) return { value: strict, isLines: false, liberties: [] };
  const liberties = new Set<string>();
  const start = text.slice(0, 1_000_000).replace(COMMENT_LINE, "");
  const isLines = /^\s*\{[^\r\n]*\}[ \t]*[\r\n]\s*(\{|$)/.test(start) && !/[{[,][ \t]*[\r\n]/.test(start);
  const several = isLines ? await parseLines(text, liberties) : await parseRun(text, liberties);
  const value = several ?? (await parseLoosely(text, strict, liberties, 0));
  return { value, isLines: !!several, liberties: [...liberties] };
}

/** The value, or the `BadJson` that says why there is none. */
function attempt(text: string, dialect: Dialect): Promise<unknown> {
  return parseInPieces(text, dialect).catch((error: unknown) => {
    if (error instanceof BadJson) return error;
    throw error;
  });
}

/** A value for each line, which is null where the line is blank or a comment. */
async function parseLines(text: string, liberties: Set<string>): Promise<unknown[]> {
  const values: unknown[] = [];
  for await (const lines of lineBatches([text]))
    for (const line of lines) {
      const value = /^\s*$|^[ \t]*(?:\/\/|#)/.test(line) ? null : await attempt(line, EXACT);
      values.push(value instanceof BadJson ? await parseLoosely(line, value, liberties, values.length) : value);
      if (isDue()) await pause();
    }
  return values;
}

/** Objects one after another, each on as many lines as it likes. Undefined if there are not several. */
async function parseRun(text: string, liberties: Set<string>): Promise<unknown[] | undefined> {
  if (!/^\s*\{/.test(text.slice(0, 10_000))) return undefined;
  const values: unknown[] = [];
  const marks = /["{}\n]/g;
  let [depth, start, lines, linesAbove] = [0, 0, 0, 0];
  const take = async (end: number): Promise<void> => {
    const piece = text.slice(start, end);
    const value = await attempt(piece, EXACT);
    values.push(value instanceof BadJson ? await parseLoosely(piece, value, liberties, linesAbove) : value);
    [start, linesAbove] = [end, lines];
  };
  for (let found = marks.exec(text); found; found = marks.exec(text)) {
    if (isDue()) await pause();
    if (found[0] === '"') marks.lastIndex = endOfString(text, found.index) + 1;
    else if (found[0] === "\n") lines++;
    else if (found[0] === "{") depth++;
    else if (--depth === 0) {
      if (!/^\s*\{/.test(text.slice(marks.lastIndex, marks.lastIndex + 1000))) break;
      await take(marks.lastIndex);
    }
  }
  if (values.length === 0) return undefined;
  await take(text.length);
  return values;
}

const TOO_LOOSE = `JSON that is not strict, such as with single quotes or comments, is read only up to the limit of ${LIMITS.looseJsonBytes / MB} MB. Mend it there, or send it in parts.`;

async function parseLoosely(
  text: string,
  fault: BadJson,
  liberties: Set<string>,
  linesAbove: number,
): Promise<unknown> {
  if (text.length > LIMITS.looseJsonBytes) return refuseAt(text, fault, linesAbove, TOO_LOOSE);
  const json5 = await mended(text, liberties);
  // Comments and typographic quotes can hide brackets from the first count.
  await checkCounts(json5, LIMITS.json);
  const value = await attempt(json5, LOOSE);
  if (value instanceof BadJson)
    return refuseAt(json5, value, linesAbove, "Mend it there, and check that it is not cut short.");
  if (liberties.size === 0) liberties.add("loose syntax");
  return value;
}

async function refuseAt(text: string, { position }: BadJson, linesAbove: number, advice: string): Promise<never> {
  let [line, lineStart] = [linesAbove + 1, 0];
  for (let at = text.indexOf("\n"); at >= 0 && at < position; at = text.indexOf("\n", lineStart)) {
    lineStart = at + 1;
    if (++line % 100_000 === 0) await pause();
  }
  const where = `line ${line}, column ${position - lineStart + 1}`;
  const reason =
    position >= text.trimEnd().length
      ? `The JSON is cut short at ${where}. Export or download it again.`
      : `The JSON cannot be read at ${where}. ${advice}`;
  return refuse("file.unreadable", { reason });
}
