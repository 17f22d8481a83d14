// findGroups and findStems: Grouper's query filters as Muster's.
import { z } from "zod";
import type { Access } from "@/lib/access/access";
import { parseInput } from "@/lib/changes/input";
import { type FolderTest, searchFolders } from "@/lib/folders/catalogue";
import { type GroupTest, searchGroups } from "@/lib/groups/catalogue";
import type { Kind } from "@/lib/groups/group";
import type { Filter } from "@/lib/lists/catalogue";
import { listOf, Text } from "@/lib/wire/lenient";
import type { Call } from "./call";
import { type Fields, Words, wordOf } from "./fields";
import { type Finder, GroupLookup, groupFinder, type Lookup, oneStem, StemLookup, stemFinder } from "./lookups";
import { isDeep, Paging, windowOf } from "./paging";
import { groupWriter, wsStem } from "./show";
import { type Answer, invalid, SUCCESS } from "./status";

const AnyFilter = z.record(z.string(), z.unknown());
const FindGroups = z.object({ wsQueryFilter: AnyFilter.optional(), wsGroupLookups: listOf(GroupLookup) });
const FindStems = z.object({ wsStemQueryFilter: AnyFilter.optional(), wsStemLookups: listOf(StemLookup) });
const Narrowing = z.object({ typeOfGroups: Words, enabled: Text });

/** Each may cost a query of its own. */
const MOST_FILTERS = 100;

export async function findGroups(call: Call): Promise<Answer> {
  const { access } = call;
  const { wsQueryFilter, wsGroupLookups = [] } = parseInput(FindGroups, call.fields);
  const queried =
    wsQueryFilter && (await filterOf(wsQueryFilter, "queryFilter", (query) => groupFilter(access, query), narrowed));
  const filter = unionOf(queried, wsGroupLookups, await groupFinder(access, wsGroupLookups));
  const groups = await searchGroups(access, filter, windowOf(parseInput(Paging, wsQueryFilter ?? {})));
  return { status: SUCCESS, body: { groupResults: groups.map(await groupWriter(call, groups)) } };
}

export async function findStems({ access, fields }: Call): Promise<Answer> {
  const { wsStemQueryFilter, wsStemLookups = [] } = parseInput(FindStems, fields);
  const queried =
    wsStemQueryFilter && (await filterOf(wsStemQueryFilter, "stemQueryFilter", (query) => stemFilter(access, query)));
  const filter = unionOf(queried, wsStemLookups, await stemFinder(access, wsStemLookups));
  const folders = await searchFolders(access, filter, windowOf(parseInput(Paging, wsStemQueryFilter ?? {})));
  return { status: SUCCESS, body: { stemResults: folders.map(wsStem) } };
}

type ByIds = { test: { ids: number[] } };

const byIds = (lookups: Lookup[], find: Finder<{ id: number }>): ByIds => ({
  test: { ids: lookups.flatMap((lookup) => find(lookup)?.id ?? []) },
});

function unionOf<Test>(
  queried: Filter<Test> | undefined,
  lookups: Lookup[],
  find: Finder<{ id: number }>,
): Filter<Test | ByIds["test"]> {
  if (lookups.length === 0) return queried ?? invalid("Give a query filter or at least one lookup.");
  return queried ? { join: "or", left: queried, right: byIds(lookups, find) } : byIds(lookups, find);
}

/** One filter that joins no others. */
type Query = { type: string; may: (field: string) => string | undefined; must: (field: string) => string };

function filterOf<Test>(
  top: Fields,
  prefix: string,
  simple: (query: Query) => Promise<Filter<Test>>,
  narrow: (filter: Filter<Test>, fields: Fields) => Filter<Test> = (filter) => filter,
): Promise<Filter<Test>> {
  let count = 0;
  const read = async (fields: Fields): Promise<Filter<Test>> => {
    if (++count > MOST_FILTERS) invalid(`A query may hold at most ${MOST_FILTERS} filters.`);
    const may = (field: string): string | undefined => parseInput(Text, fields[field]);
    const must = (field: string): string => may(field) ?? invalid(`This filter needs ${field}.`);
    const side = (index: number): Promise<Filter<Test>> =>
      read(AnyFilter.safeParse(fields[prefix + index]).data ?? invalid(`This filter needs ${prefix}${index}.`));
    const type = must(`${prefix}Type`).toUpperCase();
    const join = (["and", "or", "minus"] as const).find((word) => word === type.toLowerCase());
    return narrow(
      join ? { join, left: await side(0), right: await side(1) } : await simple({ type, may, must }),
      fields,
    );
  };
  return read(top);
}

function narrowed(filter: Filter<GroupTest>, fields: Fields): Filter<GroupTest> {
  const { typeOfGroups, enabled } = parseInput(Narrowing, fields);
  // No group is ever disabled.
  if (/^f/i.test(enabled ?? "")) return { test: { ids: [] } };
  const kinds = typeOfGroups.flatMap((word): Kind[] => {
    const kind = wordOf("typeOfGroups", word, ["group", "role", "entity"]);
    return kind === "role" || kind === "entity" ? [kind] : ["group", "lab"];
  });
  return kinds.length > 0 ? { join: "and", left: filter, right: { test: { kinds } } } : filter;
}

/** Grouper counts a group's own fields among its attributes. */
const OWN_FIELDS = new Map<string | undefined, "path" | "name" | "displayName" | "description">([
  ["name", "path"],
  ["extension", "name"],
  ["displayExtension", "displayName"],
  ["description", "description"],
]);

async function groupFilter(access: Access, { type, may, must }: Query): Promise<Filter<GroupTest>> {
  const exactly = async (lookup: Lookup): Promise<ByIds> => byIds([lookup], await groupFinder(access, [lookup]));
  const inStem = async (deep: boolean): Promise<Filter<GroupTest>> => ({
    test: {
      folderId: (await oneStem(access, { name: must("stemName") }, "INVALID_QUERY")).id,
      deep: isDeep("stemNameScope", may("stemNameScope"), deep),
    },
  });
  const scoped = async (left: Filter<GroupTest>): Promise<Filter<GroupTest>> =>
    may("stemName") ? { join: "and", left, right: await inStem(true) } : left;
  const byAttribute = (attribute: string | undefined, exact: boolean): Filter<GroupTest> => {
    const value = must("groupAttributeValue");
    const field = OWN_FIELDS.get(attribute);
    const named = { test: field ? { field, value, exact } : { attribute, value, exact } };
    if (attribute) return named;
    return [...OWN_FIELDS.values()].reduce<Filter<GroupTest>>(
      (left, field) => ({ join: "or", left, right: { test: { field, value, exact } } }),
      named,
    );
  };
  switch (type) {
    case "FIND_BY_GROUP_NAME_EXACT":
      return exactly({ name: must("groupName") });
    case "FIND_BY_GROUP_UUID":
      return exactly({ uuid: must("groupUuid") });
    case "FIND_BY_GROUP_NAME_APPROXIMATE":
      return scoped({ test: { nameLike: must("groupName") } });
    case "FIND_BY_STEM_NAME":
      return inStem(false);
    case "FIND_BY_EXACT_ATTRIBUTE":
      return scoped(byAttribute(must("groupAttributeName"), true));
    case "FIND_BY_APPROXIMATE_ATTRIBUTE":
      return scoped(byAttribute(may("groupAttributeName"), false));
    case "FIND_BY_TYPE":
      return scoped({ test: { type: must("groupTypeName") } });
    default:
      return invalid(`'${type}' is not a queryFilterType.`);
  }
}

async function stemFilter(access: Access, { type, may, must }: Query): Promise<Filter<FolderTest>> {
  const exactly = async (lookup: Lookup): Promise<ByIds> => byIds([lookup], await stemFinder(access, [lookup]));
  const inParent = async (deep: boolean): Promise<Filter<FolderTest>> => ({
    test: {
      parentId: (await oneStem(access, { name: must("parentStemName") }, "INVALID_QUERY")).id,
      deep: isDeep("parentStemNameScope", may("parentStemNameScope"), deep),
    },
  });
  const scoped = async (left: Filter<FolderTest>): Promise<Filter<FolderTest>> =>
    may("parentStemName") ? { join: "and", left, right: await inParent(true) } : left;
  switch (type) {
    case "FIND_BY_STEM_NAME":
      return exactly({ name: must("stemName") });
    case "FIND_BY_STEM_UUID":
      return exactly({ uuid: must("stemUuid") });
    case "FIND_BY_STEM_NAME_APPROXIMATE":
      return scoped({ test: { nameLike: must("stemName") } });
    case "FIND_BY_PARENT_STEM_NAME":
      return inParent(false);
    case "FIND_BY_APPROXIMATE_ATTRIBUTE": {
      const [attribute, value] = [may("stemAttributeName"), must("stemAttributeValue")];
      const [left, right] = [{ test: { nameLike: value } }, { test: { descriptionLike: value } }];
      return scoped(attribute === "description" ? right : attribute ? left : { join: "or", left, right });
    }
    default:
      return invalid(`'${type}' is not a stemQueryFilterType.`);
  }
}
