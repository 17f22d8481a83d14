import { isDue, pause } from "@/lib/base/pacing";
import { LIMITS, refuseTooLarge } from "@/lib/files/import/limits";

const STEP = 64 * 1024;

export function checkLineCount(count: number): void {
  if (count > LIMITS.lines) refuseTooLarge("The file", LIMITS.lines, "lines, blank ones included");
}

/** Every line without its end, some at a time. */
export async function* lineBatches(text: string): AsyncGenerator<string[]> {
  const lineEnd = /\r\n|\n|\r/g;
  let count = 0;
  for (let start = 0; start < text.length; start = lineEnd.lastIndex || text.length) {
    lineEnd.lastIndex = start + STEP;
    // From one character back, lest the search begin between the two halves of a line end.
    if (text[lineEnd.lastIndex - 1] === "\r") lineEnd.lastIndex--;
    const lines = text.slice(start, lineEnd.exec(text)?.index).split(/\r\n|\n|\r/);
    count += lines.length;
    checkLineCount(count);
    yield lines;
    if (isDue()) await pause();
  }
}
