import { setImmediate } from "node:timers/promises";

const STRIDE = 2000;

/** A loop that lets other requests be served while it works through a long list. */
export async function everyItem<T>(
  items: Iterable<T>,
  visit: (item: T, index: number) => void,
  onStride?: (done: number) => void,
): Promise<void> {
  let index = 0;
  for (const item of items) {
    visit(item, index++);
    if (index % STRIDE !== 0) continue;
    onStride?.(index);
    await setImmediate();
  }
}
