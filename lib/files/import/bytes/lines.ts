import { isDue, pause } from "@/lib/base/pacing";
import { LIMITS, refuseTooLarge } from "@/lib/files/import/limits";
import type { Pieces } from "./text";
import { stretchesOf } from "./text";

const STEP = 64 * 1024;
const LINE_END = /\r\n|\n|\r/;

export function checkLineCount(count: number): void {
  if (count > LIMITS.lines) refuseTooLarge("The file", LIMITS.lines, "lines, blank ones included");
}

/** Every line without its end, some at a time. */
export async function* lineBatches(text: Pieces): AsyncGenerator<string[]> {
  let rest = "";
  let count = 0;
  for (const stretch of stretchesOf(text, STEP)) {
    rest += stretch;
    if (isDue()) await pause();
    if (!LINE_END.test(stretch)) continue;
    // The stretch may end between the two halves of a line end.
    const half = rest.endsWith("\r") ? "\r" : "";
    const lines = rest.slice(0, rest.length - half.length).split(LINE_END);
    rest = lines.pop() + half;
    count += lines.length;
    checkLineCount(count);
    yield lines;
  }
  if (rest) yield rest.split(LINE_END);
}
