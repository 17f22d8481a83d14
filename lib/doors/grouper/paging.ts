import { z } from "zod";
import { Flag, Text, Whole } from "@/lib/base/lenient";
import { pathKey } from "@/lib/model/folder";
import { BY_NAME, type Collation, type Column, type Condition, type Search } from "@/lib/read/query/condition";
import type { GroupRecord } from "@/lib/read/query/groups";
import { wordOf } from "./fields";
import { pathFrom } from "./lookups";
import { cannotHonour, invalid } from "./status";
import { bareUuid, type Subject } from "./subjects";

export const Paging = z.object({
  pageSize: Whole,
  pageNumber: Whole,
  sortString: Text,
  ascending: Flag,
  pageIsCursor: Flag,
  pageLastCursorField: Text,
  pageCursorFieldIncludesLastRetrieved: Flag,
});
export type Paging = z.infer<typeof Paging>;

const LARGEST = 10_000_000;

export function rangeOf(paging: Paging): { offset: number; limit?: number } {
  const { pageSize, pageNumber = 1, pageIsCursor, pageLastCursorField } = paging;
  if ([pageSize ?? 1, pageNumber].some((number) => number < 1 || number > LARGEST))
    invalid(`pageSize and pageNumber must lie between 1 and ${LARGEST}.`);
  if (pageNumber > 1 && !pageSize) cannotHonour("pageNumber", "It needs a pageSize.");
  if (pageNumber > 1 && pageIsCursor) cannotHonour("pageNumber", "Page by number or by cursor, not by both.");
  if (pageLastCursorField && !pageIsCursor) cannotHonour("pageLastCursorField", "It needs pageIsCursor to be T.");
  return { offset: (pageNumber - 1) * (pageSize ?? 0), limit: pageSize };
}

/** What a list is sorted by. `cursor` turns a value as the caller was shown it into one that compares with these. */
type Sort<Item> = { of: (item: Item) => string; cursor?: (shown: string) => string };
type GroupSort = Sort<GroupRecord> & { column: Column; as: Collation };

const padded = (id: string): string =>
  /^\d{1,20}$/.test(id) ? id.padStart(20, "0") : cannotHonour("pageLastCursorField", "An idIndex is a whole number.");
const uuidCursor = (shown: string): string => bareUuid(shown).toLowerCase();

const BY_UUID: GroupSort = { of: ({ uuid }) => bareUuid(uuid), cursor: uuidCursor, column: "bareUuid", as: "exact" };
const GROUP_SORTS = {
  name: { of: ({ path }) => path, column: "pathKey", as: "exact" },
  displayName: { of: ({ displayPath }) => displayPath, column: "displayPath", as: "caseless" },
  extension: { of: ({ name }) => name, column: "name", as: "caseless" },
  displayExtension: { of: ({ displayName }) => displayName, column: "displayName", as: "caseless" },
  uuid: BY_UUID,
  id: BY_UUID,
  idIndex: { of: ({ id }) => padded(String(id)), cursor: padded, column: "id", as: "number" },
} satisfies Record<string, GroupSort>;

const BY_MEMBER_ID: Sort<Subject> = { of: ({ memberId = "" }) => memberId, cursor: uuidCursor };
const MEMBER_SORTS: Record<string, Sort<Subject>> = {
  name: { of: ({ name }) => name },
  sortString0: { of: ({ name }) => name },
  subjectId: { of: ({ subjectId }) => subjectId },
  sourceId: { of: ({ sourceId }) => sourceId },
  description: { of: (subject) => subject.attribute("description") ?? "" },
  id: BY_MEMBER_ID,
  uuid: BY_MEMBER_ID,
};

function sortNamed<Chosen>(name: string | undefined, sorts: Record<string, Chosen>): Chosen | undefined {
  return sorts[wordOf("sortString", name, Object.keys(sorts)) ?? ""];
}

/** For groups and stems. */
export const sortOf = ({ sortString }: Paging): GroupSort =>
  sortNamed<GroupSort>(sortString, GROUP_SORTS) ?? GROUP_SORTS.name;

/** Grouper puts the name into a query in which the member is `m`, so some clients write that too. */
export const memberSortOf = ({ sortString }: Paging): Sort<Subject> | undefined =>
  sortNamed(sortString?.replace(/^m\./i, ""), MEMBER_SORTS);

/** The page of the groups or stems that meet `where`. */
export function searchOf(where: Condition, paging: Paging): Search {
  const { column, as, cursor = (shown) => shown } = sortOf(paging);
  const { pageLastCursorField: last, pageCursorFieldIncludesLastRetrieved: inclusive } = paging;
  const descending = paging.ascending === false;
  const field = { column };
  // The search text is indexed, but holds more than the name, so no cursor compares with it.
  const order = column === "displayName" && !paging.pageIsCursor ? BY_NAME : { field, as };
  const search = { ...rangeOf(paging), where, order: { ...order, descending } };
  if (last === undefined) return search;
  const value = column === "pathKey" ? pathKey(pathFrom(last)) : cursor(last);
  const is = descending ? (inclusive ? "<=" : "<") : inclusive ? ">=" : ">";
  return { ...search, where: { all: [where, { field, as, is, value }] } };
}

const collator = new Intl.Collator("en");

/** Without `sort`, the items are already in ascending order. */
export function pageOf<Item>(items: Item[], paging: Paging, sort?: Sort<Item>): Item[] {
  const { offset, limit = items.length } = rangeOf(paging);
  const sorted = sort ? items.toSorted((a, b) => collator.compare(sort.of(a), sort.of(b))) : items;
  const inOrder = paging.ascending === false ? sorted.toReversed() : sorted;
  const { pageLastCursorField: last, pageCursorFieldIncludesLastRetrieved: inclusive } = paging;
  if (last === undefined) return inOrder.slice(offset, offset + limit);
  if (!sort) return cannotHonour("pageLastCursorField", "It needs a sortString, to say what it is a value of.");
  const cursor = sort.cursor?.(last) ?? last;
  const start = inOrder.findIndex((item) => {
    const ahead = collator.compare(sort.of(item), cursor) * (paging.ascending === false ? -1 : 1);
    return inclusive ? ahead >= 0 : ahead > 0;
  });
  return start < 0 ? [] : inOrder.slice(start, start + limit);
}

/** Whether a scope takes in the whole subtree. */
export function isDeep(field: string, scope: string | undefined, byDefault: boolean): boolean {
  return scope ? wordOf(field, scope, ["ONE_LEVEL", "ALL_IN_SUBTREE"]) === "ALL_IN_SUBTREE" : byDefault;
}
