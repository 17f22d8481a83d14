// Long work shares the one thread with every other request, so it pauses now and then.
import { setImmediate } from "node:timers/promises";

const STRIDE = 2000;
const SLICE_MS = 15;

let resumedAt = 0;

/** For a loop's `if (isDue()) await pause()`, which costs next to nothing in the turns that do not pause. */
export const isDue = (): boolean => performance.now() - resumedAt > SLICE_MS;

export async function pause(): Promise<void> {
  await setImmediate();
  resumedAt = performance.now();
}

/** A loop that lets other requests be served while it works through a long list. */
export async function everyItem<T>(
  items: Iterable<T>,
  visit: (item: T, index: number) => void,
  onStride?: (done: number) => void,
): Promise<void> {
  let index = 0;
  for (const item of items) {
    visit(item, index++);
    if (index % STRIDE === 0) {
      onStride?.(index);
      await pause();
    } else if (index % 8 === 0 && isDue()) await pause();
  }
}

/** `map`, at the pace of `everyItem`. */
export async function mapItems<T, Result>(
  items: Iterable<T>,
  convert: (item: T, index: number) => Result,
): Promise<Result[]> {
  const results: Result[] = [];
  await everyItem(items, (item, index) => results.push(convert(item, index)));
  return results;
}

/** The pieces as the body of an answer, encoded a stretch at a time. All is read first, so a failure is never half sent. */
export async function joinPieces(pieces: Iterable<string>): Promise<ReadableStream<Uint8Array>> {
  const stretches: Buffer[] = [];
  let text = "";
  for (const piece of pieces) {
    text += piece;
    if (text.length < 64 * 1024) continue;
    stretches.push(Buffer.from(text));
    text = "";
    if (isDue()) await pause();
  }
  stretches.push(Buffer.from(text));
  stretches.reverse();
  return new ReadableStream({
    async pull(controller) {
      if (isDue()) await pause();
      const next = stretches.pop();
      if (next) controller.enqueue(next);
      else controller.close();
    },
  });
}
