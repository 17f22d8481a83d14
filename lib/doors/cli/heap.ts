import { getHeapStatistics, setFlagsFromString } from "node:v8";

const LARGE_HEAP = 256 * 1024 * 1024;

/**
 * Left to itself V8 lets the heap grow to several times what is in use, which doubles the memory of a large import.
 * A tight limit costs time in collections, so it holds only while the heap is large.
 */
export function limitHeapGrowth(): void {
  let limit: number | undefined;
  const adjust = (): void => {
    const percent = getHeapStatistics().used_heap_size > LARGE_HEAP ? 30 : 100;
    if (percent !== limit) setFlagsFromString(`--heap-growing-percent=${percent}`);
    limit = percent;
  };
  adjust();
  setInterval(adjust, 250).unref();
}
