import { isDue, pause } from "@/lib/base/pacing";
import { refuseTooLarge } from "@/lib/files/import/limits";

export type JsonLimits = {
  depth: number;
  /** For a dialect that has words of its own for this. */
  refuseTooDeep?: () => never;
  /** Objects and lists. */
  entries: number;
  values: number;
  /** A key counts once for each run of keys that it follows, since V8 keeps a description of each such run. */
  keys: number;
};

const STRIDE = 64 * 1024;

/** The position of the quote that closes the string at `start`, or else of the end of its line or of the text. */
export function endOfString(text: string, start: number): number {
  const quote = text.charCodeAt(start);
  for (let at = start + 1; at < text.length; at++) {
    const code = text.charCodeAt(at);
    if (code === quote || code === 10 || code === 13) return at;
    if (code === 92) at += text.startsWith("\r\n", at + 1) ? 2 : 1;
  }
  return text.length;
}

/** Refuses JSON that would be too much to hold, before any of it is built. It need not be well formed. */
export async function checkCounts(text: string, limits: JsonLimits): Promise<void> {
  let [entries, values, run, keyStart] = [0, 0, 0, 0];
  const outerRuns: number[] = [];
  const runs = new Set<number>();
  for (let at = 0; at < text.length; ) {
    for (const end = Math.min(text.length, at + STRIDE); at < end; at++) {
      const mark = text[at];
      if (mark === '"' || mark === "'") at = endOfString(text, at);
      else if (mark === ",") {
        values++;
        keyStart = at + 1;
      } else if (mark === ":") {
        for (; keyStart <= at; keyStart++) run = (Math.imul(run, 31) + text.charCodeAt(keyStart)) & 0x3fffffff;
        runs.add(run);
      } else if (mark === "{" || mark === "[") {
        if (outerRuns.push(run) > limits.depth) {
          limits.refuseTooDeep?.();
          refuseTooLarge("The JSON’s nesting", limits.depth, "levels");
        }
        entries++;
        run = 0;
        keyStart = at + 1;
      } else if (mark === "}" || mark === "]") run = outerRuns.pop() ?? 0;
    }
    if (entries > limits.entries) refuseTooLarge("The JSON", limits.entries, "objects and lists");
    if (values >= limits.values) refuseTooLarge("The JSON", limits.values, "values");
    if (runs.size > limits.keys) refuseTooLarge("The JSON", limits.keys, "different keys");
    if (isDue()) await pause();
  }
}
