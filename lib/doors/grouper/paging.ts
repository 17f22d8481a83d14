import { z } from "zod";
import { Flag, Text, Whole } from "@/lib/base/lenient";
import { BY_NAME, BY_PATH, type Search } from "@/lib/read/query/condition";
import { wordOf } from "./fields";
import { invalid } from "./status";

export const Paging = z.object({ pageSize: Whole, pageNumber: Whole, sortString: Text, ascending: Flag });
export type Paging = z.infer<typeof Paging>;

const LARGEST = 10_000_000;

function rangeOf({ pageSize, pageNumber = 1 }: Paging): { offset: number; limit?: number } {
  if ([pageSize ?? 1, pageNumber].some((number) => number < 1 || number > LARGEST))
    invalid(`pageSize and pageNumber must lie between 1 and ${LARGEST}.`);
  return { offset: (pageNumber - 1) * (pageSize ?? 0), limit: pageSize };
}

const SORTS = { name: "path", displayName: "displayPath", extension: "name", displayExtension: "displayName" } as const;

/** For groups and stems. */
export function sortOf({ sortString }: Paging): (typeof SORTS)[keyof typeof SORTS] {
  return SORTS[wordOf("sortString", sortString, ["name", "displayName", "extension", "displayExtension"]) ?? "name"];
}

export function windowOf(paging: Paging): Search {
  const sort = sortOf(paging);
  // These two are stored already folded, and indexed.
  const folded = sort === "path" ? BY_PATH : sort === "displayName" ? BY_NAME : undefined;
  const order = folded ?? { field: { column: sort }, as: "caseless" as const };
  return { ...rangeOf(paging), order: { ...order, descending: paging.ascending === false } };
}

const collator = new Intl.Collator("en");

/** Without `sortKey`, the items are already in ascending order. */
export function pageOf<Item>(items: Item[], paging: Paging, sortKey?: (item: Item) => string): Item[] {
  const { offset, limit = items.length } = rangeOf(paging);
  const sorted = sortKey ? items.toSorted((a, b) => collator.compare(sortKey(a), sortKey(b))) : items;
  return (paging.ascending === false ? sorted.toReversed() : sorted).slice(offset, offset + limit);
}

/** Whether a scope takes in the whole subtree. */
export function isDeep(field: string, scope: string | undefined, byDefault: boolean): boolean {
  return scope ? wordOf(field, scope, ["ONE_LEVEL", "ALL_IN_SUBTREE"]) === "ALL_IN_SUBTREE" : byDefault;
}
